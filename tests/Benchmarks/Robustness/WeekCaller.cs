using System.Net;
using System.Net.Sockets;
using System.Text;
using DxNode.Appliance.Tests.Radio.Simulation;

namespace DxNode.Benchmarks.Robustness;

/// <summary>A real socket to a node on the simulated clock, whose loop it turns while it waits.</summary>
internal sealed class WeekCaller : IDisposable
{
    private static readonly byte[] Buffer = new byte[65536];

    private readonly Socket socket = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
    private readonly SimulatedNode node;

    public WeekCaller(SimulatedNode node, IPEndPoint listener, IPAddress from)
    {
        this.node = node;
        socket.Bind(new IPEndPoint(from, 0));
        socket.Connect(listener);
        Ask("", "login: ");
    }

    /// <summary>Sends text, and reads until the marker has come.</summary>
    public void Ask(string text, string marker)
    {
        socket.Send(Encoding.ASCII.GetBytes(text));
        var (heard, deadline) = ("", Environment.TickCount64 + 20_000);
        while (!heard.Contains(marker, StringComparison.Ordinal))
        {
            Assert.IsLessThan(deadline, Environment.TickCount64, $"No '{marker}' after: {heard}");
            node.Run(() => { });
            heard += socket.Poll(TimeSpan.FromMilliseconds(1), SelectMode.SelectRead) ? Read() : "";
        }
    }

    public string Read() => socket.Available > 0 ? Encoding.Latin1.GetString(Buffer, 0, socket.Receive(Buffer)) : "";

    /// <summary>Goes as a machine that has restarted does.</summary>
    public void Reset() => socket.Close(0);

    public void Dispose() => socket.Dispose();
}
