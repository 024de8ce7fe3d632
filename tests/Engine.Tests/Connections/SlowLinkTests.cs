using System.Text;
using DxNode.Engine.Connections;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Connections;

/// <summary>Which spots a radio user gets when their link has room again.</summary>
[TestClass]
public sealed class SlowLinkTests : NodeTest
{
    private Client Radio => field ??= Node.CallByRadio("G4RRR");

    [TestMethod]
    public void RepliesGoFirstThenAnnouncementsThenSpotsInTheirOrder()
    {
        Stall("K1AAA", "K2BBB");
        User.Run("announce the beacon is back");
        Radio.Send("echo first\r");
        Assert.MatchesRegex("^first\n.*beacon is back\n.*K1AAA.*\n.*K2BBB.*$", Resume());
    }

    [TestMethod]
    public void ANewerSpotOfAStationReplacesTheWaitingOneButTelnetGetsBoth()
    {
        var telnet = User;
        Stall("K1AAA", "K2BBB");
        Node.Spot(14030, "K1AAA");
        Assert.MatchesRegex(@"^1 spot was skipped.*\n.*K2BBB.*\n.*14030\.0  K1AAA.*$", Resume());
        Assert.AreEqual("K1AAA K2BBB K1AAA", Client.CallsIn(telnet.Text()));
    }

    [TestMethod]
    [DataRow(9, "K2BBB K1AAA")]
    [DataRow(11, "K1AAA K2BBB")]
    public void AStationShownInTheLastTenMinutesGoesAfterTheOthers(int minutes, string order)
    {
        Radio.Read();
        Node.Spot(7025, "K1AAA");
        World.Advance(minutes * 60);
        Stall("K1AAA", "K2BBB");
        Assert.AreEqual(order, Client.CallsIn(Resume()));
    }

    [TestMethod]
    public void ASpotOnAnotherBandReplacesNothing()
    {
        Stall("3Y0J");
        Node.Spot(7005, "3Y0J");
        Assert.MatchesRegex(@"^.*14001\.0  3Y0J.*\n.*7005\.0  3Y0J.*$", Resume());
    }

    [TestMethod]
    public void AStationThatIsMuchSpottedGoesBeforeNewerOnesOnEachOfItsBandsOnce()
    {
        Array.ForEach([21001, 21002, 21003], kilohertz => Node.Spot(kilohertz, "3Y0J"));
        Stall("3Y0J", "K1AAA", "K2BBB", "K3CCC", "K4DDD");
        Assert.AreEqual("3Y0J K4DDD", Burst(new SpotRoom(2 * 76, IsUnused: true)));
        Node.Spot(7005, "3Y0J");
        Node.Spot(14020, "3Y0J");
        Node.Spot(14030, "K5EEE");
        Assert.AreEqual("3Y0J", Burst(new SpotRoom(76, IsUnused: true)));
        Assert.AreEqual("K5EEE", Burst(new SpotRoom(76, IsUnused: true)));
    }

    [TestMethod]
    public void ABurstTakesTheNewestSpotsThatFitItWhole()
    {
        Stall("K1AAA", "K2BBB", "K3CCC", "K4DDD");
        Assert.AreEqual("K3CCC K4DDD", Burst(new SpotRoom((3 * 76) - 1, IsUnused: true)));
        Assert.AreEqual("", Burst(new SpotRoom(75)));
        Assert.AreEqual("K2BBB", Burst(new SpotRoom(16, IsUnused: true)));
    }

    [TestMethod]
    public void ASpotWaitsTwentySecondsAtMostAndAWatchedOneFiveMinutes()
    {
        Radio.Run("set/watch 3Y0J VK0EK");
        Stall("VK0EK");
        World.Advance(10);
        Stall("3Y0J");
        World.Advance(270);
        Stall("K1AAA");
        World.Advance(2);
        Stall("K2BBB");
        World.Advance(19);
        var text = Resume();
        Assert.StartsWith("2 spots were skipped", text);
        Assert.AreEqual("3Y0J K2BBB", Client.CallsIn(text));
    }

    [TestMethod]
    [DataRow("3y0j", "3Y0J", "3Y0JA")]
    [DataRow("DL1ABC", "EA8/DL1ABC/P", "DL1ABD")]
    [DataRow("*/MM", "G4XYZ/MM", "G4XYZ/M")]
    [DataRow("JA", "7K1ABC", "JD1ABC")]
    [DataRow("61", "M0XYZ", "MM0XYZ")]
    [DataRow("VK9X", "VK9XX", "VK2XX")]
    [DataRow("W6", "K1ABC", "KH6ABC")]
    [DataRow("K1A", "K1A", "K1ABC")]
    public void AWatchedCallOrCountryGoesFirst(string entry, string watched, string other)
    {
        Radio.Run($"set/watch {entry}");
        Stall(other, watched, "ZS1AAA");
        Assert.AreEqual($"{watched} {other} ZS1AAA", Client.CallsIn(Resume()));
    }

