using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Users;

namespace DxNode.Engine.Tests.Users;

/// <summary>What programs and sysops that know DXSpider count on.</summary>
[TestClass]
public sealed class ClientProgramTests : LinkTest
{
    [TestMethod]
    public void AUsersPingIsAnsweredAndSendsNothingToAPartner()
    {
        var fed = LinkPc9x("GB7FED");
        var user = User;
        fed.Read();
        Assert.AreEqual("PONG 1\nPONG 5\nPONG 2\nPONG GB7FED", user.Run(@"ping\nping 5\nping\nping gb7fed"));
        Assert.AreEqual("PONG 1\nPONG X7", Node.Sysop.Run(@"ping\nping x7"));
        Assert.AreEqual("", fed.Read());
    }

    /// <summary>The pattern and the columns are those by which spiderweb reads the two replies.</summary>
    [TestMethod]
    public void WithDxSpidersPromptComeItsVersionAndItsColumns()
    {
        Assert.AreEqual($"dxnode {NodeSettings.Version}", User.Run("sh/version"));
        var node = World.AddNode("GB7NEW", settings => settings with { Prompt = UserSession.CompatiblePrompt });
        var user = node.LogIn("G4AAA");
        user.Send("set/name Alan\r\nsh/version\r\nwho\r\n");
        var text = string.Join('\n', user.Read());
        Assert.MatchesRegex(@"DXSpider v1\.57 \(build \d+.*dxnode", text);
        Assert.MatchesRegex(" G4AAA USER EXT  prompt   21-Dec-2026 0316Z Alan .*\n.* 0316Z dxspider >$", text);
    }

    [TestMethod]
    [DataRow("users", "G4AAA G4BBB")]
    [DataRow("NODES", "GB7FED GB7TWO")]
    [DataRow("all", "GB7FED GB7TWO G4AAA G4BBB")]
    public void DisconnectTakesAWholeClass(string word, string calls)
    {
        _ = (User, Node.LogIn("G4BBB"), LinkPc9x("GB7FED"), LinkPc9x("GB7TWO"));
        Assert.AreEqual(
            string.Join('\n', calls.Split(' ').Select(call => $"Channel {call} disconnected")), Node.Sysop.Run($"disc {word}"));
        Assert.DoesNotMatchRegex(calls.Replace(' ', '|'), Node.Sysop.Run("who"));
        Assert.AreEqual("There is nobody to disconnect", Node.Sysop.Run($"disc {word}"));
    }

    [TestMethod]
    public void ShowNodeAllListsThePartnersAndTheNodesBehindThem()
    {
        LinkOldStyle("GB7OLD").Send("PC19^1^DB0FAR^0^5447^H10^");
        Assert.MatchesRegex("^Node .*\nDB0FAR +old +5447\nGB7CCC ", Node.Sysop.Run("sh/node all"));
    }

    [TestMethod]
    [DataRow("DL9AAA/P/LH")]
    [DataRow("F-12345")]
    [DataRow("SP-0177-JG")]
    [DataRow("ONL5923")]
    public void AnUnusualSpotterIsShownAndPassedOnUnchanged(string spotter)
    {
        var (user, fed, two) = (User, LinkPc9x("GB7FED"), LinkPc9x("GB7TWO"));
        fed.Spot("K1ABC", by: spotter);
        Assert.StartsWith($"DX de {spotter}: ", user.Text());
        Assert.Contains($"^{spotter}^GB7FED^", two.Read());
        Assert.EndsWith($"<{spotter}>", user.Run("sh/dx"));
    }
}
