using System.Net;
using DxNode.Engine.Network;
using DxNode.Engine.Spots;
using DxNode.Engine.Storage;
using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Text;
using Microsoft.Data.Sqlite;

namespace DxNode.Engine.Tests.Network;

[TestClass]
public sealed class ForgedSpotTests : LinkTest
{
    [TestMethod]
    [DataRow("198.51.100.99", "198.51.100.99")]
    [DataRow("198.51.100.0/24", "::ffff:198.51.100.7")]
    [DataRow("2001:db8::/48", "2001:DB8:0:1::5")]
    public void NothingFromABlockedAddressIsShownStoredOrPassedOn(string blocked, string address)
    {
        var (user, fed, two) = (User, LinkPc9x("GB7FED"), LinkPc9x("GB7TWO"));
        Node.Sysop.Run($"set/badip {blocked}");
        Send(fed, "K1BAD", address);
        Send(fed, "K1BAD", null);
        fed.SendStamped(93, $"*^G3FED^*^rude^^{address.Replace(':', ',')}");
        Assert.AreEqual(("", "", "sh/dx: no spots yet"), (user.Text(), two.Read(), user.Run("sh/dx")));
        Assert.Contains("3 in  barred address", Node.Sysop.Run("sh/drops"));
        Node.Sysop.Run($"unset/badip {blocked}");
        Send(fed, "K1BAD", address);
        Assert.AreEqual("K1BAD", Client.CallsIn(user.Text()));
    }

    [TestMethod]
    public void WhatClaimsToHaveBegunHereIsDropped()
    {
        var (user, fed, two, old) = (User, LinkPc9x("GB7FED"), LinkPc9x("GB7TWO"), LinkOldStyle("GB7OLD"));
        user.Run("dx 14025 K1OWN x");
        two.Read();
        Send(fed, "K1OWN", null, "G4AAA", "GB7DUT");
        Send(fed, "K1BAD", "192.0.2.9", "G4AAA", "GB7DUT");
        fed.Send("PC23^21-Dec-2026^03^150^8^2^Quiet^G4AAA^GB7DUT^H30^~");
        fed.SendStamped(93, "*^G4AAA^*^rude^GB7DUT");
        old.Send("PC12^G4AAA^*^ruder^ ^GB7DUT^0^H30^~");
        Assert.AreEqual(("", ""), (user.Text(), two.Read()));
        Assert.MatchesRegex("3 in  duplicate\n.* 1 in  forged origin", Node.Sysop.Run("sh/drops"));
    }

    [TestMethod]
    public void OneSpottersFloodIsCutShortWhateverItsFormAndLinkAndCopiesDoNotCount()
    {
        Network = Network with { SpotterSpotsPerMinute = 40 };
        var (user, fed, two) = (User, LinkPc9x("GB7FED"), LinkPc9x("GB7TWO"));
        for (var n = 0; n < 300; n++)
        {
            var by = n % 2 == 0 ? $"G3BAD-{(n % 90) + 1}" : "EA8/G3BAD/P";
            Send(fed, $"K{n}ABC", n % 3 == 0 ? null : $"192.0.2.{n % 200}", by);
            Send(two, $"K{n}ABC", null, by);
        }

        fed.Spot("K1GOOD");
        Assert.HasCount(41, user.Read());
        Assert.Contains("GB7FED            260 in  spotter flood", Node.Sysop.Run("sh/drops"));
        Assert.HasCount(1, Node.Log.Where(line => line.Contains("by G3BAD from GB7FED is dropped")));
        World.Advance(60);
        fed.Spot("K1NEXT", by: "G3BAD");
        Assert.AreEqual("K1NEXT", Client.CallsIn(user.Text()));
    }

