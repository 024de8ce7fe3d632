using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Shares;

[TestClass]
public sealed class NewsShareTests : LinkTest
{
    [TestMethod]
    [DataRow("set/qth Place ", "PC41")]
    [DataRow("unset/here\nset/here ", "PC24")]
    public void OneUserHasOnlySoMuchOfAPartnersLink(string command, string sentence)
    {
        var partner = LinkPc9x("GB7FED");
        var answers = Enumerable.Range(0, 200).Select(n => User.Run(command + n)).ToList();

        Assert.IsInRange(40, 200, partner.Read().Split(sentence).Length - 1);
        Assert.EndsWith("your share of news to other nodes (limit: 2048 B/h)", answers[^1]);
    }

    [TestMethod]
    public void WhoeverMayNotPostTellsTheNetworkNothing()
    {
        var partner = LinkPc9x("GB7FED");
        Node.Sysop.Run(@"set/badspotter G4BAD\nset/badword darn");

        Assert.AreEqual("Your QTH is now 'Here'", Node.LogIn("G4BAD-2").Run("set/qth Here"));
        Assert.Contains("DARN is barred", User.Run("set/qth Darn town"));
        Node.Sysop.Run("set/var $main::reqreg = 1");
        User.Run("set/name Al");
        Assert.DoesNotContain("PC41", partner.Read());

        Node.Sysop.Run("set/register G4AAA");
        User.Run("set/name Alan");
        Assert.Contains("PC41^G4AAA^1^Alan^", partner.Read());
    }
}
