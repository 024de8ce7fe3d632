using DxNode.Engine.Commands;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Shares;
using DxNode.Engine.Spots;
using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Tests.Mail;
using DxNode.Engine.Tests.Safekeeping;

namespace DxNode.Engine.Tests.Shares;

[TestClass]
public sealed class ShareTests : StoreTest
{
    private static readonly string DearLine =
        "info " + string.Join(',', Enumerable.Repeat("*?*?*?*?*?*?*?*?*?*?*?*?*?*?*?*e*~", 110));

    [TestMethod]
    public void TimeIsChargedToTheCallThenToTheAddressAndComesBack()
    {
        Node.Cluster.Commands.Add("General", new Command("toil", "Works.", _ => Work.Add(300_000_000)));

        Assert.AreEqual("", User.Run("toil"));
        Assert.AreEqual("Sorry, that is past your share of the node's time (limit: 250000000 steps/min)", User.Run("echo a"));
        Assert.Contains("your share", Node.LogIn("G4AAA-1").Run("echo a"));
        Assert.AreEqual("a", Node.LogIn("G4AAA-2", "192.0.2.2").Run("echo a"));
        Assert.ContainsSingle(line => line == "G4AAA from 192.0.2.1 is past its share of the node's time", Node.Log);

        Enumerable.Range(1, 3).ToList().ForEach(n => Node.LogIn($"G{n}BBB").Run("toil"));
        var fresh = Node.LogIn("G4CCC");
        Assert.Contains("your address's share", fresh.Run("echo a"));
        fresh.Run("bye");
        Assert.IsTrue(fresh.Connection.IsClosed);
        Node.Sysop.Run("set/register G4REG");
        Assert.AreEqual("a", Node.LogIn("G4REG").Run("echo a"));
        Assert.AreEqual("a", Node.Sysop.Run(@"toil\ntoil\necho a"));

        World.Advance(20);
        Assert.AreEqual("a", User.Run("echo a"));
    }

    [TestMethod]
    public void BusyCallersGoOneAtATimeAndAQuietOneGoesFirst()
    {
        var order = new List<string>();
        Node.Cluster.Commands.Add("General", new Command("toil", "Works.", request =>
        {
            order.Add(request.Sender.Call);
            Work.Add(5_000_000);
        }));
        var busy = Enumerable.Range(0, 10).Select(n => Node.LogIn($"G{n}BSY", $"192.0.2.{n + 10}")).ToList();
        busy.ForEach(caller => caller.Run("toil"));
        var quiet = Node.LogIn("G4QRP", "192.0.2.99");
        World.Advance(0.1);
        order.Clear();

        busy.ForEach(caller => caller.Connection.Receive("toil\n"u8));
        quiet.Run("toil");

        Assert.HasCount(11, order);
        Assert.AreEqual(1, order.IndexOf("G4QRP"));
    }

    [TestMethod]
    public void AStreamOfFreshCallersDoesNotKeepAnEarlierOneWaiting()
    {
        var (shares, started, startedBefore) = (Node.Cluster.Shares, 0, -1);
        void Arrive(string call, long steps, Action run) => World.Loop.Spawn(async () =>
        {
            await shares.Turns.WaitAsync(new Spender(shares, call, null, () => Trust.Stranger), steps);
            run();
        });
        void Toil()
        {
            Work.Add(1_500_000);
            World.Elapse(TimeSpan.FromMilliseconds(6));
            if (++started < 50)
            {
                Arrive($"G{started}NEW", 0, Toil);
            }
        }

        Enumerable.Range(0, 3).ToList().ForEach(n => Arrive($"K{n}NEW", 0, Toil));
        Arrive("G4OLD", 1_900_000, () => startedBefore = started);
        World.Settle();

        Assert.IsInRange(1, 6, startedBefore);
    }

    [TestMethod]
    public void ASearchEndsWhenItsOwnersTimeIsSpent()
    {
        Limit(new() { WorkSteps = 10_000_000 });
        Enumerable.Range(0, 400).ToList().ForEach(n => Node.Spot(14025, $"K{n}ABC", comment: new string('a', 200)));

        Assert.Contains("your share of the node's time", User.Run("sh/dx info {((.?){9}[a-m](.?){9}[^e]){4}~}"));
        Assert.Contains("your share of filtering", Node.LogIn("G4BBB").Run("sh/dx info {(.?){400}a},{(.?){400}b}"));
    }

