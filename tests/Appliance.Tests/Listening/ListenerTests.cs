using System.Text;
using DxNode.Appliance.Listening;
using DxNode.Ax25.Frames;
using DxNode.Engine;
using DxNode.Engine.Logging;
using DxNode.Engine.Packing;
using DxNode.Engine.Scheduling;
using DxNode.Kiss.Lines;
using Microsoft.Extensions.Time.Testing;

namespace DxNode.Appliance.Tests.Listening;

[TestClass]
public sealed class ListenerTests : IDisposable
{
    private const string Line = "DX de G9XYZ:      7005.0  JA1XYZ       loud                           1200Z";

    private static readonly DateTime Noon = new(2026, 3, 14, 12, 0, 0, DateTimeKind.Utc);

    private readonly ScratchDirectory directory = new();
    private readonly BroadcastPacker packer = new();
    private readonly List<string> printed = [];
    private readonly List<string> log = [];
    private FakeTimeProvider time = null!;
    private EventLoop loop = null!;
    private ClusterNode node = null!;
    private Listener listener = null!;

    public void Dispose()
    {
        node.Dispose();
        directory.Dispose();
    }

    [TestMethod]
    public void ItPrintsBothFormatsOnceAndSaysHowWellItHears()
    {
        Start(Noon);
        byte[][] frames = [Data("K1AAA"), Data("K2BBB"), Data("K3CCC"), packer.Repair(default)!, Data("K4DDD"), Data("K5EEE")];
        Array.ForEach([0, 0, 2, 3, 5], heard => Hear("GB7DUT", frames[heard]));
        Hear("GB7OLD", Encoding.ASCII.GetBytes($"{Line}\r{Line}\r"));
        Assert.AreEqual("K1AAA K3CCC K2BBB K5EEE JA1XYZ", string.Join(' ', printed.Select(line => line[26..32].Trim())));
        Assert.AreEqual(Line, printed[^1]);
        Pass(60);
        Assert.Contains("Hearing GB7DUT", log);
        Assert.Contains("GB7DUT: 4 packed spots, 80% of frames (3 heard, 1 rebuilt, 1 missed); the channel is 4% busy", log);
        Assert.Contains("GB7OLD: 2 spots in text; the channel is 4% busy", log);
    }

    [TestMethod]
    public void ItSaysOnceWhyThereAreNoSpots()
    {
        Start(Noon, from: "GB7DUT-1");
        Pass(180);
        Hear("GB7DUT-2", Data("K1AAA"));
        Pass(60);
        Assert.IsEmpty(printed);
        Assert.MatchesRegex("^Nothing is heard;[^\n]*\nFrames are heard, but no spots from GB7DUT-1$", string.Join('\n', log));
    }

    [TestMethod]
    [DataRow("GB7DUT", "GB7DUT-3", true)]
    [DataRow("GB7DUT", "GB7FED", false)]
    [DataRow(null, "GB7DUT", false)]
    public void In1970ItTakesTheTimeFromTheNamedStationAlone(string? from, string sender, bool isTaken)
    {
        Start(DateTime.UnixEpoch, from);
        Hear(sender, Data("K1AAA", Noon.AddSeconds(34)));
        Assert.AreEqual(isTaken ? Noon.AddSeconds(34) : DateTime.UnixEpoch, loop.UtcNow);
        Assert.AreEqual(!isTaken, loop.Clock.IsInDoubt);
        Assert.HasCount(isTaken || from is null ? 1 : 0, printed);
    }

    [TestMethod]
    [DataRow(false, 3, false, DisplayName = "a machine that keeps its time")]
    [DataRow(true, -3, false, DisplayName = "a recording that is played again")]
    [DataRow(true, 3, true, DisplayName = "a Pi that starts at the time when it stopped")]
    public void ATrustedClockIsMovedOnlyIfItCanHaveStoodStill(bool stopsWithoutPower, int daysAhead, bool isMoved)
    {
        Start(Noon, "GB7DUT", stopsWithoutPower);
        for (var minute = 0; minute < 10; minute++)
        {
            Hear("GB7DUT", packer.Pack([], Noon.AddDays(daysAhead).AddMinutes(minute), 128, default));
            Pass(60);
        }

        Assert.AreEqual(TimeSpan.FromDays(isMoved ? daysAhead : 0), loop.Clock.Offset);
        Assert.IsFalse(loop.Clock.IsInDoubt);
        Assert.ContainsSingle(log.Where(line => line.StartsWith("GB7DUT's clock is", StringComparison.Ordinal)));
    }

    [TestMethod]
    public void ACrowdOfCallsIsNotRemembered()
    {
        Start(Noon);
        var frame = Data("K1AAA");
        Enumerable.Range(0, 100).ToList().ForEach(n => Hear($"G{n}A", frame));
        log.Clear();
        listener.SumUp();
        Assert.HasCount(16, log);
    }

    private void Start(DateTime now, string? from = null, bool stopsWithoutPower = false)
    {
        loop = new EventLoop(time = new FakeTimeProvider(now));
        var settings = new ListenSettings(new SerialAddress("/dev/tnc"), directory.Path)
        {
            From = from is null ? null : Address.Parse(from),
        };
        var clock = settings.Node.Clock with { Built = Noon.AddDays(-30), StopsWithoutPower = stopsWithoutPower };
        var output = new Log(loop, (_, line) => log.Add(line));
        node = new ClusterNode(settings.Node with { Clock = clock }, loop, new Workers(loop, loop), output);
        listener = new Listener(settings, node, loop, output, printed.Add);
    }

    private byte[] Data(string dx, DateTime? now = null) =>
        packer.Pack([new PackedSpot(14_025_000, dx, "W6XYZ", "up 2", Noon)], now, 128, default);

    private void Hear(string from, byte[] info)
    {
        var frame = new Frame(Address.Parse("DX"), Address.Parse(from), FrameKind.UI) { Info = info };
        loop.Post(() => listener.Hear(FrameCodec.Encode(frame)));
        loop.RunUntilIdle();
    }

    private void Pass(int seconds)
    {
        for (var passed = 0; passed < seconds; passed += 10)
        {
            time.Advance(TimeSpan.FromSeconds(10));
            loop.RunUntilIdle();
        }
    }
}
