using DxNode.Ax25.Frames;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Fuzz.Targets;

/// <summary>An XID as a command or as the answer to ours, and then data on whatever terms came of it.</summary>
internal sealed class XidTarget : Target
{
    public override IEnumerable<byte[]> Seeds => Enumerable.Range(0, 4).SelectMany(way =>
        new[] { Air.Xid, "8280 0010 02020021 030322A886 06020800 080104" }.Select(xid => Air.Bytes($"0{way}{xid}")));

    public override void Run(byte[] input)
    {
        if (input is not [var way, .. var info])
        {
            return;
        }

        var (bench, weCall, extended, windowIsFull) = (new Bench(), way % 2 == 1, way % 4 != 2, way % 4 == 3);
        var user = weCall ? bench.Node.Connect("N0USR") : null;
        bench.World.Run(0.1);
        bench.Hear(Air.Bytes(weCall ? Air.Response + "73" : Air.Command + (extended ? "7F" : "3F")));
        user ??= bench.User;
        if (windowIsFull)
        {
            user.Send(new byte[2000]);
            bench.World.Run(0.1);
        }

        byte[] frame = [.. Air.Bytes((weCall ? Air.Response : Air.Command) + "BF"), .. info];
        Air.CheckMonitor(frame);
        bench.Hear(frame);
        bench.TakeSent();
        user.Send(new byte[600]);
        bench.World.Run(0.1);
        var flows = bench.TakeSent().Exists(sent => FrameCodec.TryDecodeOverheard(sent, out var one) && one.Kind == FrameKind.I);
        Assert.IsTrue(flows || windowIsFull, "No data flows on these terms.");
        Air.Finish(bench.World, bench.Node);
    }
}
