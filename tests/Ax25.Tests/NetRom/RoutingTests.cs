using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Monitoring;
using DxNode.Ax25.NetRom;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Ax25.Tests.NetRom;

[TestClass]
public sealed class RoutingTests
{
    private static readonly Address Far = Address.Parse("N0FAR");

    [TestMethod]
    public void LinBpqsBroadcastGivesRoutesScaledByTheNeighboursQuality()
    {
        var bench = new NeighbourBench();
        bench.Hear(Convert.FromHexString("9c9e888aa640e09c6084a0a2406503cf" + "ff425051422020"
            + "9c6088b086406a4458432020209c6084a0a24064ff" + "9c6084a0a240024250514120209c6084a0a24002c0"));
        Assert.AreEqual("N0BPQ-2 192", Routes(bench, "bpqb"));
        Assert.AreEqual("N0BPQ-2 191", Routes(bench, "N0DXC-5"));
        Assert.AreEqual("N0BPQ-1 192, N0BPQ-2 144", Routes(bench, "BPQA"));
    }

    [TestMethod]
    public void RoutesToUsThroughUsOrOfLowQualityAreNotKept()
    {
        var bench = new NeighbourBench();
        bench.Broadcast(NeighbourBench.Peer, new NodesEntry(Far, "FAR", Far, 200));
        bench.Broadcast(
            NeighbourBench.Peer,
            new NodesEntry(bench.Node.Call, "DXC", Far, 200),
            new NodesEntry(Far, "FAR", bench.Node.Call, 200),
            new NodesEntry(Address.Parse("N0LOW"), "LOW", Far, 60));
        Assert.AreEqual("BPQA:N0BPQ-1", bench.Table.Destinations.Single().ToString());
    }

    [TestMethod]
    public void TheBestThreeRoutesAreKept()
    {
        var bench = new NeighbourBench();
        foreach (var quality in new[] { 100, 200, 120, 240, 80 })
        {
            bench.Broadcast(Address.Parse($"N{quality}"), new NodesEntry(Far, "FAR", Far, quality));
        }

        Assert.AreEqual("N240 180, N200 150, N120 90", Routes(bench, "FAR"));
    }

    [TestMethod]
    public void ARouteThatIsNotRefreshedStopsBeingAdvertisedAndThenGoes()
    {
        var bench = new NeighbourBench();
        bench.World.Run(3 * 1800);
        Assert.IsEmpty(bench.Table.Advertise(1));
        bench.World.Run(2 * 1800);
        Assert.AreEqual(1, bench.Table.Find("BPQA")!.Routes.Single().Obsolescence);
        bench.World.Run(1800);
        Assert.IsEmpty(bench.Table.Destinations);
    }

    [TestMethod]
    public void ALockedRouteNeitherAgesNorFollowsBroadcasts()
    {
        var bench = new NeighbourBench();
        bench.Table.LockRoute(Far, "FAR", bench.Table.LockNeighbour(bench.Node.Port, NeighbourBench.Peer, [], 100), 30);
        bench.Broadcast(NeighbourBench.Peer, new NodesEntry(Far, "FAR", Far, 255));
        Assert.AreEqual("N0BPQ-1 100", Routes(bench, "BPQA"));
        bench.World.Run(10 * 1800);
        Assert.AreEqual("N0BPQ-1 30", Routes(bench, "FAR"));
    }

    [TestMethod]
    public void ANeighbourLockedAtQualityZeroTeachesNothing()
    {
        var bench = new NeighbourBench();
        bench.Table.LockNeighbour(bench.Node.Port, Far, [], 0);
        bench.Broadcast(Far);
        Assert.IsNull(bench.Table.Find(Far));
    }

    [TestMethod]
    public void AFullTableKeepsTheBestAndABroadcastTakesElevenEntriesAFrame()
    {
        var bench = new NeighbourBench(options => options with { MaxDestinations = 25 });
        foreach (var quality in Enumerable.Range(100, 100))
        {
            bench.Broadcast(NeighbourBench.Peer, new NodesEntry(Address.Parse($"N{quality}"), "", Far, quality));
        }

        Assert.IsNotNull(bench.Table.Find("N199"));
        Assert.IsNull(bench.Table.Find("N170"));
        bench.World.Run(1800);
        Assert.AreEqual(
            "1 11 11 3", string.Join(' ', Broadcasts(bench.Node).Select(text => text.Count(letter => letter == ';'))));
    }

    [TestMethod]
    public void WeBroadcastAsOftenAsAFasterNeighbour()
    {
        var bench = new NeighbourBench();
        for (var i = 0; i < 10; i++)
        {
            bench.World.Run(300);
            bench.Broadcast(NeighbourBench.Peer);
        }

        bench.World.Run(10);
        Assert.HasCount(11, Broadcasts(bench.Node));
    }

    [TestMethod]
    public void NodesThatAnswerEachOthersBroadcastsSettleAtTheirInterval()
    {
        var world = new World();
        var air = new Medium(world, ChannelTiming.ForBaud(1200));
        List<Station> nodes = [];
        foreach (var call in new[] { "N0AAA", "N0BBB", "N0CCC" })
        {
            nodes.Add(new Station(world, call, options => options).Join(air));
            world.Run(100);
        }

        Assert.HasCount(2, nodes[2].NetRom!.Table.Destinations, "A newcomer learns of the others at once.");
        world.Run(10 * 3600);
        Assert.IsTrue(nodes.TrueForAll(node => Broadcasts(node).Count is >= 20 and <= 26));
    }

    private static List<string> Broadcasts(Station station) =>
        [.. station.Handed.Select(entry => FrameText.Describe(entry.Bytes)).Where(text => text.Contains(">NODES"))];

    private static string Routes(NeighbourBench bench, string name) =>
        string.Join(", ", bench.Table.Find(name)!.Routes.Select(route => $"{route.Neighbour.Call} {route.Quality}"));
}
