using DxNode.Ax25.Frames;

namespace DxNode.Appliance.Tests.Radio;

[TestClass]
public sealed class ClockStepTests : SlowChannelTest
{
    [TestMethod]
    public void FieldCase8StepsOfTheClockDisturbNoBeaconLinkOrJob()
    {
        Start("id_minutes = 20\nnetrom_quality = 160\n[netrom]\nalias = \"DUTDX\"\nnodes_minutes = 20");
        Node.WriteFile("crontab", "30 12 * * * echo daily\n0 0 1 * * echo monthly\n50 * * * * echo hourly");
        Node.Sysop(@"load/crontab\nset/debug cron");
        var user = Connect("G4AAA");
        World.Run(300);

        // The clock starts at noon on 14 March.
        (TimeSpan Step, string Stamp, int Hourly)[] steps =
            [(new TimeSpan(90, 0, 20, 0), "12-Jun-2026 1245Z", 0), (TimeSpan.FromHours(-1), "12-Jun-2026 1205Z", 1)];
        foreach (var (step, stamp, hourly) in steps)
        {
            Air.Log.Clear();
            Node.StepClock(step);
            Assert.IsLessThan(10, KeepAsking(user, 20 * 60));
            Assert.AreEqual((1, 1), (Sent("ID"), Sent("NODES")));
            Assert.AreEqual((1, 0, hourly), (Runs(1), Runs(2), Runs(3)));
            user.Stream.Send($"dx 14025 K{stamp[^4..^1]}ABC");
            World.Run(10);
            Assert.Contains(stamp, Node.Sysop("show/dx 1"));
        }

        // Past 12:30 for the second time.
        World.Run(40 * 60);
        Assert.AreEqual((1, 0, 1), (Runs(1), Runs(2), Runs(3)));
        Assert.ContainsSingle(line => line.Contains("G4AAA connected", StringComparison.Ordinal), Node.Log);
    }

    private int Sent(string destination) =>
        Air.Log.Count(sent =>
            FrameCodec.TryDecodeOverheard(sent.Bytes, out var frame) && frame.Destination == Address.Parse(destination));

    private int Runs(int line) => Node.Log.Count(text => text.StartsWith($"cron: line {line} has run", StringComparison.Ordinal));
}
