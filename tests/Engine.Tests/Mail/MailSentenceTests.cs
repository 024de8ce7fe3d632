using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Mail;

/// <summary>The sentences are those that DXSpider sends and expects.</summary>
[TestClass]
public sealed class MailSentenceTests : LinkTest
{
    [TestMethod]
    public void PersonalMailGoesInBlocksOfFiveToWhereItsRecipientIs()
    {
        User.Mail("send rr G3OLD", "Sked ^ Sunday", "one", "  two", "", "H2", "five");
        var old = LinkOldStyle("GB7OLD", "G3OLD - 1");
        World.Advance(5);
        Assert.AreEqual("PC28^GB7OLD^GB7DUT^G3OLD^G4AAA^21-Dec-2026^0316Z^1^Sked ~ Sunday^ ^5^1^ ^GB7DUT^~", old.Read());
        old.Send("PC30^GB7DUT^GB7OLD^7^");
        Assert.AreEqual("one^~\n  two^~\n ^~\nH2^~\nfive^~", old.Read().Replace("PC29^GB7OLD^GB7DUT^7^", ""));
        old.Send("PC33^GB7DUT^GB7OLD^8^\r\nPC31^GB7DUT^GB7OLD^7^");
        Assert.AreEqual("PC42^GB7OLD^GB7DUT^8^\nPC32^GB7OLD^GB7DUT^7^", old.Read());
        Assert.AreEqual("1", User.Listed());
        old.Send("PC33^GB7DUT^GB7OLD^7^");
        Assert.AreEqual("", User.Listed());
    }

    [TestMethod]
    public void TwoMessagesOfOneMinuteAndSubjectGetDifferentTimes()
    {
        User.Mail("send G3OLD", "Sked", "first");
        User.Mail("send G3OLD", "Sked", "second");
        Assert.Contains("0316Z Sked\n     2 p    7    G3OLD    G4AAA 21-Dec 0317Z Sked", User.Run("dir"));
    }

    [TestMethod]
    public void ARefusedOrUnansweredMessageRestsAndHoldsUpNoOther()
    {
        User.Mail("send G3OLD", "One");
        User.Mail("send G3OLD", "Two");
        var old = LinkOldStyle("GB7OLD", "G3OLD - 1");
        World.Advance(5);
        old.Send("PC42^GB7DUT^GB7OLD^0^");
        Assert.Contains("^Two^", old.Read());
        World.Advance(310);
        Assert.DoesNotContain("PC28", old.Read());
        Assert.Contains("Waits for    : GB7OLD", Node.Sysop.Run("stat/msg 2"));
        Node.Sysop.Run("msg waittime 2");
        World.Advance(5);
        Assert.Contains("^Two^", old.Read());
    }

    [TestMethod]
    public void UnwantedMailAndRepeatsAreConfirmedAndDroppedEvenAfterAnExpunge()
    {
        Node.Table("badmsg", "B I GB7OLD");
        var (old, fed) = (LinkOldStyle("GB7OLD"), LinkPc9x("GB7FED"));
        Assert.StartsWith("PC33", Push(old, "GB7OLD", "ALL^G3OLD^21-Dec-2026^0300Z^0^Barred"));
        Assert.StartsWith("PC33", Push(fed, "GB7FED", "ALL^G3FED^ 1-Nov-2026^0300Z^0^Old"));
        Assert.StartsWith("PC33", Push(fed, "GB7FED", "GB7DUT^G3FED^21-Dec-2026^0300Z^0^Good"));
        Assert.AreEqual("     1 p    5    G0SYS    G3FED 21-Dec 0300Z Good", Node.Sysop.Run("dir"));
        Node.Sysop.Run("kill/expunge 1");
        Assert.StartsWith("PC33", Push(fed, "GB7FED", "GB7DUT^G3FED^21-Dec-2026^0300Z^0^Good"));
        Push(fed, "GB7FED", "GB7DUT^G3FED^21-Dec-2026^0300Z^0^Good", "Other words");
        Assert.AreEqual("2", Node.Sysop.Listed());
    }

