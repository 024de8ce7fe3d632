using System.Text;
using DxNode.Appliance.Tests.Radio.Simulation;
using DxNode.Ax25.Frames;
using DxNode.Engine.Packing;

namespace DxNode.Appliance.Tests.Radio;

[TestClass]
public sealed class PackedBroadcastTests : SlowChannelTest
{
    private const string Packed = "broadcast = true\nbroadcast_format = \"packed\"\nid_minutes = 0";

    private static readonly TimeSpan Decades = TimeSpan.FromDays(20_000);

    private List<byte[]> Sent => Air.Log.ConvertAll(sent => FrameCodec.TryDecodeOverheard(sent.Bytes, out var frame)
        ? frame.Info.ToArray()
        : throw new InvalidDataException());

    [TestMethod]
    [DataRow(1200, 4.0, 400)]
    [DataRow(300, 0.5, 1200)]
    public void NearlyAllSpotsCrossANoisyChannelInTimeAndWithinTheBudget(int baud, double perSecond, int seconds)
    {
        using var trial = new BroadcastTrial(baud, "packed");
        var (delivered, onAir) = trial.Run(perSecond, seconds);
        Assert.IsGreaterThanOrEqualTo(0.97, delivered);
        Assert.IsLessThanOrEqualTo(0.605, onAir);
        Assert.AreEqual(0, trial.Wrong);
    }

    [TestMethod]
    public void AListenerWhoLosesAMinuteHasTheNextSpots()
    {
        using var trial = new BroadcastTrial(1200, "packed");
        trial.World.After(TimeSpan.FromSeconds(30), () => trial.IsFaded = true);
        trial.World.After(TimeSpan.FromSeconds(90), () => trial.IsFaded = false);
        trial.Run(2, 150);
        Assert.IsFalse(trial.Fates.Exists(fate => fate.Offered.TotalSeconds is > 30 and < 50 && double.IsFinite(fate.Age)));
        Assert.IsTrue(trial.Fates.TrueForAll(fate => fate.Offered.TotalSeconds < 100 || fate.Age < 30));
    }

    [TestMethod]
    public void AFloodIsCutToFreshSpotsAndTheSysopIsTold()
    {
        using var trial = new BroadcastTrial(300, "packed");
        var (_, onAir) = trial.Run(3, 620);
        var ages = trial.Fates.Select(fate => fate.Age).Where(double.IsFinite).Order().ToList();
        Assert.IsGreaterThan(350, ages.Count);
        Assert.IsLessThan(30, ages[ages.Count * 9 / 10]);
        Assert.IsLessThanOrEqualTo(0.61, onAir);
        Assert.MatchesRegex(@"Port 2m has left \d{4} spots out of its broadcast", string.Join('\n', trial.Sender.Log));
    }

    [TestMethod]
    public void OnAQuietChannelASpotGoesAtOnceWithItsWholeComment()
    {
        Start(Packed);
        var (listener, comment) = (Start("overhear = true", "GB7EAR"), "grüße, and a comment that is too long for a line 你好");
        List<string> heard = [];
        listener.Cluster.Spots.Accepted += spot =>
            heard.Add($"{spot.Frequency} {spot.Dx.Call} {spot.Spotter.Call} {spot.Comment}");
        World.Run(70);
        Node.Spot("K1ABC", comment);
        World.Run(3);
        Assert.AreEqual($"14025.0 K1ABC W6XYZ {comment}", heard.Single());
        Assert.Contains("K1ABC", listener.Sysop("show/dx channel port-2m"));
    }

    [TestMethod]
    public void TheStationSaysInClearWhatItSendsEveryTenMinutes()
    {
        Start(Packed);
        World.Run(25 * 60);
        var clear = Sent.FindAll(frame => !BroadcastFrame.IsPacked(frame));
        Assert.IsFalse(BroadcastFrame.IsPacked(Sent[0]));
        Assert.HasCount(3, clear);
        Assert.AreEqual("GB7DUT DX spots in dxnode packed format 1; see dxnode listen\r", Encoding.ASCII.GetString(clear[0]));
        Assert.IsLessThan(25 * 60 * 0.02, Node.Tnc.OnAir.TotalSeconds);
    }

    [TestMethod]
    public void OnlyANodeInDoubtTakesTheTimeAndOnlyFromItsSource()
    {
        var (trusting, other) = (Overhearing("GB7AAA", "GB7DUT"), Overhearing("GB7BBB", "GB7FED"));
        var right = Overhearing("GB7CCC", "GB7DUT");
        World.Run(1);
        var sender = Start(Packed);
        sender.StepClock(TimeSpan.FromMinutes(5));
        trusting.StepClock(-Decades);
        other.StepClock(-Decades);
        Array.ForEach([trusting, other, sender], node => node.Run(() => { }));
        Assert.IsTrue(trusting.Parts.Loop.Clock.IsInDoubt);
        World.Run(400);
        Assert.AreEqual(0, (sender.Parts.Loop.UtcNow - trusting.Parts.Loop.UtcNow).TotalSeconds, 4);
        Assert.IsFalse(trusting.Parts.Loop.Clock.IsInDoubt);
        Assert.IsTrue(other.Parts.Loop.Clock is { IsInDoubt: true, Offset.Ticks: 0 });
        Assert.IsTrue(right.Parts.Loop.Clock is { IsInDoubt: false, Offset.Ticks: 0 });
    }

    [TestMethod]
    public void ANodeInDoubtSendsNoTime()
    {
        Start(Packed).Sysop("set/name Sam");
        Node.StepClock(-Decades);
        World.Run(200);
        Assert.IsEmpty(Air.Log);
        Node.Spot("K1ABC", "");
        World.Run(100);
        var unpacker = new BroadcastUnpacker();
        Assert.IsInstanceOfType<PackedSpot>(Sent.SelectMany(frame => unpacker.Hear(frame, default)).Single());
    }

    [TestMethod]
    public void APackedSpotIsCheckedAndCleanedLikeAnyOther()
    {
        Start("overhear = true").Sysop("reject/spots port-2m input on 40m");
        var sound = new PackedSpot(14_025_000, "K1ABC", "W6XYZ", " up\e[2J\r\n2\a", Node.Parts.Loop.UtcNow);
        List<PackedSpot> spots =
        [
            sound with { Dx = "" }, sound with { Spotter = "" }, sound with { Hertz = 0 }, sound with { Hertz = 7_025_000 },
            sound with { Time = sound.Time.AddDays(-1) }, sound,
        ];
        byte[][] frames = [new BroadcastPacker().Pack(spots, null, 256, default), Crc32C.Seal([0xFA, .. "DX de "u8])];
        foreach (var info in frames)
        {
            var frame = new Frame(Address.Parse("DX"), Address.Parse("GB7NEW"), FrameKind.UI) { Info = info };
            Air.Send(Air.Add(_ => { }, _ => { }), FrameCodec.Encode(frame), null);
            World.Run(4);
        }

        Assert.MatchesRegex("^[^\n]*K1ABC .*Z up  2 +<W6XYZ>\n$", Node.Sysop("show/dx"));
        var drops = Node.Sysop("show/drops");
        Array.ForEach(["3 in +malformed", "1 in +input filter", "1 in +too old"], drop => Assert.MatchesRegex(drop, drops));
        Assert.Contains("GB7NEW broadcasts in a later packed format, which needs a newer dxnode", Node.Log);
    }

    private SimulatedNode Overhearing(string call, string source)
    {
        var node = Start("overhear = true\nid_minutes = 0", call, nodeKeys: $"time_from = [\"{source}\"]");
        node.Sysop("set/name Sam");
        return node;
    }
}
