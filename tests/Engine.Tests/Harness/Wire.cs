using System.Net;
using System.Text;
using DxNode.Engine.Connections;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Tests.Harness;

/// <summary>A TCP connection between two nodes, with a delay, that can be cut.</summary>
internal sealed class Wire
{
    private readonly End[] ends;

    public Wire(TestNode caller, TestNode called, TimeSpan delay)
    {
        var peer = new Peer(Medium.Telnet, "192.0.2.1") { Address = IPAddress.Parse("192.0.2.1") };
        ends = [new End(this, caller.World.Loop, delay), new End(this, caller.World.Loop, delay)];
        (ends[0].Far, ends[1].Far) = (ends[1], ends[0]);
        ends[0].Connection = caller.Cluster.Open(peer, ends[0]);
        ends[1].Connection = called.Cluster.Accept(peer, ends[1]);
    }

    public Connection CallersEnd => ends[0].Connection;

    public bool IsCut { get; private set; }

    /// <summary>Sees each line just before it arrives, and may still cut the wire.</summary>
    public Action<string>? Tap { get; set; }

    /// <summary>What is on its way is lost.</summary>
    /// <param name="silently">Neither end is told, so only their pings find out.</param>
    public void Cut(bool silently = false)
    {
        IsCut = true;
        Array.ForEach(silently ? [] : ends, end => end.Connection.Lose("connection reset"));
    }

    private sealed class End(Wire wire, EventLoop loop, TimeSpan delay) : ITransport
    {
        public Connection Connection { get; set; } = null!;

        public End Far { get; set; } = null!;

        public void Wake()
        {
            while (Connection.Outbox.TryTake(out var item))
            {
                byte[] bytes = item.EndsLine ? [.. item.Text, 13, 10] : item.Text;
                Later(() => wire.Tap?.Invoke(Encoding.Latin1.GetString(item.Text)), () => Far.Connection.Receive(bytes));
            }

            if (Connection.IsClosed)
            {
                Later(() => Far.Connection.EndInput("hung up"));
            }
        }

        private void Later(params Action[] steps) => loop.CreateTimer(() =>
        {
            foreach (var step in steps.TakeWhile(_ => !wire.IsCut))
            {
                step();
            }
        }).Start(delay);
    }
}
