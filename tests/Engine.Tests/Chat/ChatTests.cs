using DxNode.Engine.Connections;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Chat;

[TestClass]
public sealed class ChatTests : LinkTest
{
    [TestMethod]
    public void AnOldStyleAnnouncementForThisNodesSysopsStaysWithThem()
    {
        var (user, old) = (User, LinkOldStyle("GB7OLD"));
        old.Send("PC12^G3OLD^GB7DUT^secret^*^GB7OLD^0^H10^~\r\nPC12^G3OLD^GB7DUT^open^ ^GB7OLD^0^H10^~");
        Assert.AreEqual("To LOCAL de G3OLD: open", user.Text());
        Assert.DoesNotContain("secret", user.Run("sh/ann"));
        Assert.MatchesRegex("SYSOP.*secret", Node.Sysop.Run("sh/ann"));
    }

    [TestMethod]
    [DataRow("a only here", "To LOCAL de G4AAA: only here", "", "")]
    [DataRow("ann/full a^b", "To ALL de G4AAA: a^b", "*^G4AAA^*^a~b", "PC12^G4AAA^*^a~b^ ^GB7DUT^0^H30^~")]
    [DataRow(@"ann see C:\new", @"To LOCAL de G4AAA: see C:\new", "", "")]
    [DataRow("wx dry", "WX de G4AAA: dry", "", "")]
    [DataRow("wx/full fog", "WX de G4AAA: fog", "WX^G4AAA^*^fog", "PC12^G4AAA^*^fog^ ^GB7DUT^1^H30^~")]
    [DataRow("ann/foc hi", "FOC de G4AAA: hi", "FOC^G4AAA^*^#N hi", "")]
    [DataRow("ch foc hi", "FOC de G4AAA: hi", "FOC^G4AAA^*^#N hi", "")]
    public void EachKindReachesUsersAndEachStyleOfLink(string command, string line, string pc93, string oldStyle)
    {
        var (author, listener) = (User, Node.LogIn("G4BBB"));
        listener.Run("j foc");
        var (old, fed) = (LinkOldStyle("GB7OLD"), LinkPc9x("GB7FED"));
        old.Read();
        Assert.AreEqual((line, line), (author.Run(command), listener.Text()));
        var serial = fed.Read() is var sent && sent.Contains('#') ? sent.Split('#')[1].Split(' ')[0] : "N";
        Assert.AreEqual(pc93.Length == 0 ? "" : $"PC93^GB7DUT^T^{pc93.Replace("#N", "#" + serial)}^H99^", sent);
        Assert.AreEqual(oldStyle, old.Read());
    }

    [TestMethod]
    public void AnnouncementsAreTranslatedBothWaysAndShownOnce()
    {
        var (user, old, fed) = (User, LinkOldStyle("GB7OLD"), LinkPc9x("GB7FED"));
        old.Read();
        old.Send("PC12^G3OLD^*^Rally^ ^GB7OLD^0^H10^~");
        fed.SendStamped(93, "*^G3OLD^*^Rally!^GB7OLD");
        fed.SendStamped(93, "SYSOP^G3FED^*^Disk full");
        old.Send("PC12^G3OLD^*^Es^6MUK^GB7OLD^0^H10^~\r\nPC12^G3OLD^GB7DUT^For you^ ^GB7OLD^0^H10^~");
        Assert.AreEqual("To ALL de G3OLD: Rally\nTo 6MUK de G3OLD: Es\nTo LOCAL de G3OLD: For you", user.Text());
        Assert.AreEqual("PC93^GB7DUT^T^*^G3OLD^*^Rally^GB7OLD^H99^\nPC93^GB7DUT^T^6MUK^G3OLD^*^Es^GB7OLD^H99^", fed.Read());
        Assert.AreEqual("PC12^G3FED^*^Disk full^*^GB7FED^0^H30^~", old.Read());
        Assert.DoesNotContain("Disk full", user.Run("sh/ann"));
        Assert.Contains("21Dec2026@03:16:00 G3FED -> SYSOP Disk full", Node.Sysop.Run("sh/ann"));
    }

    [TestMethod]
    [DataRow("set/noann", "fog sysop")]
    [DataRow("unset/wx", "news G4ZZZ G4AAA sysop")]
    [DataRow("unset/anntalk", "news G4AAA fog sysop")]
    [DataRow("rej/ann by_zone 14 and not wx 1", "fog")]
    [DataRow("acc/ann info news or dest LOCAL", "news sysop")]
    public void AUserChoosesWhichAnnouncementsTheyGet(string setting, string expected)
    {
        var fed = LinkPc9x("GB7FED");
        User.Run(setting);
        Array.ForEach(
            ["*^G3FED^*^news", "*^G3FED^*^to G4ZZZ", "*^G3FED^*^G4AAA", "WX^G3FED^*^fog"], fields => fed.SendStamped(93, fields));
        Node.Sysop.Run("ann local sysop");
        Assert.AreEqual(expected, string.Join(' ', User.Read().Select(line => line.Split(' ')[^1])));
    }

    [TestMethod]
    [DataRow("ann sysop hello", "Not Allowed")]
    [DataRow("ann full", "Usage: announce")]
    [DataRow("ann full such grunge", "the word GRUNGE is barred")]
    [DataRow("talk G4BBB grunge", "the word GRUNGE is barred")]
    [DataRow("talk G4BBB hi", "G4BBB has turned talk off")]
    [DataRow("talk G9ZZZ hi", "callsign G9ZZZ not visible on the cluster")]
    [DataRow("talk G9ZZZ > GB7XYZ", "callsign GB7XYZ not visible on the cluster")]
    [DataRow("chat G4BBB hi", "cannot name a group")]
    [DataRow("ann again\nann AGAIN!", "this is a duplicate")]
    public void WhatIsNotSentSaysWhy(string command, string reason)
    {
        Node.Sysop.Run("set/badword grunge");
        Node.LogIn("G4BBB").Run("set/notalk");
        Assert.Contains(reason, User.Run(command));
    }

    [TestMethod]
    public void LinesAreLimitedByTheMinute()
    {
        Limits = new Limits { MessagesPerMinute = 2 };
        Assert.EndsWith("the limit is 2 lines a minute", User.Run("ann one\nchat foc two\nwx three"));
        World.Advance(60);
        Assert.AreEqual("WX de G4AAA: three", User.Run("wx three"));
    }

    [TestMethod]
    public void TalkFollowsTheMapInEachStyleAndCrossesBetweenThem()
    {
        var (user, old, fed, two) = (User, LinkOldStyle("GB7OLD", "G3OLD - 1"), LinkPc9x("GB7FED"), LinkPc9x("GB7TWO"));
        fed.SendStamped(92, "A^^1G3FED");
        Array.ForEach([old, fed, two], partner => partner.Read());
        Assert.AreEqual("", user.Run("t g3fed one\nt g3old two\ntalk g9zzz>gb7old three"));
        old.Send("PC10^G3OLD^G3FED^four^*^ ^GB7OLD^~\r\nPC10^G3OLD^GB7DUT^five^*^G4AAA^GB7OLD^~");
        fed.SendStamped(93, "G3OLD^G3FED^*^six");
        fed.SendStamped(93, "G4AAA^G3FED^*^ok");
        fed.SendStamped(93, "G4AAA^G3FED^*^ok");
        fed.SendStamped(93, "G9UNK^G3FED^*^seven");
        Assert.AreEqual("PC93^GB7DUT^T^G3FED^G4AAA^*^one^H99^\nPC93^GB7DUT^T^G3FED^G3OLD^*^four^GB7OLD^H99^", fed.Read());
        Assert.AreEqual(
            "PC10^G4AAA^G3OLD^two^*^ ^GB7DUT^~\nPC10^G4AAA^GB7OLD^three^*^G9ZZZ^GB7DUT^~\nPC10^G3FED^G3OLD^six^*^ ^GB7FED^~",
            old.Read());
        Assert.AreEqual("PC93^GB7FED^T^G9UNK^G3FED^*^seven^H98^", two.Read());
        Assert.AreEqual("G4AAA de G3OLD: five\nG4AAA de G3FED: ok\nG4AAA de G3FED: ok", user.Text());
        Assert.HasCount(6, user.Run("sh/talk").Split('\n'));
        Assert.AreEqual("Not Allowed", Node.LogIn("G4BBB").Run("sh/talk g4aaa"));
    }

    [TestMethod]
    public void TalkModeSendsTextAsTextAndRunsCommandsOnlyAfterAStroke()
    {
        var (friend, other) = (Node.LogIn("G4BBB"), Node.LogIn("G4CCC"));
        Assert.AreEqual("Entering Talkmode, /EX to end, /<cmd> to run a command\nTalk (G4BBB)>", User.Run("talk g4bbb"));
        User.Run(@"bye\nfor now");
        Assert.AreEqual("mine\nTalk (G4BBB)>", User.Run("/echo mine"));
        Assert.AreEqual("Not Allowed\nTalk (G4BBB)>", User.Run("/set/baddx X1X"));
        Assert.AreEqual("Talk (G4BBB, G4CCC)>", User.Run("/talk g4ccc"));
        User.Run(@"//echo ours\a");
        Assert.AreEqual(@"G4BBB de G4AAA: bye\nfor now" + "\nG4BBB de G4AAA: ours", friend.Text());
        Assert.AreEqual("G4CCC de G4AAA: ours", other.Text());
        other.Run("bye");
        Assert.StartsWith("callsign G4CCC not visible", User.Run("still there?"));
        User.Run("/EX");
        Assert.AreEqual("plain", User.Run("echo plain"));
    }

    [TestMethod]
    public void GroupsAndHistorySurviveARestartAndChatMayRepeatItself()
    {
        Node.LogIn("G4AAA").Run(@"join foc cdxc\nleave cdxc\nset/beep\nchat 6muk early");
        Node.Restart();
        var (user, fed) = (Node.Connect(new Peer(Medium.Radio, "2m") { Call = "G4AAA" }), LinkPc9x("GB7FED"));
        user.Read();
        Array.ForEach(
            ["FOC^G3FED^*^#1 yes", "FOC^G3FED^*^#1 yes", "FOC^G3FED^*^#2 yes", "CDXC^G3FED^*^#3 no"],
            fields => fed.SendStamped(93, fields));
        Assert.AreEqual("FOC de G3FED: yes\a\a\nFOC de G3FED: yes\a\a", user.Text());
        Assert.AreEqual("21Dec2026@03:16:00 G4AAA -> 6MUK early", user.Run("sh/chat 6muk"));
        Assert.AreEqual("21Dec2026@03:16:00 G3FED -> CDXC no", user.Run("sh/chat 1"));
        Assert.Contains("Chat groups  : FOC\n", user.Run("stat/user"));
    }
}