    [TestMethod]
    public void AWatchedCallGoesBeforeANewCountryAndThatBeforeOtherNeedsAndTheRest()
    {
        Radio.Run(@"set/worked all 20m 40m\nset/needed P5\nset/needed VK 20m\nset/watch ZS1AAA\nacc/spots need band or all");
        Stall("ZS1AAA", "P5AAA", "VK2AAA", "K1AAA");
        string Next() => Burst(new SpotRoom(100, IsUnused: true));
        Assert.AreEqual("ZS1AAA P5AAA VK2AAA K1AAA", string.Join(' ', Next(), Next(), Next(), Next()));
    }

    [TestMethod]
    public void NeededStationsGoInTurnWhileFreshAndEachOnceBeforeAnyGoesTwice()
    {
        Radio.Run(@"set/worked all\nset/needed P5 3Y/B BS7 FT/W");
        Stall("FT5WA");
        World.Advance(25);
        Stall("P5A", "3Y0K", "BS7H");
        Node.Spot(7005, "P5A");
        Node.Spot(14001, "P5A", "DL1ABC");
        var taken = Enumerable.Range(0, 5).Select(_ => Burst(new SpotRoom(16, IsUnused: true))).Where(calls => calls != "");
        Assert.StartsWith("P5A 3Y0K BS7H FT5WA", string.Join(' ', taken));
    }

    [TestMethod]
    public void ShowWhyTellsWaitingFromSkippedAndASkippedSpotMakesNoRepeat()
    {
        Radio.Run("set/repeats 10");
        Stall("K1AAA");
        Radio.Send("sh/why k1aaa\r");
        World.Advance(25);
        Assert.Contains("K1AAA <W6XYZ> waits for room on your link", Resume());
        Assert.EndsWith("K1AAA <W6XYZ> skipped, as your link had no room for it", Radio.Run("sh/why k1aaa"));
        Node.Spot(14025, "K1AAA", "DL1ABC");
        Assert.AreEqual("K1AAA", Client.CallsIn(Radio.Text()));
    }

    [TestMethod]
    public void AWatchListIsKeptAndAFaultyChangeLeavesItAlone()
    {
        Assert.MatchesRegex(@"^Watching: 3Y0J JA \(Japan.*\) VK0EK$", User.Run("set/watch 3y0j,ja vk0ek 3Y0J"));
        Assert.Contains("'999' is no call", User.Run("set/watch ZL9A 999"));
        Assert.Contains("'BOUVET' is no call", User.Run("set/watch bouvet"));
        Assert.Contains("at most 100", User.Run("set/watch " + string.Join(' ', Enumerable.Range(0, 98).Select(n => $"K{n}AB"))));
        Assert.Contains("'K1ABC' is not on it", User.Run("unset/watch JA K1ABC"));
        Assert.StartsWith("Usage:", User.Run("unset/watch"));
        User.Run("unset/watch ja");
        Node.Restart();
        var again = Node.LogIn("G4AAA-8");
        Assert.AreEqual("Watching: 3Y0J VK0EK", again.Run("show/watch"));
        Assert.AreEqual("Your watch list is empty", again.Run("unset/watch all"));
    }

    [TestMethod]
    public void TheNoticeComesOnceAMinuteAtMostAndEvenWhenNoSpotFollows()
    {
        Stall("K1AAA", "K1AAA");
        Assert.StartsWith("1 spot was skipped", Resume());
        Stall("K2BBB", "K2BBB", "K2BBB");
        Assert.DoesNotContain("skipped", Resume());
        World.Advance(59);
        Assert.AreEqual("", Radio.Text());
        World.Advance(1);
        Assert.StartsWith("2 spots were skipped", Radio.Text());
    }

    [TestMethod]
    public void AFloodLeavesABoundedQueueThatKeepsTheWatchedSpot()
    {
        Radio.Run("set/watch 3Y0J");
        Stall(["3Y0J", .. Enumerable.Range(0, 1000).Select(n => $"K{n}AB")]);
        var text = Resume();
        Assert.StartsWith("745 spots were skipped", text);
        Assert.MatchesRegex("^3Y0J K745AB .* K999AB$", Client.CallsIn(text));
    }

    [TestMethod]
    public void ACompactLineHasNoPadding()
    {
        User.Run("set/compact");
        Node.Spot(14025, "K1ABC", comment: "up 2");
        Node.Spot(7005.5, "JA1XYZ");
        Assert.AreEqual("DX de W6XYZ: 14025.0 K1ABC up 2 0316Z\nDX de W6XYZ: 7005.5 JA1XYZ 0316Z", User.Text());
        User.Run("unset/compact");
        Node.Spot(14025, "K2ABC");
        Assert.HasCount(75, User.Text());
    }

    private void Stall(params string[] calls)
    {
        Radio.Read();
        Radio.IsStalled = true;
        for (var i = 0; i < calls.Length; i++)
        {
            Node.Spot(14001 + (i % 300), calls[i]);
        }
    }

    private string Resume()
    {
        Radio.IsStalled = false;
        return Radio.Text();
    }

    private string Burst(SpotRoom room)
    {
        var text = "";
        for (; Radio.Connection.Outbox.TryTake(Lane.Spot, room, out var item); room = room.After(item))
        {
            text += Encoding.UTF8.GetString(item.Text) + "\n";
        }

        return Client.CallsIn(text);
    }
}
