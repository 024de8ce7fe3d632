using DxNode.Appliance.Hosting;
using DxNode.Appliance.Tests.Radio;
using DxNode.Appliance.Web.Health;
using DxNode.Ax25.Frames;
using DxNode.Engine.Connections;
using DxNode.Engine.Logging;

namespace DxNode.Appliance.Tests.Web;

[TestClass]
public sealed class GraphTests : IDisposable
{
    private const int Hour = 3600;

    private static readonly GraphSpan Day = GraphSpan.All[0];
    private static readonly GraphSpan Year = GraphSpan.All[2];
    private static readonly byte[] Beacon =
        FrameCodec.Encode(new Frame(Address.Parse("ID"), Address.Parse("G4XYZ"), FrameKind.UI) { Info = new byte[100] });

    private readonly RadioBench bench = new();
    private readonly List<string> log = [];
    private readonly RadioBench.BenchNode node;

    public GraphTests() => node = bench.AddNode("id_minutes = 0");

    private string Path => node.File(GraphRecorder.FileName);

    [TestMethod]
    public void SpotsUsersAndAirtimeFallInTheirSteps()
    {
        var graphs = StartRecorder();
        bench.Run(400);
        var user = node.LogIn("G4ABC", Medium.Telnet);
        user.Type("dx 14025 K1ABC");
        user.Type("dx 7025 K1ABC");
        user.Type("bye");
        bench.Hear("G4XYZ", FrameKind.SABM);
        bench.Run(290);

        var steps = graphs.Read(Day)[^4..];
        Assert.IsNull(steps[0]);
        Assert.IsTrue(steps[1]!.Value.IsIdle);
        Assert.AreEqual((300f, 2, 1), (steps[2]!.Value.Seconds, steps[2]!.Value.Spots, steps[2]!.Value.Users));
        Assert.IsGreaterThan(0.1f, steps[2]!.Value.Sent);
        Assert.IsGreaterThan(0.1f, steps[2]!.Value.Heard);
        Assert.AreEqual(0, steps[3]!.Value.Spots);
        Assert.AreEqual(2, graphs.Read(Year)[^1]!.Value.Spots);
    }

    [TestMethod]
    public void AnIdleNodeWritesNothingAndABusyOneOnceAnHour()
    {
        StartRecorder();
        bench.Run(48 * Hour);
        Assert.IsFalse(File.Exists(Path));

        node.LogIn("G4ABC", Medium.Telnet).Read(300);
        var saved = File.ReadAllBytes(Path);
        bench.Run(Hour - 300);
        CollectionAssert.AreEqual(saved, File.ReadAllBytes(Path));
        bench.Run(300);
        CollectionAssert.AreNotEqual(saved, File.ReadAllBytes(Path));
    }

    [TestMethod]
    public void ARestartKeepsThePastAndLeavesAGap()
    {
        var before = StartRecorder();
        node.LogIn().Type("dx 14025 K1ABC", seconds: 10);
        bench.Run(before.StopAsync, seconds: Hour);
        var after = StartRecorder();
        bench.Run(10);
        var steps = after.Read(Day)[^13..];
        Assert.AreEqual(1, steps[0]!.Value.Spots);
        Assert.HasCount(11, steps.Where(step => step is null));
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void EachPortHasItsOwnAirtimeWhetherOrNotItIsWatched(bool isWatched)
    {
        var two = bench.AddNode("id_minutes = 0\n[[port]]\nname = \"70cm\"\nkiss = \"/dev/tnc\"\nchannel = 1", "GB7TWO");
        var graphs = StartRecorder(two);
        for (var n = 0; n < 100; n++)
        {
            two.Hear(Beacon, channel: n % 2);
            bench.Run(2);
            _ = isWatched ? graphs.Read(Day) : null;
        }

        var each = (float)two.Radio.Stack.Ports[0].Port.Airtime.Heard.TotalSeconds;
        Assert.IsGreaterThan(20, each);
        bench.Run(graphs.StopAsync, seconds: 0);
        var restored = StartRecorder(two);
        Assert.AreEqual(each, restored.Read(Day)[^1]!.Value.Heard, 0.01);
        Assert.AreEqual(
            $"2m {each:0.0}, 70cm {each:0.0}",
            string.Join(", ", restored.ReadPorts(Day).Select(port => $"{port.Name} {port.Steps[^1]!.Value.Heard:0.0}")));
    }

    [TestMethod]
    public void TheRecentAirtimeIsThatOfTheLastMinute()
    {
        var recent = new RecentAirtime(GaugesOf(node), bench.Loop);
        var port = node.Radio.Stack.Ports.Single();
        recent.Start();
        bench.Run(10 * Hour);
        for (var n = 0; n < 150; n++)
        {
            node.Hear(Beacon);
            bench.Run(0.5);
        }

        Assert.AreEqual(100, recent.PercentOf(port).Heard, 2);
        bench.Run(75);
        Assert.AreEqual((0.0, 0.0), recent.PercentOf(port));
    }

    [TestMethod]
    public void AFileWithoutPortsOpensAndAPortThatHasGoneIsForgottenAfterAYear()
    {
        const long Start = 20_000 * 86_400L;
        var (before, set, sample) = (new GraphStore(), new GraphSet(), new Sample(300, 7, 0, 0, 0));
        before.Add(Start, sample);
        Assert.IsTrue(set.TryRestore(before.ToBytes()));
        Assert.AreEqual(sample, set.Node.Read(Day, Start)[^1]);

        set.Add(Start, sample, [("2m", sample)]);
        Assert.IsFalse(new GraphSet().TryRestore(set.ToBytes().AsSpan(..^1)));
        set.Add(Start + (300 * 86_400L), sample, []);
        Assert.HasCount(1, set.Ports);
        set.Add(Start + (400 * 86_400L), sample, []);
        Assert.IsEmpty(set.Ports);
    }

    [TestMethod]
    public void ADamagedFileIsReportedAndReplaced()
    {
        File.WriteAllBytes(Path, new GraphStore().ToBytes()[..5000]);
        var graphs = StartRecorder();
        Assert.Contains("is damaged", log.Single());
        bench.Run(graphs.StopAsync, seconds: 0);
        Assert.IsTrue(new GraphSet().TryRestore(File.ReadAllBytes(Path)));
    }

    [TestMethod]
    public void TheStoreKeepsItsSizeAndForgetsAnEarlierRound()
    {
        const long Start = 20_000 * 86_400L;
        var store = new GraphStore();
        var size = store.ToBytes().Length;
        for (var day = 0; day < 800; day++)
        {
            store.Add(Start + (day * 86_400L), new Sample(300, day, 0, 0, 0));
        }

        var year = store.Read(Year, Start + (809 * 86_400L));
        Assert.HasCount(size, store.ToBytes());
        CollectionAssert.AreEqual(Enumerable.Range(445, 355).ToList(), year[..355].Select(step => step!.Value.Spots).ToList());
        Assert.IsTrue(year[355..].All(step => step is null));
        Assert.IsTrue(store.Read(Year, unixTime: 0).All(step => step is null));
    }

    public void Dispose() => bench.Dispose();

    private Gauges GaugesOf(RadioBench.BenchNode which) =>
        new(which.Cluster, which.Radio.Stack, new Vitals(bench.Loop), bench.Loop);

    private GraphRecorder StartRecorder(RadioBench.BenchNode? which = null)
    {
        var recorder = new GraphRecorder(
            GaugesOf(which ?? node), bench.Loop, bench.Loop, new Log(bench.Loop, (_, line) => log.Add(line)));
        recorder.Start();
        return recorder;
    }
}
