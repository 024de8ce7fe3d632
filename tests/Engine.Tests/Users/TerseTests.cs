using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Users;

[TestClass]
public sealed class TerseTests : NodeTest
{
    [TestMethod]
    public void OneSettingShortensSpotsListsThePromptAndTheHelpOnFilters()
    {
        Node.Spot(7005, "JA1XYZ");
        World.Advance(TimeSpan.FromDays(1));
        var full = User.Run("h filter");
        Assert.AreEqual("Terse lines enabled for G4AAA\nGB7DUT>", User.Run("set/terse"));

        Node.Spot(14025, "K1ABC", comment: "up 2");
        Assert.AreEqual("DX de W6XYZ: 14025.0 K1ABC up 2 0316Z", User.Text());
        Assert.MatchesRegex(@"^14025.0 K1ABC 0316Z up 2 <W6XYZ>\n7005.0 JA1XYZ \d+-\w+-\d+ 0316Z <W6XYZ>\n", User.Run("sh/dx"));
        Assert.AreEqual($"{full}\nGB7DUT>", User.Run("h filter all"));
        var brief = User.Run("h filter").Split('\n');
        Assert.HasCount(3 + 1, brief);
        Assert.Contains("updated", User.Run(brief[0]));
        Assert.Contains("updated", User.Run(brief[1]));

        User.Run("unset/terse");
        Assert.AreEqual(full, User.Run("h filter"));
    }

    [TestMethod]
    public void OnlyTheFirstNoticeOfSkippedSpotsTellsOfShorterLines()
    {
        var radio = Node.CallByRadio("G4RAD");
        Assert.EndsWith("(h filter). More fit with set/compact or set/terse.", Skip());
        Assert.EndsWith("(h filter).", Skip());
        radio.Run("set/terse");
        Assert.AreEqual("1 skipped: h filter", Skip());

        string Skip()
        {
            radio.Read();
            radio.IsStalled = true;
            Node.Spot(14025, "K1ABC", comment: $"{World.Loop.Now.TotalSeconds}");
            World.Advance(61);
            radio.IsStalled = false;
            return radio.Text();
        }
    }

    [TestMethod]
    public void ABareQuestionMarkGivesHelp() => Assert.AreEqual(User.Run("help"), User.Run("?"));
}
