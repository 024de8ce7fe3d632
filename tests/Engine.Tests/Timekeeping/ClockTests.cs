using DxNode.Engine.Connections;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Tests.Mail;
using DxNode.Engine.Text;
using DxNode.Engine.Timekeeping;

namespace DxNode.Engine.Tests.Timekeeping;

[TestClass]
public sealed class ClockTests : LinkTest
{
    private static readonly DateTime Start = new(2026, 12, 21, 3, 16, 0, DateTimeKind.Utc);

    private ClockSettings clock = new() { Built = Start.AddDays(-10) };
    private int spots;

    public ClockTests() => Configure(settings => settings with { Network = Network, Clock = clock, HistoryDays = 30 });

    private DateTime TrueTime => Start + World.Loop.Now;

    private string State => Node.Sysop.Run("show/clock").Split('\n')[1][15..];

    [TestMethod]
    public void ATimeBeforeTheBuildKeepsTimedTrafficAtHomeUntilTheClockIsSet()
    {
        World.StepClock(TimeSpan.FromDays(-90));
        Assert.Contains("Warning: The clock is in doubt: it says 22-Sep-2026 0316Z, which is before", Console().Text());
        Assert.DoesNotContain("Warning", Node.CallByRadio("G4BBB").Text());
        var fed = CallIn("GB7FED");
        Assert.DoesNotContain("pc9x", fed.Read());
        fed.Send("PC92^GB7FED^11760^K^5GB7FED:5457:1^1^0^H99^\r\nPC19^1^GB7FED^0^5457^H10^\r\nPC20^");
        var two = LinkOldStyle("GB7TWO");
        Assert.EndsWith("has not gone to other nodes", User.Run("dx 14025 K1ABC"));
        User.Run("announce full still here");
        Node.Sysop.Run("wwv sf=150,a=8,k=2,Quiet");
        Spot(fed);
        Assert.AreEqual("K1DX", Client.CallsIn(User.Text()));
        var sent = fed.Read() + two.Read();
        Assert.Contains("still here", sent);
        Assert.DoesNotMatchRegex("PC(11|61|23|9)", sent);
        Assert.Contains("clock in doubt", Node.Sysop.Run("show/drops"));

        World.StepClock(TimeSpan.FromDays(90));
        World.Settle();
        Assert.AreEqual("trusted", State);
        Assert.MatchesRegex(@"PC18\^dxnode \S+ pc9x", fed.Read());
        fed.SendStamped(92, "K^5GB7FED:5457:1^1^0");
        fed.Send("PC20^");
        User.Run("dx 14025 K2ABC");
        Assert.MatchesRegex(@"(?s)PC22\^.*PC92\^GB7DUT\^T\^C\^.*G4AAA.*K2ABC\^21-Dec-2026\^0316Z", fed.Read());
        World.Advance(120);
        Assert.IsFalse(fed.IsClosed);
    }

    [TestMethod]
    public void TwoNodesChangeTheirStyleWithoutLosingTheirConnection()
    {
        // They share one loop and so one clock; the sysop of either ends the doubt of both at once.
        World.StepClock(TimeSpan.FromDays(-90));
        var far = World.AddNode("GB7FED", settings => settings with
        {
            Network = new() { Partners = [new("GB7DUT") { Connect = new TelnetTarget("dut", 7300) }] },
        });
        far.Dialler.Answer = _ => new Wire(far, Node, TimeSpan.FromMilliseconds(10)).CallersEnd;
        var listener = far.LogIn("G3FED");
        Assert.StartsWith("in doubt", State);
        World.Advance(30);
        Node.Sysop.Run("set/time 2026-12-21T03:17");
        World.Advance(90);
        User.Run("dx 14025 K1ABC");
        World.Advance(1);
        Assert.AreEqual("K1ABC", Client.CallsIn(listener.Text()));
        Assert.Contains("is up: pc9x", Node.Log.Last(line => line.StartsWith("The link", StringComparison.Ordinal)));
        Assert.Contains("G3FED", User.Run("sh/c"));
        Assert.HasCount(1, far.Dialler.Calls);
    }

