using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Spots;

[TestClass]
public sealed class ShowDxTests : NodeTest
{
    private static readonly (string Options, string Calls)[] Searches =
    [
        ("9m0", "9M0C"),
        ("*/P", "G4ABC/P"),
        ("*1AB*", "ON1ABC K1ABCD K1ABC"),
        ("K1ABC", "K1ABCD K1ABC"),
        ("k1abc exact", "K1ABC"),
        ("on 20m", "ON1ABC K1ABC"),
        ("20m", "ON1ABC K1ABC"),
        ("on vhf", "G4ABC/P"),
        ("on 7000/7010", "9M0C"),
        ("14000-14033", "K1ABC"),
        ("14025", "K1ABC"),
        ("on hf 1", "ON1ABC"),
        ("on hf 2-3", "K1ABCD 9M0C"),
        ("2/3 on hf", "K1ABCD 9M0C"),
        ("day 1", "K1ABCD 9M0C K1ABC"),
        ("day 2-3", "9M0C"),
        ("from 4", "K1ABC"),
        ("info via", "9M0C"),
        ("by DL", "G4ABC/P"),
        ("spotter G", "ON1ABC 9M0C"),
        ("9m0c qsl", "9M0C"),
        ("iota", "K1ABCD 9M0C"),
        ("iota as-51", "9M0C"),
        ("qra", "G4ABC/P"),
        ("qra jn86", "G4ABC/P"),
        ("qra jn87", ""),
        ("<tr>", "G4ABC/P"),
        ("dxcc oq2", "ON1ABC"),
        ("w dxcc", "K1ABCD K1ABC"),
        ("dxcc oq2 by m dxcc", "ON1ABC"),
        ("by k dxcc on 20m", "K1ABC"),
        ("by g dxcc 134", "ON1ABC"),
        ("zone 5,26", "K1ABCD 9M0C K1ABC"),
        ("by_zone 3", "K1ABCD K1ABC"),
        ("itu 50", "9M0C"),
        ("by_itu 28", "G4ABC/P"),
        ("state in,oh", "K1ABC"),
        ("by_state ca", "K1ABCD K1ABC"),
        ("(9M or G) and not iota", "G4ABC/P"),
        ("filter real 1", "9M0C"),
    ];

    [TestMethod]
    [DataRow(0)]
    [DataRow(2100)]
    public void EveryOptionFindsItsSpotsInMemoryAndOnDisk(int laterSpots)
    {
        AddHistory();
        for (var n = 0; n < laterSpots; n++)
        {
            Node.Spot(1296200, $"ZS{n}ZZ", "VK2ZZZ");
        }

        User.Run("acc/spots on 40m");
        foreach (var (options, calls) in Searches)
        {
            Assert.AreEqual(calls, Client.CallsIn(User.Run("sh/dx " + options)), options);
        }
    }

    [TestMethod]
    public void CountsAreDefaultedAndLimitedAndAMissIsSaid()
    {
        for (var n = 0; n < 120; n++)
        {
            Node.Spot(14025, $"K{n}ABC");
        }

        Assert.HasCount(10, User.Run("sh/dx").Split('\n'));
        Assert.AreEqual("K9ABC K8ABC", Client.CallsIn(User.Run("sh/dx/111-112")));
        var lines = User.Run("sh/dx 500").Split('\n');
        Assert.AreEqual((101, "sh/dx: the limit is 100 spots at a time"), (lines.Length, lines[^1]));
        Assert.EndsWith("sh/dx: no stored spot passes your filter", User.Run(@"rej/spots all\nsh/mydx 1"));
        Assert.AreEqual("sh/dx: 'ZZ9' not found", User.Run("sh/dx ZZ9"));
        Assert.StartsWith("DX de W6XYZ:     14025.0  K119ABC", User.Run("sh/fdx 1"));
        Assert.StartsWith("Give the days ago here", User.Run("sh/dx day soon"));
    }

    [TestMethod]
    public void StatisticsCountByDayBandAndSpotter()
    {
        AddHistory();
        Assert.AreEqual(
            "Total DX Spots for 2 days from 26-Dec-2026\n 25-Dec-2026:       1\n 26-Dec-2026:       2\n       Total:       3",
            User.Run("sh/dxstats 2"));
        Assert.AreEqual(
            """
            HF DX Spot Stats, last 3 days from 23-Dec-2026
              Date| Total| 160m|  80m|  60m|  40m|  30m|  20m|  17m|  15m|  12m|  10m|
            21-Dec|     1|     |     |     |     |     |    1|     |     |     |     |
            23-Dec|     1|     |     |     |    1|     |     |     |     |     |     |
             Total|     2|     |     |     |    1|     |    1|     |     |     |     |
            """,
            User.Run("sh/hfstats 3 23dec26"));
        Assert.EndsWith(" Total|     1|     |     |    1|     |     |     |     |     |     |     |", User.Run("sh/vhfstats"));
        Assert.MatchesRegex(@"\n +G3FED\| +1\|.*\n +G4XYZ\| +1\|.*\n +2 calls\| +2\|", User.Run("sh/hftable"));
        Assert.MatchesRegex(@"\n +W6XYZ\| +2\|.*\n +G3FED\|.*\n +2 calls", User.Run("sh/hftable k g3fed 261226"));
        Assert.MatchesRegex(@"\n +DL1ABC\| +1\|.*\n +1 calls", User.Run("sh/vhftable all 26/12/26"));
    }

    private void AddHistory()
    {
        Node.Sysop.Run(@"set/usdb K1ABC OH Akron\nset/usdb W6XYZ CA Fresno");
        Node.Spot(14025, "K1ABC");
        World.Advance(TimeSpan.FromDays(2));
        Node.Spot(7005, "9M0C", "G3FED", "AS-051 via G3SWH");
        World.Advance(TimeSpan.FromDays(2));
        Node.Spot(21025, "K1ABCD", comment: "iota");
        World.Advance(TimeSpan.FromDays(1));
        Node.Spot(144300, "G4ABC/P", "DL1ABC", "JN86aa<TR>IO91");
        Node.Spot(14200, "ON1ABC", "G4XYZ");
    }
}
