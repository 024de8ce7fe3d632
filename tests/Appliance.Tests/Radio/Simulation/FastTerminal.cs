using System.Net;
using System.Text;
using DxNode.Ax25.Tests.Simulation;
using DxNode.Engine.Connections;
using Medium = DxNode.Engine.Connections.Medium;

namespace DxNode.Appliance.Tests.Radio.Simulation;

/// <summary>Someone on a simulated node by telnet, who notes when each line arrives.</summary>
internal sealed class FastTerminal : ITransport
{
    private readonly World world;
    private readonly SimulatedNode node;
    private readonly Connection connection;

    public FastTerminal(World world, SimulatedNode node, string call)
    {
        (this.world, this.node) = (world, node);
        connection = node.Cluster.Accept(new Peer(Medium.Telnet, "192.0.2.1") { Address = IPAddress.Parse("192.0.2.1") }, this);
        Send(call);
    }

    public List<(TimeSpan Time, string Text)> Lines { get; } = [];

    public string Text => string.Join('\n', Lines.Select(line => line.Text));

    public void Send(string line) => node.Run(() => connection.Receive(Encoding.UTF8.GetBytes(line + "\n")));

    public void Wake()
    {
        while (connection.Outbox.TryTake(out var item))
        {
            Lines.Add((world.Now, Encoding.UTF8.GetString(item.Text)));
        }
    }
}