    [TestMethod]
    public void ATimeBeforeTheLastThingStoredIsDoubtedAtEachStartUntilTheSysopVouchesForIt()
    {
        User.Run("set/name Alan");
        Node.Restart(() => World.StepClock(TimeSpan.FromHours(-5)));
        Node.LogIn("G4BBB").Run("set/name Bob");
        Node.Restart();
        Assert.AreEqual("in doubt: it says 20-Dec-2026 2216Z, but something was stored at 21-Dec-2026 0316Z", State);
        Node.Sysop.Run("set/time ok");
        Node.Restart();
        Assert.AreEqual("trusted", State);
    }

    [TestMethod]
    public void TheSysopsTimeOutlastsARestartButNotTheSettingOfTheSystemsClock()
    {
        World.StepClock(TimeSpan.FromDays(-90));
        Assert.StartsWith("Write the time in UTC", Node.Sysop.Run("set/time 31-Feb-2026 1200"));
        Assert.AreEqual("The time is 21-Dec-2026 03:20:00Z", Node.Sysop.Run("set/time 21-dec-2026 0320z"));
        Node.Restart(() =>
        {
            // What a new process would find: the step out and back clears the offset that the loop holds.
            foreach (var days in (int[])[1, -1])
            {
                World.StepClock(TimeSpan.FromDays(days));
                World.Settle();
            }

            Assert.AreEqual(9, World.Loop.UtcNow.Month);
        });
        Assert.AreEqual(("trusted", Start.AddMinutes(4)), (State, World.Loop.UtcNow));
        World.StepClock(TimeSpan.FromDays(90) + TimeSpan.FromMinutes(3));
        Assert.AreEqual(("trusted", Start.AddMinutes(3)), (State, World.Loop.UtcNow));
    }

