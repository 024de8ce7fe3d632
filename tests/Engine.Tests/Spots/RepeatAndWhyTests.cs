using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Spots;

[TestClass]
public sealed class RepeatAndWhyTests : LinkTest
{
    private int spotters;

    [TestMethod]
    public void AStationOnOneFrequencyComesOnceInSoManyMinutesAndAMoveIsNews()
    {
        Node.LogIn("G4AAA").Run("set/repeats 10");
        Node.Restart();
        var other = Node.LogIn("G4BBB");
        Assert.EndsWith("once in 10 min", User.Run("sh/filter"));
        Assert.AreEqual("14195.0 14196.1 7195.0", Given(14195, 14195, 14195.9, 14194, 14196.1, 7195, 14195));
        Assert.HasCount(7, other.Text().Split('\n'));
        World.Advance(TimeSpan.FromMinutes(9.9));
        Assert.AreEqual("", Given(14195));
        World.Advance(TimeSpan.FromMinutes(0.1));
        Assert.AreEqual("14195.0", Given(14195, 14195));
        Assert.StartsWith("Usage:", User.Run("set/repeats 121"));
        User.Run("unset/repeats");
        Assert.AreEqual("14195.0 14195.0", Given(14195, 14195));
    }

    [TestMethod]
    public void ASpotThatAUserWasNotGivenMakesNoRepeatForThem()
    {
        User.Run(@"set/repeats 10\nacc/spots by_cont eu");
        var late = Node.LogIn("G4BBB");
        Node.Spot(14195, "3Y0K", "W6XYZ");
        late.Run("set/repeats 10");
        Node.Spot(14195, "3Y0K", "DL1ABC");
        Assert.AreEqual(("3Y0K", "3Y0K"), (Client.CallsIn(User.Text()), Client.CallsIn(late.Text())));
    }

    [TestMethod]
    public void ShowWhyGivesWhatDecidedAtTheTime()
    {
        Node.Spot(14190, "3Y0K");
        User.Run(@"rej/spots 0 info pirate\nacc/spots on 20m\nunset/ft8\nset/repeats 5");
        Node.Spot(14191, "3Y0K", comment: "pirate");
        Node.Spot(7150, "3Y0K");
        Node.Spot(14074, "3Y0K");
        Node.Spot(14195, "3Y0K/P");
        Node.Spot(14195, "3Y0K/P", "K1A");
        Node.Spot(14195, "3Y0K/P", "K1A");
        Node.Spot(14195, "3Y0K/P", "K1A");
        User.Run(@"clear/spots all\nunset/dx");
        Node.Spot(14200, "3Y0K");
        var fed = LinkPc9x("GB7FED");
        fed.Send($"PC11^14210.0^3Y0K^{fed.Now}^ ^G3FED^GB7DUT^H9^~");
        Assert.AreEqual(
            """
            0316Z 14210.0 3Y0K <G3FED> dropped by the node: it looks forged
            0316Z 14200.0 3Y0K <W6XYZ> hidden by unset/dx
            0316Z 14195.0 3Y0K/P <K1A> dropped by the node: it is a copy of an earlier spot
            0316Z 14195.0 3Y0K/P <K1A> a repeat (set/repeats)
            0316Z 14195.0 3Y0K/P <W6XYZ> shown: filter1 accept on 20m
            0316Z 14074.0 3Y0K <W6XYZ> hidden by unset/ft8
            0316Z 7150.0 3Y0K <W6XYZ> filtered out: no line matches, and the last is: filter1 accept on 20m
            0316Z 14191.0 3Y0K <W6XYZ> filtered out: filter0 reject info pirate
            0316Z 14190.0 3Y0K <W6XYZ> came before this visit, or before your last changes
            """,
            User.Run("sh/why 3y0k 20"));
        Assert.StartsWith("No spot of P5A has come lately", User.Run("sh/why p5a"));
        Assert.StartsWith("Usage:", User.Run("sh/why"));
    }

    [TestMethod]
    public void AnOldRepeatIsNotTakenForALaterSpotsFate()
    {
        User.Run("set/repeats 5");
        Given(14195, 14195);
        Enumerable.Range(0, 1999).ToList().ForEach(number => Node.Spot(7025, $"K{number}A"));
        Given(21295, 21295);
        Assert.MatchesRegex(@"^[^\n]* a repeat \(set/repeats\)\n[^\n]* shown$", User.Run("sh/why 3Y0K"));
    }

    private string Given(params double[] frequencies)
    {
        User.Read();
        Array.ForEach(frequencies, kilohertz => Node.Spot(kilohertz, "3Y0K", $"W{++spotters}A"));
        return string.Join(' ', User.Read().Select(line => line[16..24].Trim()));
    }
}