    [TestMethod]
    public void WhatCannotBeStoredIsNotConfirmed()
    {
        var fed = LinkPc9x("GB7FED");
        const string Header = "G4AAA^G3FED^21-Dec-2026^0300Z^1^Sked";
        Assert.StartsWith("PC42", Push(fed, "GB7FED", Header, [.. Enumerable.Repeat(new string('x', 60_000), 5)]));
        Node.FillDisk();
        Assert.StartsWith("PC42", Push(fed, "GB7FED", Header));
        Node.FillDisk(false);
        Assert.StartsWith("PC33", Push(fed, "GB7FED", Header));
        Assert.AreEqual(1, Node.Live("Sked"));
    }

    [TestMethod]
    public void BulletinsFollowTheTableAndCatchup()
    {
        var (old, fed, isolated) = (LinkOldStyle("GB7OLD"), LinkPc9x("GB7FED"), LinkOldStyle("GB7ISO"));
        string Offered() =>
            string.Concat(new[] { old, fed, isolated }.Select(partner => partner.Read().Contains("PC28") ? 'x' : '-'));

        User.Mail("sb all");
        World.Advance(5);
        Assert.AreEqual("---", Offered());
        Assert.AreEqual("Message no 1 marked as sent to GB7OLD", Node.Sysop.Run("catchup GB7OLD all"));
        Node.Table("forward", "B F G4AAA I\nB T ALL F");
        World.Advance(5);
        Assert.AreEqual("---", Offered());
        Node.Table("forward", "B T ALL F");
        World.Advance(5);
        Assert.AreEqual("-x-", Offered());
        Node.Sysop.Run("uncatch GB7OLD 1-5");
        Node.Table("forward", "B T ALL F GB7OLD, GB7ISO");
        World.Advance(5);
        Assert.AreEqual("x-x", Offered());
    }

    [TestMethod]
    public void KillFullSpreadsOnceAndSparesPersonalMail()
    {
        var (old, fed) = (LinkOldStyle("GB7OLD"), LinkPc9x("GB7FED"));
        User.Mail("send ALL G4BBB", "Oops");
        User.Mail("sb DX", "Again");
        old.Read();
        fed.Send("PC49^G4AAA^Oops^H30^~\r\nPC49^G4AAA^Oops^H29^~");
        Assert.AreEqual(("PC49^G4AAA^Oops^H29^~", "2 3"), (old.Read(), User.Listed()));
        Node.Sysop.Run("delete/full 2 3");
        Assert.AreEqual("PC49^G4AAA^Again^H30^~", old.Read());
    }

    [TestMethod]
    public void FilesStayInsideTheFileAreas()
    {
        var old = LinkOldStyle("GB7OLD");
        old.Send("PC40^GB7DUT^GB7OLD^OPDX.123^1^5^\r\nPC29^GB7DUT^GB7OLD^100^News^~\r\nPC32^GB7DUT^GB7OLD^100^");
        Assert.EndsWith("PC33^GB7OLD^GB7DUT^100^", old.Read());
        Assert.AreEqual("News\n", File.ReadAllText(Node.Files.File("packclus/bulletin/opdx.123")));
        foreach (var name in new[] { "../motd", @"bulletin\..\..\motd", "news/today", ".profile" })
        {
            old.Send($"PC40^GB7DUT^GB7OLD^{name}^1^5^");
            Assert.StartsWith("PC42", old.Read());
        }

        File.CreateSymbolicLink(Node.Files.File("packclus/bulletin/out"), Node.Files.Write("motd", "Hello"));
        old.Send("PC40^GB7DUT^GB7OLD^out^1^5^\r\nPC32^GB7DUT^GB7OLD^101^");
        Assert.EndsWith("PC42^GB7OLD^GB7DUT^101^", old.Read());
    }

    /// <returns>The node's last answer.</returns>
    private static string Push(ScriptedPartner partner, string call, string header, params string[] lines)
    {
        partner.Read();
        partner.Send($"PC28^GB7DUT^{call}^{header}^ ^5^0^ ^{call}^~");
        var stream = partner.Read().Split('^')[3];
        partner.Send(string.Concat(lines.DefaultIfEmpty("Text").Select(line => $"PC29^GB7DUT^{call}^{stream}^{line}^~\r\n")));
        partner.Send($"PC32^GB7DUT^{call}^{stream}^");
        return partner.Read().Split('\n')[^1];
    }
}