    [TestMethod]
    [DataRow(60, false, false, "in doubt: GB7FED is")]
    [DataRow(-3 * 24 * 60, false, false, "in doubt: GB7FED is")]
    [DataRow(5, false, false, "trusted")]
    [DataRow(60, true, false, "trusted")]
    [DataRow(60, false, true, "trusted")]
    public void PartnersRaiseDoubtOnlyIfTheyKeepDisagreeingWithAnUnsynchronisedClock(
        int minutesFast, bool isSynchronised, bool anotherAgrees, string state)
    {
        clock = clock with { IsSynchronised = () => isSynchronised };
        World.StepClock(TimeSpan.FromMinutes(minutesFast));
        var (fed, two) = (LinkPc9x("GB7FED"), LinkPc9x("GB7TWO"));
        for (var round = 0; round < 12; round++)
        {
            Assert.IsTrue(round >= 6 || State == "trusted", "It has not lasted yet.");
            Spot(fed);
            two.Send(anotherAgrees ? SpotAt(World.Loop.UtcNow) : "");
            World.Advance(20);
        }

        Assert.StartsWith(state, State);
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void SpotsThatWaitLongerAndLongerInAQueueAreNoEvidence(bool isPc9x)
    {
        var (fed, start) = (isPc9x ? LinkPc9x("GB7FED") : LinkOldStyle("GB7OLD"), World.Loop.UtcNow);
        for (var n = 0; n < 400; n++)
        {
            // The link carries a fifth of what it is given.
            fed.Send(SpotAt(start + ((World.Loop.UtcNow - start) / 5)));
            fed.Read();
            World.Advance(20);
            Assert.AreEqual("trusted", State);
        }
    }

    [TestMethod]
    public void ABacklogOrOneFarNodeWithABadClockIsNoEvidence()
    {
        var fed = LinkPc9x("GB7FED");
        for (var n = 0; n < 100; n++)
        {
            fed.Send(SpotAt(TrueTime.AddMinutes(n < 40 || n % 3 > 0 ? -60 : 0)));
            World.Advance(n < 40 ? 1 : 10);
            fed.Read();
            Assert.AreEqual("trusted", State);
        }
    }

    [TestMethod]
    public void StampsAloneRaiseDoubtAndTheSysopsWordStandsAgainstThem()
    {
        var (fed, console) = (LinkPc9x("GB7FED"), Console());
        void SendStamps()
        {
            for (var n = 0; n < 12; n++)
            {
                fed.Send($"PC92^GB7FED^{(int)TrueTime.AddHours(2).TimeOfDay.TotalSeconds}^K^5GB7FED:5457:1^1^0^H99^");
                World.Advance(30);
                fed.Read();
            }
        }

        SendStamps();
        Assert.Contains("Warning: The clock is in doubt: GB7FED is 2h 0m ahead", console.Text());
        Node.Sysop.Run("set/time ok");
        Assert.StartsWith("PC92^GB7DUT^T^C^", fed.Read());
        SendStamps();
        Assert.AreEqual("trusted", State);
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void TheTimeIsTakenFromAPartnerWhenTheSysopLetsIt(bool isConfigured)
    {
        clock = clock with { Sources = isConfigured ? ["GB7FED"] : [] };
        World.StepClock(TimeSpan.FromDays(-9000));
        var (fed, two) = (LinkOldStyle("GB7FED"), LinkOldStyle("GB7TWO"));
        Enumerable.Range(0, 5).ToList().ForEach(_ => Spot(two));
        if (!isConfigured)
        {
            Assert.StartsWith("The node will take", Node.Sysop.Run("set/time gb7fed"));
        }

        Assert.StartsWith("in doubt", State);
        foreach (var minutes in (int[])[0, 0, 600, 0])
        {
            fed.Send(SpotAt(TrueTime.AddMinutes(minutes)));
        }

        Assert.AreEqual("trusted", State);
        Assert.IsLessThanOrEqualTo(30, (World.Loop.UtcNow - TrueTime).Duration().TotalSeconds);
    }

    [TestMethod]
    public void APartnerThatAgreesClearsAClockWhichWasRightlySetBack()
    {
        World.StepClock(TimeSpan.FromDays(3650));
        User.Run("set/name Alan");
        World.StepClock(TimeSpan.FromDays(-3650));
        Assert.StartsWith("in doubt", State);
        var fed = LinkOldStyle("GB7FED");
        Enumerable.Range(0, 3).ToList().ForEach(_ => Spot(fed));
        Node.Restart();
        Assert.AreEqual("trusted", State);
    }

    [TestMethod]
    public void NothingIsTrimmedOrExpiredWhileInDoubt()
    {
        User.Run("dx 14025 K1OLD");
        User.Run("announce old news");
        User.Mail("send G4BBB", "Old");
        World.StepClock(TimeSpan.FromDays(400));
        User.Run("set/name Alan");
        World.StepClock(TimeSpan.FromDays(-300));
        World.Advance(TimeSpan.FromDays(31));
        User.Run(@"dx 14025 K2NEW\nannounce fresh");
        Node.Restart();
        var user = Node.LogIn("G4BBB");
        Assert.AreEqual(("K2NEW K1OLD", "1"), (Client.CallsIn(user.Run("sh/dx")), user.Listed()));
        Assert.Contains("old news", user.Run("sh/ann"));

        Node.Sysop.Run("set/time ok");
        World.Advance(TimeSpan.FromDays(1));
        user.Run(@"dx 14025 K3NEW\nannounce fresher");
        Node.Restart();
        user = Node.LogIn("G4BBB");
        Assert.AreEqual(("K3NEW K2NEW", ""), (Client.CallsIn(user.Run("sh/dx")), user.Listed()));
        Assert.DoesNotContain("old news", user.Run("sh/ann"));
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void ABriefLeapAheadLeavesNoTrace(bool restartsMeanwhile)
    {
        User.Run(@"dx 14025 K1OLD\nannounce old news");
        User.Mail("send G4BBB", "Old");
        World.StepClock(TimeSpan.FromDays(400));
        World.Advance(60);
        if (restartsMeanwhile)
        {
            Node.Restart();
        }

        var user = Node.LogIn("G4CCC");
        user.Run(@"dx 14025 K2LEAP\nannounce leapt");
        user.Mail("send G4BBB", "Leapt");
        World.Advance(60);
        World.StepClock(TimeSpan.FromDays(-400));
        World.Advance(120);
        user.Run("dx 14025 K3NEW");
        Node.Restart();
        user = Node.LogIn("G4BBB");
        Assert.AreEqual(("trusted", "1 2"), (State, user.Listed()));
        Assert.AreEqual("K3NEW K2LEAP K1OLD", Client.CallsIn(user.Run("sh/dx")));
        Assert.Contains("old news", user.Run("sh/ann"));
        Assert.DoesNotContain("Jan", user.Run("sh/dx\r\nsh/ann\r\ndir"));
    }

    [TestMethod]
    public void ALeapThatLastsADayIsBelieved()
    {
        User.Run("dx 14025 K1OLD");
        World.StepClock(TimeSpan.FromDays(400));
        World.Advance(TimeSpan.FromHours(25));
        User.Run("dx 14025 K2NEW");
        Node.Restart();
        Assert.AreEqual("K2NEW", Client.CallsIn(Node.LogIn("G4BBB").Run("sh/dx")));
    }

    [TestMethod]
    public void MailWrittenInDoubtWaitsAndThenTravelsUnderTheRightDate()
    {
        World.StepClock(TimeSpan.FromDays(-90));
        User.Mail("send G3OLD", "Sked");
        var old = LinkOldStyle("GB7OLD", "G3OLD - 1");
        World.Advance(60);
        Assert.DoesNotContain("PC28", old.Read());
        World.StepClock(TimeSpan.FromDays(90));
        World.Advance(30);
        Assert.Contains("PC28^GB7OLD^GB7DUT^G3OLD^G4AAA^21-Dec-2026^0317Z^", old.Read());
    }

    [TestMethod]
    public void ALeapForwardDoesNotCutMailsLifeShort()
    {
        User.Mail("send G4BBB", "Sked");
        Node.Sysop.Run("set/time 2027-03-21 0316");
        World.Advance(TimeSpan.FromDays(29));
        Assert.AreEqual("1", User.Listed());
        World.Advance(TimeSpan.FromDays(2));
        Assert.AreEqual("", User.Listed());
    }

    [TestMethod]
    [DataRow(3, -3, 1)]
    [DataRow(3, -60, 1)]
    [DataRow(3, 58, 1)]
    [DataRow(58, 5, 2)]
    public void AnHourlyJobIsNeitherRepeatedNorSkippedByAStep(int after, int minutes, int runs)
    {
        Node.Files.Write("crontab", "17 * * * * echo hourly");
        Node.Sysop.Run(@"load/crontab\nset/debug cron");
        World.Advance((after * 60) + 20);
        World.StepClock(TimeSpan.FromMinutes(minutes));
        World.Advance(TimeSpan.FromMinutes(30));
        Assert.AreEqual(runs, Node.Log.Count(line => line.StartsWith("cron: line 1 has run", StringComparison.Ordinal)));
    }

    private Client Console() => Node.Connect(new Peer(Medium.Console, "console") { Call = "G0SYS" });

    private void Spot(ScriptedPartner from) => from.Send(SpotAt(TrueTime));

    private string SpotAt(DateTime time) =>
        $"PC11^14025.0^K{++spots}DX^{ClusterTime.Date(time)}^{ClusterTime.Time(time)}^up^G3FED^GB7FED^H30^~";
}
