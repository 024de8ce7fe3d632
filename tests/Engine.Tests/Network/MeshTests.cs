using DxNode.Engine.Network;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Network;

/// <summary>Twenty whole nodes in a ring with chords, whose links fail and are redialled while midnight passes.</summary>
[TestClass]
public sealed class MeshTests : IDisposable
{
    private const int Size = 20;

    private readonly World world = new(new DateTime(2026, 12, 21, 23, 30, 0, DateTimeKind.Utc));
    private readonly List<(int Caller, int Called)> edges = [];
    private readonly Dictionary<(int, int), Wire> wires = [];
    private readonly HashSet<(int, int)> broken = [];
    private readonly List<TestNode> nodes = [];
    private readonly List<Client> users = [];

    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    [DataRow(3)]
    public void NobodySeesTrafficTwiceAllWhoAreReachableSeeItOnceAndRoutesConverge(int seed)
    {
        var random = new Random(seed);
        Build(random);
        world.Advance(30);
        var (seen, partitions) = (users.ConvertAll(_ => new List<string>()), 0);
        for (var round = 0; round < 120; round++)
        {
            var poster = random.Next(Size);
            var before = edges.Where(IsUp).ToList();
            users[poster].Send($"dx 14025 K{round}SIM\r\nann full round {round}\r\n");

            // Links fail while the traffic is on its way, some without a word; others are mended.
            world.Advance(random.NextDouble() / 5);
            foreach (var edge in random.GetItems([.. edges], random.Next(3)).Where(broken.Add))
            {
                wires.GetValueOrDefault(edge)?.Cut(silently: random.Next(4) == 0);
            }

            broken.RemoveWhere(_ => random.Next(5) == 0);
            var reached = Distances(poster, [.. before.Where(IsUp)]);
            partitions += reached.Count < Size ? 1 : 0;
            world.Advance(30);
            for (var n = 0; n < Size; n++)
            {
                seen[n].AddRange(users[n].Text().Split('\n', StringSplitOptions.RemoveEmptyEntries));
                var copies = seen[n].Count(
                    line => line.Contains($" K{round}SIM ") || line.EndsWith($": round {round}", StringComparison.Ordinal));
                Assert.IsTrue(!reached.ContainsKey(n) || copies == 2, $"round {round}: node {n} has {copies} of 2");
            }
        }

        Assert.IsInRange(5, 115, partitions, "The run should have both kinds of round.");
        Assert.IsTrue(seen.All(lines => lines.Distinct().Count() == lines.Count));

        // One node is lost for good, and one user leaves. A node sends its whole list every three hours at the latest.
        broken.Clear();
        foreach (var edge in edges.Where(edge => edge.Caller == Size - 1 || edge.Called == Size - 1).Where(broken.Add))
        {
            wires[edge].Cut();
        }

        users[3].Send("bye\r\n");
        world.Advance(TimeSpan.FromMinutes(230));
        CollectionAssert.AreEquivalent(edges.Except(broken).ToList(), edges.Where(IsUp).ToList());
        for (var n = 0; n < Size - 1; n++)
        {
            CheckMap(n);
        }
    }

    public void Dispose() => world.Dispose();

    private static string NodeCall(int n) => $"GB7A{(char)('A' + n)}";

    private static string UserCall(int n) => $"G4A{(char)('A' + n)}";

    private static Dictionary<int, int> Distances(int from, List<(int Caller, int Called)> links)
    {
        var distances = new Dictionary<int, int> { [from] = 0 };
        for (var far = 0; far < Size; far++)
        {
            foreach (var (one, other) in links.Concat(links.Select(link => (link.Called, link.Caller))))
            {
                if (distances.GetValueOrDefault(one, -1) == far)
                {
                    distances.TryAdd(other, far + 1);
                }
            }
        }

        return distances;
    }

    private bool IsUp((int Caller, int Called) edge) =>
        wires.GetValueOrDefault(edge) is { IsCut: false, CallersEnd.IsClosed: false }
        && nodes[edge.Caller].Cluster.Network.View.Attendees.Any(link => link.Connection == wires[edge].CallersEnd);

    private void CheckMap(int n)
    {
        var distances = Distances(n, [.. edges.Where(IsUp)]);
        Assert.AreEqual(
            string.Join('\n', distances.Keys.Order().Select(other =>
                $"{NodeCall(other),-12} {(other == 3 ? "" : UserCall(other))}".Trim()).Prepend("Node         Callsigns")),
            nodes[n].Sysop.Run("sh/c all"));
        foreach (var (other, distance) in distances.Where(entry => entry.Key != n))
        {
            Assert.EndsWith($"({distance})", nodes[n].Sysop.Run($"sh/route {NodeCall(other)}"), $"from {n} to {other}");
        }
    }

    private void Build(Random random)
    {
        edges.AddRange(Enumerable.Range(0, Size).Select(n => (n, (n + 1) % Size)));
        while (edges.Count < Size + 14)
        {
            var (one, other) = (random.Next(Size), random.Next(Size));
            edges.AddRange(one == other || edges.Contains((one, other)) || edges.Contains((other, one)) ? [] : [(one, other)]);
        }

        foreach (var n in Enumerable.Range(0, Size))
        {
            List<Partner> partners =
            [
                .. edges.Where(edge => edge.Caller == n)
                    .Select(edge => new Partner(NodeCall(edge.Called)) { Connect = new TelnetTarget("", edge.Called) }),
                .. edges.Where(edge => edge.Called == n)
                    .Select(edge => new Partner(NodeCall(edge.Caller)) { FromNetworks = LinkTest.Address }),
            ];
            nodes.Add(
                world.AddNode(NodeCall(n), settings => settings with { Network = new NetworkSettings { Partners = partners } }));
            users.Add(nodes[n].LogIn(UserCall(n)));
            nodes[n].Dialler.Answer = target => (n, ((TelnetTarget)target).Port) is var edge && broken.Contains(edge)
                ? FakeDialler.Refuse(target)
                : (wires[edge] = new Wire(nodes[n], nodes[edge.Port], TimeSpan.FromMilliseconds(random.Next(5, 300)))).CallersEnd;
        }
    }
}
