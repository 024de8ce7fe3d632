using System.Text;
using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;
using DxNode.Ax25.Monitoring;

namespace DxNode.Ax25.Tests.Simulation;

/// <summary>The station N0DXC, and a peer N0USR that the test plays frame by frame. The channel is a wire unless given.</summary>
internal sealed class Bench
{
    public static readonly Address Peer = Address.Parse("N0USR");

    private int seen;

    public Bench(Func<PortOptions, PortOptions>? adjust = null, ChannelTiming? timing = null) =>
        Node = new Station(World, "N0DXC").Join(new Medium(World, timing ?? ChannelTiming.Wire), adjust);

    public World World { get; } = new();

    public Station Node { get; }

    public Talker User => Node.Callers[^1];

    public DataLink Link => Node.Port.Links.Single();

    public bool Extended { get; set; }

    /// <summary>A bench whose peer has connected.</summary>
    public static Bench Connected(bool extended = false, Func<LinkOptions, LinkOptions>? adjust = null)
    {
        var bench =
            new Bench(options => options with { Link = adjust?.Invoke(options.Link) ?? options.Link }) { Extended = extended };
        bench.Command(extended ? FrameKind.SABME : FrameKind.SABM, poll: true);
        bench.Expect("UA res F");
        return bench;
    }

    public Frame NewFrame(FrameKind kind, int nr = 0, bool poll = false) =>
        new(Node.Call, Peer, kind) { ReceiveNumber = nr, PollFinal = poll, Extended = Extended };

    public void Command(FrameKind kind, int nr = 0, bool poll = false) => Hear(NewFrame(kind, nr, poll));

    public void Response(FrameKind kind, int nr = 0, bool final = false, params byte[] info) =>
        Hear(NewFrame(kind, nr, final) with { Role = FrameRole.Response, Info = info });

    public void Info(int ns, string text, int nr = 0, bool poll = false, byte pid = Pid.Text) =>
        Hear(NewFrame(FrameKind.I, nr, poll) with { SendNumber = ns, Pid = pid, Info = Encoding.Latin1.GetBytes(text) });

    public void Hear(Frame frame) => Hear(FrameCodec.Encode(frame));

    public void Hear(byte[] bytes)
    {
        Node.Port.Receive(bytes, World.Now);
        Node.RequestAdvance();
        World.Run(0);
    }

    /// <summary>The frames handed over since the last look.</summary>
    public List<byte[]> TakeSent()
    {
        World.Run(0);
        var sent = Node.Handed[seen..].ConvertAll(entry => entry.Bytes);
        seen = Node.Handed.Count;
        return sent;
    }

    /// <summary>Asserts that exactly these frames were handed over since the last look, as the monitor words them.</summary>
    public void Expect(params string[] frames) => Assert.AreEqual(
        string.Join(" | ", frames),
        string.Join(" | ", TakeSent().Select(bytes => FrameText.Describe(bytes).Replace("N0DXC>N0USR ", ""))));

    /// <summary>Asserts that the next frames come after this time, to within a tenth of a second.</summary>
    public void ExpectAfter(double seconds, params string[] frames)
    {
        World.Run(seconds - 0.1);
        Expect();
        World.Run(0.1);
        Expect(frames);
    }
}
