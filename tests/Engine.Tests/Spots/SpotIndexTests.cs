using DxNode.Engine.Storage;
using DxNode.Engine.Tests.Harness;
using Microsoft.Data.Sqlite;

namespace DxNode.Engine.Tests.Spots;

[TestClass]
public sealed class SpotIndexTests : NodeTest
{
    private static readonly string[] Prefixes = ["K1", "KH6", "DL2", "G4", "VK9", "JA1", "EA8", "9A5", "W6", "ZL2"];
    private static readonly string[] Comments = ["", "up 2", "FT8 -11 dB", "Grüße", "EU-064 iota", "via G4ABC", "JN86 <ES> IO91"];
    private static readonly int[] Bands = [1820, 7010, 14020, 14074, 21250, 50110, 144300, 10368100];

    private static readonly string[] Terms =
    [
        "call K", "call VK9A,9A,ZZ", "call a,d,g,j,k,w,z", "call *BC",
        "call K?6*", "call {^.A}", "by DL2B", "by Q", "on 20m", "on vhf",
        "on 7010/7011", "on hf/cw", "on 4m", "call_dxcc VK,61", "by_dxcc KH6",
        "call_zone 14", "by_itu 45", "call_state NH", "mode ft8",
        "info grüß", "info {[0-9]{3}}", "info n12*", "origin GB7A", "channel GB7", "all",
        "call_cont af,oc", "by_cont eu", "call_zone 14-16", "activity iota", "self", "need dxcc",
    ];

    private readonly Random random = new(7);

    [TestMethod]
    public void TheIndexFindsExactlyWhatTestingEverySpotFinds()
    {
        var all = Store(21_000);
        Assert.AreEqual(2L, Query("SELECT count(*) FROM spot_segments"));
        var finder = Node.Cluster.Finder;
        string Any() => $"{(random.Next(4) == 0 ? "not " : "")}{Terms[random.Next(Terms.Length)]}";

        var searches = Terms.Concat(["exact K1ABC", "qsl", "iota", "call K1A day 1-1", "by G4 day 2"])
            .Concat(Enumerable.Range(0, 25).Select(_ => $"call {Call()[..^2]} and ({Any()} or {Any()} and {Any()})"));
        foreach (var search in searches)
        {
            var selection = finder.ParseSearch(search);
            var expected = all.Where(spot => selection.Condition.Matches(spot) && selection.Period.Contains(spot.Time))
                .Reverse().ToList();

            // The last hundred, which lie furthest back in the index.
            var skip = Math.Max(0, expected.Count - 100);
            Task<List<Engine.Spots.Spot>>? found = null;
            World.Loop.Spawn(() => found = finder.FindAsync(selection, skip, 200, () => false));
            World.Settle();
            CollectionAssert.AreEqual(expected[skip..], found!.Result, search);
        }
    }

    [TestMethod]
    public void AUsersOwnFilterAndModesApplyInTheIndexToo()
    {
        Node.Spot(3510, "ZS6AAA", comment: "cw");
        Node.Spot(3573, "ZS6BBB", comment: "FT8");
        Node.Spot(3511, "ZS6CCC", comment: "pirate");
        Store(11_000);
        User.Run(@"rej/spots 0 info pirate\nacc/spots 1 on 80m\nunset/ft8");
        Assert.AreEqual("ZS6AAA", Client.CallsIn(User.Run("sh/mydx")));
    }

    [TestMethod]
    public void NeedsAndTheirOppositesAreFoundInTheIndex()
    {
        Node.Spot(3510, "ZS6AAA");
        Node.Spot(3510, "P5AAA");
        Node.Spot(5360, "ZS6BBB");
        Store(11_000);
        User.Run(@"set/worked all 80m\nset/needed P5");
        Assert.AreEqual("P5AAA", Client.CallsIn(User.Run("sh/dx need dxcc")));
        Assert.AreEqual("ZS6BBB", Client.CallsIn(User.Run("sh/dx need band on 60m")));
        Assert.AreEqual("ZS6AAA", Client.CallsIn(User.Run("sh/dx not need band")));
    }

    [TestMethod]
    public void ASearchGoesRoundAnIndexThatMakesNoSense()
    {
        Node.Spot(3510, "ZS6AAA");
        Store(8300);
        Node.Restart(() => Query("UPDATE spot_index SET chunk = x'00FF'"));
        Assert.AreEqual("ZS6AAA", Client.CallsIn(User.Run("sh/dx ZS")));
    }

    [TestMethod]
    public void AMissingIndexIsMadeAgainAndOneOfLostSpotsIsDropped()
    {
        Store(9000);
        Node.Restart(() => Query("DELETE FROM spot_segments; DELETE FROM spot_index"));
        Assert.AreEqual(1L, Query("SELECT count(*) FROM spot_segments"));

        Node.Restart(() => Query("DELETE FROM spots WHERE id > 8000"));
        Node.Spot(3510, "ZS6AAA");
        Store(3000);
        Assert.AreEqual("ZS6AAA", Client.CallsIn(User.Run("sh/dx ZS")));
    }

    [TestMethod]
    public void OneSpotWithAWrongDateDoesNotStopTheTrimming()
    {
        Store(6000);
        Node.Restart(() => Query("UPDATE spots SET time = iif(id = 1, 4000000000, 1000)"));
        Store(1100);
        Assert.AreEqual(1L, Query("SELECT count(*) FROM spots WHERE id <= 6000"));
    }

    [TestMethod]
    public void AWatchListCannotBeBlownUpToCrowdOutTheHistory() =>
        Assert.StartsWith("Watch list not changed", User.Run($"set/watch {new string('0', 3000)}61"));

    private string Call() => Prefixes[random.Next(Prefixes.Length)] + random.GetString("ABCD", 3);

    private List<Engine.Spots.Spot> Store(int count)
    {
        var stored = new List<Engine.Spots.Spot>();
        Node.Cluster.Spots.Accepted += stored.Add;
        for (var n = 0; n < count; n++)
        {
            var comment = Comments[random.Next(Comments.Length)] + (n % 3 == 0 ? $" n{n}" : "");
            Node.Spot(
                Bands[random.Next(Bands.Length)] + (random.Next(30) / 10.0),
                Call(),
                Call(),
                comment,
                $"GB7{(char)('A' + (n % 5))}X");
            World.Advance(n % 100 == 0 ? 1000 : 0);
        }

        World.Advance(10);
        return stored;
    }

    private object? Query(string statement)
    {
        using var connection = new SqliteConnection($"Data Source={Node.Files.File(Database.FileName)};Pooling=false");
        connection.Open();
        using var command = new SqliteCommand(statement, connection);
        return command.ExecuteScalar();
    }
}
