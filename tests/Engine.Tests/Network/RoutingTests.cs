using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Network;

[TestClass]
public sealed class RoutingTests : LinkTest
{
    [TestMethod]
    public void RecordsBuildTheMapAndEveryViewShowsIt()
    {
        var (fed, two) = (LinkPc9x("GB7FED"), LinkPc9x("GB7TWO"));
        fed.SendStamped(92, "C^5GB7FED:5457^1G3FED:192.0.2.9^1G3OUT^5DB0FAR^5GB7DUT^5GB7TWO");
        fed.SendStamped(92, "A^^0G3AWY");
        fed.SendStamped(92, "D^1G3OUT");
        fed.SendStamped(92, "A^^1DL1FAR^7DB0OLD", "DB0FAR");
        fed.SendStamped(92, "C^7DB0OLD:5447^1DL1OLD", "DB0FAR");
        two.SendStamped(92, "K^5W3GAP:5457:1^2^17", "W3GAP");
        Assert.AreEqual(
            """
            Node         Callsigns
            DB0FAR       DL1FAR
            DB0OLD       DL1OLD
            GB7DUT       G4AAA
            GB7FED       (G3AWY)      G3FED
            GB7TWO
            W3GAP        (17 users)
            """,
            User.Run("sh/c"));
        Assert.AreEqual("Node         Nodes behind it\nGB7FED       DB0FAR       DB0OLD\nGB7TWO       W3GAP", User.Run("sh/c/n"));
        Assert.AreEqual("GB7DUT\n  GB7FED\n    DB0FAR\n      DB0OLD\n    GB7TWO\n  GB7TWO ...\nW3GAP", User.Run("sh/newc/n"));
        Assert.AreEqual("DL1OLD on DB0OLD via GB7FED(3)\nW3GAP on W3GAP via GB7TWO(?)", User.Run("sh/route dl1old w3gap"));
        Assert.AreEqual("User         : DL1FAR (at DB0FAR)", User.Run("sh/st dl1far"));
        Assert.StartsWith("Nodes: 2/6 Users [Loc/Clr]: 1/22 ", User.Run("sh/cl"));
        Assert.Contains("Neighbours   : DB0OLD GB7FED", Node.Sysop.Run("stat/route_node db0far"));
        Assert.EndsWith("G3AWY is away on GB7FED", Node.Sysop.Run("stat/route_user g3awy"));

        fed.Send("PC39^GB7FED^Bye^H30^");
        Assert.AreEqual("DL1OLD on DB0OLD via GB7TWO(4)", User.Run("sh/route dl1old"));
        two.SendStamped(92, "D^^5GB7FED");
        Assert.AreEqual("DL1OLD is not visible on the cluster", User.Run("sh/route dl1old"));
    }

    [TestMethod]
    public void ANeighbourIsNeverSentItsOwnRecordsOrOnesAboutItself()
    {
        var (fed, two) = (LinkPc9x("GB7FED"), LinkPc9x("GB7TWO"));
        fed.Read();
        two.SendStamped(92, "A^^1G3FED", "GB7FED");
        two.SendStamped(92, "C^7GB7FED:5457^1G3FED");
        World.Advance(1);
        two.SendStamped(93, "*^G3FED^*^hello", "GB7FED");
        two.SendStamped(93, "G3FED^G3FED^*^talk", "GB7FED");
        two.Send("PC41^G3FED^1^Fred^H9^~");
        two.SendStamped(92, "A^^5GB7FED");
        Assert.AreEqual("PC92^GB7TWO^T^A^^5GB7FED^H98^", fed.Read());
    }