    [TestMethod]
    public void ABusySpotterOnABusyNetworkIsNoFlood()
    {
        Network = Network with { SpotterSpotsPerMinute = 40 };
        var (user, fed) = (User, LinkPc9x("GB7FED"));
        Enumerable.Range(0, 1000).ToList().ForEach(n => fed.Spot($"K{n}ABC", by: n % 6 == 0 ? "G3BIG" : $"G{n}ABC"));
        Assert.HasCount(1000, user.Read());
        Enumerable.Range(0, 300).ToList().ForEach(n => fed.Spot($"W{n}ABC", by: "G3BAD"));
        Assert.HasCount(40, user.Read());
    }

    [TestMethod]
    [DataRow("Off", "K1AAA K1BBB K1CCC K1DDD K1EEE K1FFF", 0)]
    [DataRow("Warn", "K1AAA K1BBB K1CCC K1DDD K1EEE K1FFF", 2)]
    [DataRow("Drop", "K1AAA K1BBB K1DDD K1FFF", 2)]
    public void ASpotterCanBeHeldToTheListOfTheirNode(string check, string shown, int warnings)
    {
        Network = Network with { VerifySpotters = Enum.Parse<SpotterCheck>(check) };
        var (user, fed, old) = (User, LinkPc9x("GB7FED"), LinkOldStyle("GB7OLD", "G3OLD - 1"));
        fed.SendStamped(92, "A^^1DL1OTH", "DB0FAR");
        Send(fed, "K1AAA", null, "DL1FAR", "DB0FAR");
        fed.SendStamped(92, "C^5DB0FAR^5GB7FED^1DL1FAR", "DB0FAR");
        Send(fed, "K1BBB", null, "DL1FAR", "DB0FAR");
        Send(fed, "K1CCC", null, "DL1FAR-2", "DB0FAR");
        Send(old, "K1DDD", null, "G3OLD", "GB7OLD");
        Send(old, "K1EEE", null, "G3NOT", "GB7OLD");

        // After a break the list may lack those who came meanwhile.
        fed.Send("PC39^GB7FED^Bye^H30^");
        World.Advance(10);
        fed = LinkPc9x("GB7FED");
        fed.SendStamped(92, "A^^1DL1OTH", "DB0FAR");
        Send(fed, "K1FFF", null, "DL1NEW", "DB0FAR");
        Assert.AreEqual(shown, Client.CallsIn(user.Text()));
        Assert.HasCount(warnings, Node.Log.Where(line => line.Contains("is not on")));
    }

    [TestMethod]
    public void OnlyTheSysopSeesOrChoosesByAnAddress()
    {
        var (user, fed) = (User, LinkPc9x("GB7FED"));
        Send(fed, "K1AAA", "198.51.100.9", origin: "DB0FAR");
        Send(fed, "K1BBB", null);
        user.Run("dx 14025 K1CCC");
        Assert.AreEqual(
            """
                  kHz DX          Time         Spotter    Origin    Link      Address         Comment
              14025.0 K1CCC       21-Dec 0316Z G4AAA      GB7DUT    GB7DUT    192.0.2.1
              14025.0 K1BBB       21-Dec 0316Z G3FED      GB7FED    GB7FED    -               x
              14025.0 K1AAA       21-Dec 0316Z G3FED      DB0FAR    GB7FED    198.51.100.9    x
            """,
            Node.Sysop.Run("show/sources"));
        foreach (var item in (string[])["198.51.100.9", "198.51.0.0/16", "198.51.100", "198.51.*", "::1,198.51.100.9"])
        {
            Assert.AreEqual("K1AAA", Client.CallsIn(Node.Sysop.Run($"sh/dx ip {item}")), item);
        }

        Assert.StartsWith("Only a sysop", user.Run("sh/dx ip 198.51.100.9"));
        Assert.Contains("Only a sysop", user.Run("acc/spots ip 198.0.0.0/8"));
        Assert.ThrowsExactly<Engine.Filters.FilterException>(() => Node.Cluster.Finder.ParseSearch("ip 198.51.100.9"));
        Assert.AreEqual("Not Allowed", user.Run("show/sources"));
        Assert.DoesNotContain("198.51", user.Run(@"sh/dx\nset/ve7cc\nsh/dx"));

        Node.Sysop.Run("rej/spots GB7FED input ip 203.0.113.0/24");
        Send(fed, "K1DDD", "203.0.113.4");
        Assert.IsEmpty(user.Read());
    }

