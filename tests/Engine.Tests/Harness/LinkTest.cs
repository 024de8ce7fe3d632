using System.Net;
using DxNode.Engine.Network;
using DxNode.Engine.Network.Partners;

namespace DxNode.Engine.Tests.Harness;

/// <summary>A node with a partner of each kind, all of which may call from 192.0.2.1.</summary>
public abstract class LinkTest : NodeTest
{
    protected LinkTest() => Configure(settings => settings with { Network = Network, Limits = Limits });

    internal static IPNetwork[] Address { get; } = [IPNetwork.Parse("192.0.2.1/32")];

    internal NetworkSettings Network { get; set; } = new()
    {
        Partners =
        [
            new("GB7FED") { FromNetworks = Address, Privilege = 5 },
            new("GB7TWO") { FromNetworks = Address },
            new("GB7OLD") { FromNetworks = Address, Type = NodeType.Ak1a },
            new("GB7CLX") { FromNetworks = Address, Type = NodeType.Clx },
            new("GB7CCC") { FromNetworks = Address, Type = NodeType.CCluster, Privilege = 0 },
            new("GB7ISO") { FromNetworks = Address, IsIsolated = true },
        ],
    };

    internal Limits Limits { get; set; } = new();

    /// <summary>Links a partner in the pc9x style, and reads the handshake away.</summary>
    internal ScriptedPartner LinkPc9x(string call)
    {
        var partner = CallIn(call);
        partner.SendStamped(92, $"K^5{call}:5457:1^1^0");
        return Finish(partner);
    }

    internal ScriptedPartner LinkOldStyle(string call, string users = "")
    {
        var partner = CallIn(call);
        partner.Send($"PC19^1^{call}^0^5447^H10^\r\nPC16^{call}^{users}^H10^");
        return Finish(partner);
    }

    internal ScriptedPartner CallIn(string call)
    {
        var client = Node.Telnet();
        client.Read();
        client.Send(call + "\r\n");
        return new ScriptedPartner(World, client, call);
    }

    private static ScriptedPartner Finish(ScriptedPartner partner)
    {
        partner.Send("PC20^");
        Assert.Contains("PC22^", partner.Read());
        return partner;
    }
}
