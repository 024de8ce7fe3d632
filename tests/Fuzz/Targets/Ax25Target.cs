using DxNode.Ax25.Frames;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Fuzz.Targets;

/// <summary>Frames, waits and a user's doings, in any order, at a port and its links.</summary>
internal sealed class Ax25Target : Target
{
    private enum Step
    {
        Frame,
        Command,
        Response,
        Wait,
        Send,
        Call,
        Stall,
        HangUp,
    }

    public override IEnumerable<byte[]> Seeds =>
    [
        Steps.Write("13F", "110F06869", "4FF", "221", "305", "229", "225", "6", "112F041", "6", "153"),
        Steps.Write("17F", $"1BF{Air.Xid}", "4FF", "10400F041", "20D0204", "10000088141F0", "102000800 42", "20105", "7", "273"),
        Steps.Write("501", "273", $"2BF{Air.Xid}", "420", "310", "297000000", "21F"),
        Steps.Write("500", "21F", "1F36869", "103F06869", "13F", "17F"),
        Steps.Write($"0 9C608C82A440E0 {Air.Peer} 9C6088B0864061 3F", $"0 9C6088B08640E0 {Air.Peer} 9C608C82A440E1 3F"),
    ];

    public override void Run(byte[] input)
    {
        var bench = new Bench(options => options with { Digipeat = true });
        Talker? called = null;
        foreach (var (kind, data) in Steps.Read(input, 8))
        {
            var (user, amount) = (bench.Node.Callers.LastOrDefault() ?? called, data.FirstOrDefault());
            switch ((Step)kind)
            {
                case Step.Frame:
                    Hear(bench, data);
                    break;
                case Step.Command or Step.Response:
                    Hear(bench, [.. Air.Bytes((Step)kind == Step.Command ? Air.Command : Air.Response), .. data]);
                    break;
                case Step.Wait:
                    bench.World.Run(amount);
                    break;
                case Step.Send:
                    user?.Send(new byte[amount * 8]);
                    break;
                case Step.Call when !bench.Node.Port.Links.Any():
                    called = bench.Node.Connect("N0USR", version22: amount % 2 == 1);
                    break;
                case Step.Stall when user is not null:
                    user.CanReceive = !user.CanReceive;
                    break;
                case Step.HangUp:
                    user?.Stream.Close();
                    break;
            }

            bench.World.Run(0.1);
        }

        Air.Finish(bench.World, bench.Node);
    }

    private static void Hear(Bench bench, byte[] bytes)
    {
        Air.CheckMonitor(bytes);
        if (FrameCodec.TryDecodeOverheard(bytes, out var frame))
        {
            var written = FrameCodec.Encode(frame);
            Assert.IsTrue(FrameCodec.TryDecode(written, frame.Extended, out var again));
            CollectionAssert.AreEqual(written, FrameCodec.Encode(again));
        }

        bench.Hear(bytes);
    }
}