    [TestMethod]
    public void FiltersInForceHaveABoundAndACheapOneAlwaysFits()
    {
        var callers = Enumerable.Range(0, 20).Select(n => Node.LogIn($"G{n}DER", $"192.0.2.{n + 10}")).ToList();
        var answers = callers.SelectMany(caller => Enumerable.Range(0, 10).Select(n => caller.Run($"rej/spots {n} {DearLine}")));
        var text = string.Join('\n', answers);

        Assert.Contains("past your share of filtering (limit: 40000 steps)", text);
        Assert.Contains("common share of filtering", text);
        Assert.AreEqual("Filter 1 updated for G4AAA", User.Run("acc/spots on 20m and info {^up \\d}"));
        var before = Work.Added;
        Node.Spot(14025, "K1ABC", comment: new string('e', 40));
        Assert.IsLessThan(400_000, Work.Added - before);

        callers[0].Run("bye");
        Assert.StartsWith("Filter 1 updated", callers[^1].Run($"rej/spots {DearLine}"));
    }

    [TestMethod]
    public void AStoredFilterThatIsTooDearStaysStoredAndItsOwnerIsTold()
    {
        Enumerable.Range(0, 10).ToList().ForEach(n => Node.Sysop.Run($"acc/spots G4OLD {n} {DearLine}"));
        var owner = Node.Telnet();

        Assert.Contains("Your spots filter stays stored but is not used", owner.Run("G4OLD"));
        Node.Spot(14025, "K1ABC");
        Assert.StartsWith("DX de W6XYZ", owner.Text());
        Assert.MatchesRegex("(?s)filter9 accept info.*stays stored", owner.Run("sh/filter"));

        Apply(new() { FilterSteps = 1_000_000 });
        Node.Spot(14025, "K2ABC");
        Assert.AreEqual("", owner.Text());
    }

    [TestMethod]
    public void ALongReplyIsHeldAsItsBytesAndOnlyWithinTheShare()
    {
        Node.Sysop.Send($"sb all\nShort lines\n{string.Concat(Enumerable.Repeat("x\n", 131_000))}/ex\n");
        User.Run("set/page 20");
        var before = Retained.Bytes(Node.Cluster);

        Assert.EndsWith("(130982 lines) >", User.Run("read 1 1 1 1 1 1 1"));
        Assert.IsLessThan(400_000, Retained.Bytes(Node.Cluster) - before);

        var writer = Node.LogIn("G4BBB");
        var answer = writer.Run($"sb all\nMine\n{string.Concat(Enumerable.Repeat("x\n", 100_000))}/ex");
        Assert.Contains("past your share of memory (limit: 3072 KiB)", answer);
        Assert.EndsWith("nothing is saved", answer);
    }

    [TestMethod]
    public void ALongReplyThatNobodyTakesIsHeldAsItsBytesAndArrivesWhole()
    {
        Node.Sysop.Send($"sb all\nShort lines\n{string.Concat(Enumerable.Repeat("x\n", 131_000))}/ex\n");
        User.IsStalled = true;
        var before = Retained.Bytes(Node.Cluster);
        User.Run("read 1");

        Assert.IsLessThan(400_000, Retained.Bytes(Node.Cluster) - before);
        User.IsStalled = false;
        Assert.AreEqual(131_000, User.Read().Count(line => line == "x"));
    }

    [TestMethod]
    public void ATableOfSpottersIsChargedAsMemory()
    {
        Enumerable.Range(0, 2100).ToList().ForEach(n => Node.Spot(14025, "K1ABC", $"W{n}XYZ"));
        World.Advance(120);
        Assert.Contains("2100 calls", User.Run("sh/hftable all"));

        using var rest = Node.Cluster.Roster.Find("G4AAA")!.Spender.Hold(Share.Memory);
        rest.Resize((3 << 20) - 100_000);
        Assert.AreEqual("Sorry, that is past your share of memory (limit: 3072 KiB)", User.Run("sh/hftable all"));
        Assert.Contains("1 calls", User.Run("sh/hftable w1xyz"));
    }

    [TestMethod]
    public void MoreSpottersThanFitAreRankedInSeveralPasses()
    {
        var (ranking, passes) = (new SpotterRanking(columns: 2, mostRanked: 2, mostAtOnce: 50), 0);
        do
        {
            passes++;
            foreach (var n in Enumerable.Range(1, 400).SelectMany(n => Enumerable.Repeat(n, n)))
            {
                ranking.Count($"K{n}A", n % 2);
                Assert.IsLessThan(10_000, ranking.Bytes);
            }
        }
        while (ranking.EndPass());

        Assert.IsInRange(8, 20, passes);
        Assert.AreEqual("K400A 400,0 K399A 0,399", string.Join(' ', ranking.Best.Select(
            best => $"{best.Key} {string.Join(',', best.Value)}")));
        Assert.AreEqual((400, 40_200, 40_000), (ranking.Spotters, ranking.Totals[0], ranking.Totals[1]));
    }

