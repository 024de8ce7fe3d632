using System.Net;
using DxNode.Engine;
using DxNode.Engine.Connections;

namespace DxNode.Appliance.Telnet;

/// <summary>Counts telnet sessions, in all and by address.</summary>
internal sealed class SessionQuota(Limits limits)
{
    private readonly Dictionary<IPAddress, int> bySite = [];
    private int total;

    public Limits Limits { get; set; } = limits;

    /// <summary>The limit that one more session from this address would pass, or null.</summary>
    public string? Refusal(IPAddress address, bool isProxied = false) =>
        total >= Limits.TelnetSessions ? $"this node is at its limit of {Limits.TelnetSessions} connections"
        : (isProxied || !IPAddress.IsLoopback(address))
            && bySite.GetValueOrDefault(Peer.SiteOf(address)) >= Limits.SessionsPerAddress
            ? $"the limit is {Limits.SessionsPerAddress} connections from one address"
            : null;

    /// <summary>Counts a session for as long as it lasts.</summary>
    public async Task HoldAsync(IPAddress address, Task session)
    {
        var site = Peer.SiteOf(address);
        total++;
        bySite[site] = bySite.GetValueOrDefault(site) + 1;
        await session;
        total--;
        if (--bySite[site] == 0)
        {
            bySite.Remove(site);
        }
    }
}
