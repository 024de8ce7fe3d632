using DxNode.Engine.Automation;
using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Automation;

/// <summary>The clock starts on Monday 21 December at 03:16.</summary>
[TestClass]
public sealed class CronTests : LinkTest
{
    [TestMethod]
    [DataRow("00,05,10 * * * *", "2026-12-21 04:00")]
    [DataRow("*/7 3-4 * * *", "2026-12-21 03:21")]
    [DataRow("0 0 * * 7", "2026-12-27 00:00")]
    [DataRow("0 0 * * WED-fri", "2026-12-23 00:00")]
    [DataRow("0 12 25 * tue", "2026-12-22 12:00")]
    [DataRow("30 2 1 jan *", "2027-01-01 02:30")]
    public void TheFieldsMeanWhatTheyDoInCron(string fields, string next)
    {
        var schedule = new CronSchedule(fields.Split(' '));
        var minutes = Enumerable.Range(1, 20_000).Select(minute => World.Loop.UtcNow.AddMinutes(minute));
        Assert.AreEqual(next, $"{minutes.First(schedule.Includes):yyyy-MM-dd HH:mm}");
    }

    [TestMethod]
    [DataRow("run_cmd('mrtg all')", "mrtg all")]
    [DataRow("""run_cmd('save a "echo It\'s", "sh/dx"');""", "save a \"echo It's\", \"sh/dx\"")]
    [DataRow("""spawn_cmd("export_users")  # weekly""", "export_users")]
    [DataRow("start_connect('gb7xyz') unless connected('gb7xyz')", "connect gb7xyz")]
    [DataRow("rcmd('gb7xyz', 'sh/time')", "rcmd gb7xyz sh/time")]
    [DataRow("announce net if present, or else (maybe)", "announce net if present, or else (maybe)")]
    [DataRow("announce (test) net at 8", "announce (test) net at 8")]
    public void AJobIsACommandOrOneOfDxSpidersCalls(string action, string command) =>
        Assert.AreEqual(command, Crontab.Parse(new TextFile("crontab", $"0\t3 * * *  {action}")).Jobs[0].Command);

    [TestMethod]
    [DataRow("60 * * * * who", "'60' is no minute")]
    [DataRow("* * 0 * * who", "'0' is no day")]
    [DataRow("*/0 * * * * who", "is no minute")]
    [DataRow("0 3 * * who", "write minute, hour")]
    [DataRow("0 3 * * * start_connect('a') unless (connected('a') or", "runs no Perl")]
    [DataRow("0 3 * * * Spot::daily()", "runs no Perl")]
    [DataRow("0 3 * * * run_cmd('who'); system('x')", "runs no Perl")]
    public void AFaultNamesItsLineAndTheLastGoodTableStays(string line, string problem)
    {
        Load("* * * * * announce tick");
        Node.Files.Write("crontab", $"# jobs\n{line}\n");
        var answer = Node.Sysop.Run("load/crontab");
        Assert.Contains("crontab:2: ", answer);
        Assert.Contains(problem, answer);
        Assert.AreEqual(2, Runs(minutes: 2));
    }

    [TestMethod]
    public void AnEditTakesEffectByItselfAndAConditionIsTested()
    {
        Load("# nothing yet");
        Node.Files.Write("crontab", "* * * * * announce tick unless connected('GB7FED')");
        Assert.AreEqual(1, Runs(minutes: 1));
        LinkPc9x("GB7FED");
        Assert.AreEqual(0, Runs(minutes: 2));
    }

    [TestMethod]
    [DataRow("start_connect('x') if !connected('a')", "- b")]
    [DataRow("start_connect(\"x\") if not connected(\"A\");#backup", "- b")]
    [DataRow("start_connect('x') unless (connected('a') or connected('b'))", "-")]
    [DataRow("start_connect('x') unless(connected('a')||connected('b'))", "-")]
    [DataRow("start_connect('x') if !connected('a') && connected('b')", "b")]
    [DataRow("start_connect('x') if not connected('a') && connected('b')", "- a b")]
    [DataRow("start_connect('x') if connected('a') or connected('b') and !connected('a')", "a b ab")]
    [DataRow("connected('a') or connected('b') or start_connect('x')", "-")]
    [DataRow("connected('a') && start_connect('x')", "a ab")]
    [DataRow("if (!connected('a')) { start_connect('x'); }", "- b")]
    [DataRow("connect x unless present('a')", "- b")]
    public void AConditionIsReadAsPerlReadsIt(string job, string runsWhenUp)
    {
        var read = Crontab.ReadJob(1, $"* * * * * {job}");
        string[] cases = ["-", "a", "b", "ab"];
        var runs = cases.Where(up => read.Test!.Holds((call, _) => up.Contains(call, StringComparison.OrdinalIgnoreCase)));
        Assert.AreEqual(("connect x", runsWhenUp), (read.Command, string.Join(' ', runs)));
    }

    [TestMethod]
    public void PresentLooksAtTheWholeNetworkAndConnectedOnlyHere()
    {
        Load("* * * * * announce tick if presentish('G3FED') and not connected('G3FED-2')");
        Assert.AreEqual(0, Runs(minutes: 1));
        LinkOldStyle("GB7OLD", "G3FED-2 - 1");
        Assert.AreEqual(1, Runs(minutes: 1));
    }

    [TestMethod]
    [DataRow(-60, 1)]
    [DataRow(60, 2)]
    [DataRow(90 * 24 * 60, 2)]
    public void AStepOfTheClockNeitherRepeatsAJobNorBringsABurst(int stepMinutes, int dailyRuns)
    {
        Load("17 3 * * * announce daily\n45 3 * * * announce daily\n*/10 * * * * announce often");
        Assert.AreEqual(1, Runs(minutes: 4));
        World.StepClock(TimeSpan.FromMinutes(stepMinutes));
        World.Advance(TimeSpan.FromMinutes(60));
        Assert.AreEqual(dailyRuns, Node.Log.Count(line => line.Contains("cron: line 1 ") || line.Contains("cron: line 2 ")));
        Assert.AreEqual(6 + 1, Node.Log.Count(line => line.Contains("cron: line 3 ")));
    }

    private void Load(string crontab)
    {
        Node.Files.Write("crontab", crontab);
        Assert.Contains("Crontab: ", Node.Sysop.Run(@"load/crontab\nset/debug cron"));
    }

    // An announcement that is repeated is dropped as a duplicate, so the trace counts the first line's runs.
    private int Runs(int minutes)
    {
        var before = Node.Log.Count;
        World.Advance((minutes * 60) + 1);
        return Node.Log.Skip(before).Count(line => line.StartsWith("cron: line 1 has run", StringComparison.Ordinal));
    }
}