    [TestMethod]
    [DataRow(1, "", "GB7FED", "GB7FED")]
    [DataRow(2, "DB0AAA DB0CCC", "GB7FED", "DB0AAA DB0CCC GB7FED")]
    [DataRow(3, "DB0AAA DB0BBB DB0CCC", "DB0AAA DB0BBB DB0CCC GB7FED", "DB0AAA DB0BBB DB0CCC GB7FED")]
    [DataRow(3, "DB0AAA", "DB0AAA DB0BBB DB0CCC GB7FED", "DB0AAA GB7FED")]
    public void NodesThatWentDuringABreakDoNotComeBackWithTheLink(int links, string answering, string atOnce, string later)
    {
        string Nodes() =>
            string.Join(' ', Node.Sysop.Run("sh/c").Split('\n').Skip(1).Select(line => line[..6]).Except(["GB7DUT"]));
        var fed = LinkPc9x("GB7FED");
        fed.SendStamped(92, "C^5GB7FED^5GB7DUT^5DB0AAA^5DB0BBB^1G3OUT");
        fed.SendStamped(92, "C^5DB0AAA^5GB7FED^5DB0CCC^1DL1AAA", "DB0AAA");
        fed.Send("PC39^GB7FED^Bye^H30^");
        World.Advance(100);

        fed = CallIn("GB7FED");
        fed.SendStamped(92, $"K^5GB7FED:5457:1^{links}^0");
        fed.Send("PC20^");
        Assert.AreEqual(atOnce, Nodes());
        Assert.DoesNotContain("G3OUT", Node.Sysop.Run("sh/c"));
        World.Advance(2);
        foreach (var ping in fed.Read().Split('\n').Select(line => line.Split('^')).Where(fields => fields[0] == "PC51"))
        {
            fed.Send(answering.Contains(ping[1]) ? $"PC51^GB7DUT^{ping[1]}^0^" : "");
        }

        World.Advance(30);
        Assert.AreEqual(later, Nodes());
    }

    [TestMethod]
    public void APartnerThatReturnsInTheOldStyleDoesNotBringBackItsOldMap()
    {
        var fed = LinkPc9x("GB7FED");
        fed.SendStamped(92, "A^^5DB0FAR");
        fed.Send("PC39^GB7FED^Bye^H30^");
        LinkOldStyle("GB7FED");
        Assert.AreEqual("Node         Callsigns\nGB7DUT\nGB7FED", Node.Sysop.Run("sh/c"));
    }