    [TestMethod]
    public void AddressesAreFoundInMemoryTableAndIndexUntilTheirDaysAreUp()
    {
        const int Count = 8192 + 3000;
        Network = Network with { AddressDays = 2 };
        Fill(Count, n => n % 2500 == 7 ? "2001:db8::7" : n % 3 == 0 ? null : "192.0.2.9");
        Node.Restart();
        Assert.AreEqual("K10007A K7507A K5007A K2507A K7A", Client.CallsIn(Node.Sysop.Run("sh/dx ip 2001:db8::/32")));
        Assert.AreEqual("K12A K9A K7A", Client.CallsIn(Node.Sysop.Run("sh/dx exact K7A,K8A,K9A,K12A not ip 192.0.2.9")));
        Assert.Contains("2001:db8::7", Node.Sysop.Run("show/sources exact K2507A"));
        World.Advance(TimeSpan.FromHours(48.1));
        Assert.Contains("not found", Node.Sysop.Run("sh/dx ip 192.0.2.9,2001:db8::7"));
        Assert.DoesNotContain("192.0", Node.Sysop.Run("show/sources 1000"));
        World.Advance(TimeSpan.FromHours(6.2));
        Assert.AreEqual(0, Rows("spot_addresses"));
        Assert.AreEqual(Count, Rows("spots"));
    }

    [TestMethod]
    public void TheSysopRemovesSpotsFromMemoryAndTableForGood()
    {
        Fill(3000, n => n % 1000 == 999 ? "198.51.100.99" : "192.0.2.9");
        Assert.StartsWith("Usage:", Node.Sysop.Run("delete/spots"));
        Assert.StartsWith("Nothing is removed: over 1000", Node.Sysop.Run("delete/spots ip 192.0.2.9"));
        Assert.AreEqual("3 spots removed", Node.Sysop.Run("delete/spots ip 198.51.100.99"));
        Assert.AreEqual("K2998A", Client.CallsIn(Node.Sysop.Run("sh/dx 1")));
        Assert.AreEqual("K998A", Client.CallsIn(Node.Sysop.Run("sh/dx exact K998A,K999A")));

        // The last id is given out again, and must not bring the removed spot's address with it.
        Node.Restart();
        Node.Spot(14025, "K1NEW");
        Node.Restart();
        Assert.AreEqual("No stored spot matches", Node.Sysop.Run("show/sources ip 198.51.100.99"));
        Assert.AreEqual("2500 spots removed", Node.Sysop.Run("delete/spots 2500 ip 192.0.2.9"));
        Assert.AreEqual("K1NEW K496A", Client.CallsIn(Node.Sysop.Run("sh/dx 2")));
    }

    private static void Send(
        ScriptedPartner partner, string dx, string? address, string by = "G3FED", string origin = "GB7FED") =>
        partner.Send(address is null
            ? $"PC11^14025.0^{dx}^{partner.Now}^x^{by}^{origin}^H30^~"
            : $"PC61^14025.0^{dx}^{partner.Now}^x^{by}^{origin}^{address}^H30^~");

    private void Fill(int count, Func<int, string?> addressOf)
    {
        var (place, time) = (Node.Cluster.Atlas.Place("G3FED"), ClusterTime.StartOfMinute(World.Loop.UtcNow));
        for (var n = 0; n < count; n++)
        {
            Node.Cluster.Spots.Offer(new Spot(new(14_025_000), place with { Call = $"K{n}A" }, place, time, "", "GB7FED")
            {
                Address = addressOf(n) is { } address ? IPAddress.Parse(address) : null,
            });
        }

        World.Settle();
    }

    private long Rows(string table)
    {
        using var sql = new Sql(Node.Files.File(Database.FileName), SqliteOpenMode.ReadOnly);
        return sql.Number($"SELECT count(*) FROM {table}");
    }
}
