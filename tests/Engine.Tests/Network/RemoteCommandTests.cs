using DxNode.Engine.Connections;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Network;

[TestClass]
public sealed class RemoteCommandTests : LinkTest
{
    [TestMethod]
    [DataRow("GB7FED", "GB7FED", "show/drops", "Nothing has been dropped")]
    [DataRow("GB7FED", "GB7FED", "set/baddx X1X", "Not Allowed")]
    [DataRow("GB7FED", "GB7FED", "rcmd GB7FED who", "That command is only for a user on this node")]
    [DataRow("GB7FED", "GB7FED", "dx 14025 K1ABC", "That command is only for a user on this node")]
    [DataRow("GB7TWO", "GB7TWO", "show/isolate", "GB7ISO")]
    [DataRow("GB7TWO", "GB7TWO", "show/drops", "Not Allowed")]
    [DataRow("GB7TWO", "GB7FED", "show/drops", "Not Allowed")]
    [DataRow("GB7TWO", "GB7XYZ", "show/version", "Not Allowed")]
    [DataRow("GB7CCC", "GB7FED", "show/version", "Not Allowed")]
    [DataRow("GB7CCC", "GB7CCC", "show/version", "Not Allowed")]
    public void ACommandRunsAtTheLevelGrantedToTheNodeAndOnlyOnItsOwnLink(
        string link, string claimed, string command, string answer)
    {
        var partner = LinkPc9x(link);
        partner.Send($"PC34^GB7DUT^{claimed}^{command}^~");
        Assert.AreEqual($"PC35^{claimed}^GB7DUT^GB7DUT:{answer}^~", partner.Read());
    }

    [TestMethod]
    public void ClxAsksAndIsAskedInItsOwnForm()
    {
        var (clx, console) = (LinkOldStyle("GB7CLX"), Console());
        clx.Read();
        clx.Send("PC84^GB7DUT^GB7CLX^G3CLX^echo a^~");
        Assert.AreEqual("PC85^GB7CLX^GB7DUT^G3CLX^GB7DUT:a^~", clx.Read());
        Assert.AreEqual("RCMD 'sh/time' sent to GB7CLX", console.Run("rcmd/gb7clx sh/time"));
        Assert.AreEqual("PC84^GB7CLX^GB7DUT^G0SYS^sh/time^~", clx.Read());
        clx.Send("PC85^GB7DUT^GB7CLX^G0SYS^GB7CLX:0316Z^~");
        Assert.AreEqual("GB7CLX:0316Z", console.Text());
    }

    [TestMethod]
    public void APingTimesAFarNodeAndSilenceIsReported()
    {
        var (fed, console) = (LinkPc9x("GB7FED"), Console());
        fed.SendStamped(92, "A^^5DB0FAR");
        Assert.AreEqual("Ping Started to DB0FAR", console.Run("ping db0far"));
        Assert.AreEqual("PC51^DB0FAR^GB7DUT^1^", fed.Read());
        World.Advance(1.25);
        fed.Send("PC51^GB7DUT^DB0FAR^0^");
        Assert.AreEqual("Ping Returned from DB0FAR 1.25 (Ave 1.25) secs", console.Text());
        console.Run("ping db0far");
        World.Advance(180);
        Assert.AreEqual("DB0FAR has not answered", console.Text());
        Assert.AreEqual("W1NOT is not visible on the cluster", console.Run("ping w1not"));
    }

    [TestMethod]
    public void AScriptWaitsForTheWholeAnswer()
    {
        var fed = LinkPc9x("GB7FED");
        Assert.AreEqual("", Node.Sysop.Run("rcmd gb7fed who"));
        fed.Send("PC35^GB7DUT^GB7FED^GB7FED:one^~");
        World.Advance(1);
        fed.Send("PC35^GB7DUT^GB7FED^H2^~");
        World.Advance(2);
        Assert.AreEqual("RCMD 'who' sent to GB7FED\nGB7FED:one\nH2", Node.Sysop.Text());
    }

    [TestMethod]
    public void ARoutedSentenceThatCirclesIsStopped()
    {
        var (fed, two) = (LinkPc9x("GB7FED"), LinkPc9x("GB7TWO"));
        for (var lap = 0; lap < 60; lap++)
        {
            fed.Send("PC44^GB7TWO^GB7FED^1^QSL^JA1XYZ^G3FED^");
        }

        Assert.HasCount(50, two.Read().Split('\n'));
        Assert.Contains("10 in  looping", Node.Sysop.Run("sh/drops"));
    }

    [TestMethod]
    public void TheSysopSendsRawLinesAndDisconnects()
    {
        var (user, fed) = (User, LinkPc9x("GB7FED"));
        Assert.MatchesRegex(@"GB7FED +node in +telnet .* 192.0.2.1 \(2 in, 5 out\)", Node.Sysop.Run("sh/connect"));
        Assert.MatchesRegex("GB7FED NODE DXSP .* telnet", user.Run("who"));
        Node.Sysop.Run("pc gb7fed PC77^x^H1^");
        Assert.AreEqual(
            "Channel G4AAA disconnected\nChannel GB7FED disconnected\nG4ZZZ is not connected here",
            Node.Sysop.Run("disc g4aaa gb7fed g4zzz"));
        Assert.AreEqual("PC77^x^H1^\nPC39^GB7DUT^Disconnected by G0SYS^H30^", fed.Read());
        Assert.IsTrue(user.Connection.IsClosed);
    }

    [TestMethod]
    [DataRow("PC34^GB7DUT^GB7CCC^set/password G4AAA Secret^~")]
    [DataRow("PC36^W1NOT^GB7CCC^set/password G4AAA Secret^~")]
    [DataRow(" PC84^GB7DUT^GB7CCC^G3CCC^set/password G4AAA Secret\a^~")]
    public void TheTextOfADroppedCommandIsNotKept(string command)
    {
        LinkPc9x("GB7CCC").Send(command);
        var drops = Node.Sysop.Run("sh/drops gb7ccc");
        Assert.Contains(command.Trim()[..4], drops);
        Assert.DoesNotContain("Secret", drops);
    }

    private Client Console() => Node.Connect(new Peer(Medium.Console, "console") { Call = "G0SYS" });
}
