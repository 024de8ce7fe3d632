using System.Globalization;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Network;

/// <summary>A partner that sends too much must not cost the node its memory, its users or its other links.</summary>
[TestClass]
public sealed class FloodTests : LinkTest
{
    [TestMethod]
    public void TalkForAUserWhoIsFarBehindIsDroppedAndTheyStayOn()
    {
        Limits = new Limits { OutputBytes = 16 * 1024 };
        var (user, fed) = (Node.CallByRadio("G4AAA"), LinkPc9x("GB7FED"));
        user.Read();
        user.IsStalled = true;
        fed.SendStamped(93, "*^G3FED^*^a bulletin");
        Repeat(50, n => fed.SendStamped(93, $"G4AAA^G3FED^*^{n} {new string('x', 480)}"));
        Assert.IsFalse(user.Connection.IsClosed);
        Assert.Contains("34 in  user backlog", Node.Sysop.Run("sh/drops"));
        user.IsStalled = false;
        Assert.MatchesRegex("(?s)^G4AAA de G3FED: 0 x.*a bulletin$", user.Text());
        fed.SendStamped(93, "G4AAA^G3FED^*^again");
        Assert.AreEqual("G4AAA de G3FED: again", user.Text());
    }

    [TestMethod]
    [DataRow("PC35^GB7TWO^GB7FED^{0} {1}^~")]
    [DataRow("PC51^GB7TWO^GB7FED^1^{0} {1}^")]
    [DataRow("PC51^GB7DUT^GB7TWO^1^")]
    [DataRow("PC93^GB7FED^11761.{0:000}^GB7TWO^G3FED^*^{0} {1}^H99^")]
    [DataRow("PC93^GB7FED^11761.{0:000}^*^G3FED^*^{0} {1}^H99^")]
    [DataRow("PC95^GB7FED^11761.{0:000}^{1}^H99^")]
    public void WhatIsPassedOnToANeighbourThatIsFarBehindIsDroppedAndItsLinkStaysUp(string form)
    {
        Limits = new Limits { OutputBytes = 4096 };
        var (fed, two) = (LinkPc9x("GB7FED"), LinkPc9x("GB7TWO"));
        two.Client.IsStalled = true;
        Repeat(200, n => fed.Send(string.Format(CultureInfo.InvariantCulture, form, n, new string('x', 300))));
        Assert.IsFalse(two.IsClosed);
        Assert.MatchesRegex(@"GB7TWO +\d+ out backlog", Node.Sysop.Run("sh/drops"));
        two.Send("PC51^GB7DUT^GB7TWO^1^");
        two.Client.IsStalled = false;
        Assert.Contains("PC51^GB7TWO^GB7DUT^0^", two.Read());
    }

    [TestMethod]
    [DataRow("PC24^G3OLD^1^{0}^H10^")]
    [DataRow("PC10^G3OLD^G4AAA^{0}^*^ ^GB7OLD^~")]
    [DataRow("PC12^G3OLD^*^{0}^ ^GB7OLD^0^H10^~")]
    public void ADuplicateCheckDoesNotKeepTheText(string form)
    {
        var (user, old) = (User, LinkOldStyle("GB7OLD"));
        void Send(int length) => old.Send(string.Format(CultureInfo.InvariantCulture, form, new string('=', length)));

        Repeat(50, n => Send(400 + n));
        Send(400);
        Assert.Contains("1 in  duplicate", Node.Sysop.Run("sh/drops"));
        World.Advance(40);
        Node.Sysop.Run(@"sh/ann 1\nsh/talk 1");
        Assert.IsLessThan(5, Retained.By<string>(Node.Cluster).Count(text => text.Contains(new string('=', 400))));
        Assert.IsFalse(user.Connection.IsClosed);
    }

    [TestMethod]
    public void TheLinksOnTheMapAreBoundedAndThoseThatEndMakeRoom()
    {
        Limits = new Limits { NetworkNodes = 40 };
        var fed = LinkPc9x("GB7FED");
        var calls = Enumerable.Range(1, 39).Select(n => $"DB{n}FAR").ToList();
        int JoinsAfter(string type)
        {
            calls.ForEach(call => fed.SendStamped(92, $"{type}^^5{string.Join("^5", calls)}", call));
            return calls.SelectMany(call => Node.Sysop.Run($"stat/route_node {call}").Split('\n'))
                .Where(line => line.StartsWith("Neighbours", StringComparison.Ordinal))
                .Sum(line => line.Split("FAR").Length - 1) / 2;
        }

        Assert.AreEqual((400, 0, 400), (JoinsAfter("A"), JoinsAfter("D"), JoinsAfter("A")));
        Assert.Contains("in  table full", Node.Sysop.Run("sh/drops"));
        World.Advance(TimeSpan.FromHours(4));
        fed = LinkPc9x("GB7FED");
        Assert.AreEqual(400, JoinsAfter("A"));
    }

    [TestMethod]
    public void StampsThatRunAheadAreNotTakenForAClockThatWentBack()
    {
        var (user, fed) = (User, LinkPc9x("GB7FED"));
        string LastStamp() => fed.Client.Read()[^1].Split('^')[2];

        // Each answer takes a stamp.
        Repeat(46_000, n => fed.Send($"PC92^GB7FED^11761.{n:00000}^F^G3FED^G4AAA^H99^"));
        Assert.AreEqual("12220.02", LastStamp());
        World.StepClock(TimeSpan.FromMinutes(-10));
        user.Run("ann full hello");
        Assert.StartsWith("11160", LastStamp());
    }

    [TestMethod]
    public void ABurstOfOldStyleUserChangesGoesOnAsOneList()
    {
        var (fed, old) = (LinkPc9x("GB7FED"), LinkOldStyle("GB7OLD"));
        fed.Read();
        Repeat(400, _ => old.Send("PC16^GB7OLD^G3AAA - 1^H10^\r\nPC17^G3AAA^GB7OLD^H10^"));
        old.Send("PC16^GB7OLD^G3BBB - 1^H10^");
        Assert.HasCount(300, fed.Read().Split('\n'));
        World.Advance(60);
        Assert.AreEqual("PC92^GB7DUT^T^C^7GB7OLD:5447^1G3BBB^H99^", fed.Read());
        old.Send("PC17^G3BBB^GB7OLD^H10^");
        Assert.AreEqual("PC92^GB7DUT^T^D^7GB7OLD^1G3BBB^H99^", fed.Read());
    }

    [TestMethod]
    [DataRow("PC20^")]
    [DataRow("PC18^AK1A^5447^")]
    public void ALinkIsGivenTheMapOnlyAFewTimesAMinute(string request)
    {
        var old = LinkOldStyle("GB7OLD");
        Repeat(20, _ => old.Send(request));
        Assert.AreEqual(4, old.Read().Split('\n').Count(line => line.StartsWith("PC19^", StringComparison.Ordinal)));
        Assert.Contains("16 in  looping", Node.Sysop.Run("sh/drops"));
        World.Advance(60);
        old.Send(request);
        Assert.StartsWith("PC19^", old.Read());
    }

    [TestMethod]
    public void ANodeWithoutLinksKeepsNoListOfThoseWhoHavePosted()
    {
        Node.LogIn("G4BBB").Run(@"dx 14025 K1ABC\nbye");
        Assert.Contains("K1ABC", Node.Sysop.Run("sh/dx"));
        Assert.DoesNotContain(calls => calls.Contains("G4BBB"), Retained.By<HashSet<string>>(Node.Cluster));
    }

    private static void Repeat(int times, Action<int> step) => Enumerable.Range(0, times).ToList().ForEach(step);
}