    [TestMethod]
    public void ANodeThatFallsSilentExpiresWhileWeKeepOurselvesAlive()
    {
        var fed = LinkPc9x("GB7FED");
        fed.SendStamped(92, "C^5DB0FAR^1DL1FAR^5GB7FED", "DB0FAR");
        var heard = "";
        for (var minutes = 5; minutes <= 200; minutes += 5)
        {
            World.Advance(300);
            heard += fed.Read() + "\n";
            Assert.IsTrue(
                minutes is > 180 and < 195 || (minutes <= 180) == Node.Sysop.Run("sh/c").Contains("DL1FAR"), $"{minutes}");
        }

        Assert.StartsWith(
            "K K C",
            string.Join(' ', heard.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split('^')[3])));
        Assert.Contains("GB7FED", Node.Sysop.Run("sh/c"));
    }

    [TestMethod]
    public void UserChangesGoOutInBatchesAndABriefVisitNotAtAll()
    {
        var fed = LinkPc9x("GB7FED");
        var first = Node.LogIn("G4AAA");
        Node.LogIn("G4BBB");
        World.Advance(3);
        Assert.AreEqual("PC92^GB7DUT^T^A^^1G4AAA^1G4BBB^H99^", fed.Read());
        first.Run("bye");
        Node.LogIn("G4BBB");
        Node.LogIn("G4CCC").Run("bye");
        World.Advance(59);
        Assert.AreEqual("", fed.Read());
        World.Advance(1);
        Assert.AreEqual("PC92^GB7DUT^T^D^^1G4AAA^H99^", fed.Read());
    }

    [TestMethod]
    public void EachStyleHearsOfTheOtherInItsOwnWords()
    {
        var fed = LinkPc9x("GB7FED");
        fed.SendStamped(92, "A^^1EI5FED");
        var old = CallIn("GB7OLD");
        old.Read();
        old.Send("PC19^1^GB7OLD^0^5447^1^GB7FED^0^5447^1^GB7FAR^0^5447^H10^\r\nPC16^GB7OLD^G3OLD - 1^G3AWY * 0^H10^\r\nPC20^");
        Assert.AreEqual("PC19^1^GB7DUT^0^5457^H15^\nPC19^1^GB7FED^0^5457^H15^\nPC16^GB7FED^EI5FED - 1^H15^\nPC22^", old.Read());
        Assert.AreEqual(
            "PC92^GB7DUT^T^C^5GB7DUT:5457^5GB7FED^7GB7OLD^H99^\nPC92^GB7DUT^T^C^7GB7OLD:5447^1G3OLD^0G3AWY^H99^", fed.Read());

        old.Send("PC17^G3AWY^GB7OLD^H10^\r\nPC17^EI5FED^GB7FED^H10^\r\nPC21^GB7FED^Gone^H10^\r\nPC50^GB7FAR^4^H10^");
        Assert.AreEqual("PC92^GB7DUT^T^D^7GB7OLD^1G3AWY^H99^", fed.Read());
        Assert.EndsWith("GB7FAR       (4 users)\nGB7FED       EI5FED\nGB7OLD       G3OLD", Node.Sysop.Run("sh/c"));

        var clx = LinkOldStyle("GB7CLX");
        old.Read();
        old.Send("PC21^GB7FAR^Gone^H10^");
        fed.SendStamped(92, "D^^1EI5FED");
        fed.Send("PC39^GB7FED^Bye^H30^");
        Assert.AreEqual("PC17^EI5FED^GB7FED^H15^\nPC21^GB7FED^Gone^H15^", old.Read());
        Assert.StartsWith("PC21^GB7FAR^Gone^H15^\nPC17^", clx.Read());
    }

    [TestMethod]
    public void RouteFiltersLimitWhatALinkTellsAndIsTold()
    {
        Node.Sysop.Run(@"acc/route node_default call_dxcc 61,38\nrej/route gb7old input call W\nrej/route gb7two call DB");
        var (fed, two, old) = (LinkPc9x("GB7FED"), LinkPc9x("GB7TWO"), LinkOldStyle("GB7OLD"));
        two.Read();
        fed.SendStamped(92, "A^^1DL1FAR", "DB0FAR");
        fed.SendStamped(92, "A^^1EI1FAR", "EI7FAR");
        fed.SendStamped(92, "A^^1F1FAR", "F5FAR");
        old.Send("PC19^1^W3NOD^0^5447^H10^");
        Assert.AreEqual("PC19^1^EI7FAR^0^5000^H15^\nPC16^EI7FAR^EI1FAR - 1^H15^", old.Read());
        Assert.AreEqual("PC92^EI7FAR^T^A^^1EI1FAR^H98^\nPC92^F5FAR^T^A^^1F1FAR^H98^", two.Read());
        Assert.DoesNotContain("W3NOD", Node.Sysop.Run("sh/c"));
    }

    [TestMethod]
    public void WhatOneLinksInputFilterStopsStillComesByAnother()
    {
        Node.Sysop.Run(@"rej/route gb7fed input call DB\nrej/ann gb7fed input by DL");
        var (user, fed, two) = (User, LinkPc9x("GB7FED"), LinkPc9x("GB7TWO"));
        const string Traffic = "PC92^DB0FAR^11760^A^^1DL1FAR^H99^\r\nPC93^DB0FAR^11761^*^DL1FAR^*^Hallo^H99^";
        fed.Send(Traffic);
        Assert.IsEmpty(user.Read());
        two.Send(Traffic);
        Assert.AreEqual("To ALL de DL1FAR: Hallo", user.Text());
        Assert.AreEqual("DL1FAR on DB0FAR via GB7TWO(?)", user.Run("sh/route dl1far"));
    }

    [TestMethod]
    public void CcClusterGetsOnlyOurOwnRecords()
    {
        var (cc, fed) = (LinkPc9x("GB7CCC"), LinkPc9x("GB7FED"));
        fed.SendStamped(92, "A^^1G3FED");
        fed.Spot("K1ABC");
        Assert.AreEqual(
            "PC92^GB7DUT PC11^14025.0",
            string.Join(' ', cc.Read().Split('\n').Select(line => string.Join('^', line.Split('^')[..2]))));
    }

    [TestMethod]
    public void StampsKeepRisingPastAHundredASecondAndAcrossMidnight()
    {
        Limits = new Limits { MessagesPerMinute = 1000 };
        World.Advance(new TimeSpan(20, 43, 59));
        var (user, fed) = (User, LinkPc9x("GB7FED"));
        for (var n = 0; n < 150; n++)
        {
            user.Send($"ann full {n}\r\n");
        }

        var stamps = fed.Client.Read().ConvertAll(line => line.Split('^')[2]);
        Assert.AreEqual(("86399.03", "86399.99", "0", "0.52"), (stamps[0], stamps[96], stamps[97], stamps[^1]));

        user.Read();
        fed.Send("PC93^GB7FED^1^*^G3FED^*^after midnight^H99^\r\nPC93^GB7FED^86399.5^*^G3FED^*^from before^H99^");
        fed.Send("PC93^GB7FED^900^*^G3FED^*^a clock that is out^H99^");
        Assert.AreEqual("To ALL de G3FED: after midnight", user.Text());
        Assert.Contains("clock differs", Node.Sysop.Run("sh/drops"));
    }

    [TestMethod]
    public void TheMapIsBounded()
    {
        Limits = new Limits { NetworkNodes = 2, NetworkUsers = 2 };
        var fed = LinkPc9x("GB7FED");
        fed.SendStamped(92, "A^^1G3AAA^1G3BBB^1G3CCC^5GB7AAA^5GB7BBB");
        fed.SendStamped(92, "K^5GB7CCC^1^1", "GB7CCC");
        Assert.StartsWith("Nodes: 1/3 Users [Loc/Clr]: 0/2 ", Node.Sysop.Run("sh/cl"));
        Assert.Contains("2 in  table full", Node.Sysop.Run("sh/drops"));
    }

    [TestMethod]
    public void DetailsOfUsersTravelButNeverOverwriteWhatOursToldUs()
    {
        var (user, fed) = (User, LinkPc9x("GB7FED"));
        user.Run(@"set/name Alan\nset/name Alan\nset/qra JO02PP\nunset/here");
        Assert.AreEqual(
            "PC41^G4AAA^1^Alan^H30^~\nPC41^G4AAA^3^52 39 N 1 17 E^H30^~\nPC41^G4AAA^5^JO02PP^H30^~\nPC24^G4AAA^0^H30^",
            fed.Read());
        fed.Send(
            "PC41^G4AAA^1^Rude^H9^~\r\nPC41^G4AAA^2^Norwich^H9^~\r\nPC41^K1ABC^5^FN42^H9^~\r\nPC41^K1ABC^1^Bob^H9^~\r\nPC41^K1ABC^1^Rob^H9^~");
        Assert.MatchesRegex("(?s)Name +: Alan.*QTH +: Norwich.*Name +: Rob", user.Run("sh/st g4aaa k1abc"));
        Assert.EndsWith("FN42 0316Z JO02", user.Run(@"set/dxgrid\ndx 14025 K1ABC").Split('\n')[0]);
        fed.Read();
        Node.Sysop.Run("forward/latlong gb7fed");
        Assert.AreEqual("PC41^G4AAA^3^52 39 N 1 17 E^H1^~\nPC41^K1ABC^3^42 30 N 71 0 W^H1^~", fed.Read());
        Assert.AreEqual("3 details of K1ABC sent", Node.Sysop.Run("forward/opernam k1abc"));
        Assert.StartsWith("PC41^K1ABC^1^Rob^", fed.Read());
    }
}