    [TestMethod]
    public void SpotsThatNobodyTakesShareOnePool()
    {
        Limit(new() { OutputBytes = 65_536, BacklogBytes = 131_072 });
        var deaf = Enumerable.Range(0, 8).Select(n => Node.LogIn($"G{n}DEF", $"192.0.2.{n + 10}")).ToList();
        deaf.ForEach(user => user.IsStalled = true);
        Enumerable.Range(0, 800).ToList().ForEach(n => Node.Spot(14025, $"K{n}ABC"));

        Assert.IsLessThan(8 * 20_000, deaf.Sum(user => user.Connection.Outbox.Bytes));
        deaf[0].IsStalled = false;
        Assert.MatchesRegex("(?s)spots were skipped.*K799ABC", deaf[0].Text());
    }

    [TestMethod]
    public void TheMailboxKeepsRoomForNewcomersRegisteredUsersAndTheSysop()
    {
        Configure(settings => settings with { Mail = new() { MailboxMiB = 8 } });
        var large = Enumerable.Repeat(new string('x', 4000), 60).ToArray();
        Node.Sysop.Mail("sb all", "Large", large);
        Node.Sysop.Run("set/register G4REG");
        string Fill(Client writer) => Enumerable.Range(1, 40).Select(n => writer.Run($"send copy 1 G0SYS-{n}"))
            .First(answer => !answer.Contains("saved"));

        Assert.Contains("your share of the mailbox (limit: 2048 KiB)", Fill(User));
        Assert.Contains("your share of the mailbox", Fill(Node.LogIn("G4AAA-5", "192.0.2.2")));
        Fill(Node.LogIn("G4BBB", "192.0.2.3"));
        Assert.Contains("common share of the mailbox (limit: 4096 KiB)", Fill(Node.LogIn("G4CCC", "192.0.2.4")));

        Assert.Contains("saved", Node.LogIn("G4NEW", "192.0.2.5").Mail("send sysop", "May I?", "Please register me"));
        Assert.Contains("saved", Node.LogIn("G4REG").Run("send copy 1 G4BBB"));
        Assert.Contains("saved", Node.Sysop.Run("send copy 1 G4BBB"));
        User.Run("kill 2-5");
        Assert.Contains("saved", User.Run("send copy 1 G4BBB"));
    }

    [TestMethod]
    [DataRow("stored filters", 70)]
    [DataRow("user records", 30)]
    [DataRow("stored scripts", 30)]
    public void NoNumberOfCallsFillsAStore(string store, int calls)
    {
        Limit(new() { UserRecords = 100, ScriptBytes = 64 * 1024 });
        var wordy = $"info x{new string(' ', 3900)}and on hf";
        var line = store switch
        {
            "stored filters" => string.Join('\n', Enumerable.Range(0, 10).Select(slot => $"acc/spots {slot} {wordy}")),
            "user records" => "set/watch " + string.Join(' ', Enumerable.Range(100, 100).Select(n => $"K{n}*AAAAAAAAAAAAAAAAAA")),
            _ => "set/startup\necho hello\n/ex",
        };
        var answers = Enumerable.Range(0, calls).Select(n => Node.LogIn($"G{n}FIL", $"192.0.2.{n + 10}").Run(line)).ToList();
        Node.Sysop.Run("set/register G4REG");

        Assert.DoesNotContain("Sorry", answers[0]);
        Assert.Contains($"common share of {store}", answers[^1]);
        Assert.DoesNotContain("Sorry", Node.LogIn("G4REG").Run(line));
        Assert.DoesNotContain("Sorry", Node.Sysop.Run(line));
    }

    [TestMethod]
    public void SavesAreChargedAsWritesAndTheLimitFollowsAReload()
    {
        Limit(new() { FlashBytes = 100_000 });
        var answers = Enumerable.Range(0, 30).Select(n => User.Run($"set/qth Place {n}")).ToList();

        Assert.IsInRange(5, 7, answers.FindIndex(answer => answer.Contains("your share of disk writes (limit: 97 KiB/h)")));
        Assert.StartsWith("DX de", User.Run("dx 14025 K1ABC"));
        Apply(new());
        Assert.AreEqual("Your QTH is now 'Home'", User.Run("set/qth Home"));

        // Some programs send the same settings again and again, which writes nothing.
        Assert.IsTrue(Enumerable.Range(0, 600).All(_ => User.Run("set/qth Home") == "Your QTH is now 'Home'"));
    }

    [TestMethod]
    public void WhatUsersStoreCostsTheHistoryNoSpots()
    {
        Configure(settings => settings with { HistoryMiB = 1 });
        Node.Sysop.Mail("send K1A K2A K3A K4A K5A K6A", "Large", [.. Enumerable.Repeat(new string('x', 4000), 60)]);
        Enumerable.Range(0, 3100).ToList().ForEach(n => Node.Spot(14025, $"K{n}ABC"));
        Node.Restart();

        Assert.AreEqual("3100", Query("SELECT count(*) FROM spots")[0]);
    }

    private void Apply(Limits limits)
    {
        World.Loop.Spawn(() => Node.Cluster.ApplyAsync(Node.Cluster.Settings with { Limits = limits }));
        World.Settle();
    }
}
