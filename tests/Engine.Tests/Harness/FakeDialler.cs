using System.Net;
using DxNode.Engine.Connections;
using DxNode.Engine.Network.Dialling;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Harness;

/// <summary>Records a node's calls. The test plays the far end of each, or says what answers.</summary>
internal sealed class FakeDialler(TestNode node) : IDialler
{
    public List<(TimeSpan At, DialTarget Target)> Calls { get; } = [];

    /// <summary>The far end of the latest call.</summary>
    public Client Far { get; private set; } = null!;

    public Func<DialTarget, Connection>? Answer { get; set; }

    public static Connection Refuse(DialTarget target) => throw new RefusalException("connection refused");

    public Task<Connection> DialAsync(DialTarget target, CancellationToken cancellation)
    {
        Calls.Add((node.World.Loop.Now, target));
        var peer = new Peer(target.IsRadio ? Medium.Radio : Medium.Telnet, "far");
        return Task.FromResult(
            Answer?.Invoke(target) ?? (Far = new Client(node.World, transport => node.Cluster.Open(peer, transport))).Connection);
    }

    public Task<IReadOnlyList<IPAddress>> ResolveAsync(string host) =>
        Task.FromResult<IReadOnlyList<IPAddress>>(host == "fed.example.org" ? [IPAddress.Parse("198.51.100.7")] : []);
}
