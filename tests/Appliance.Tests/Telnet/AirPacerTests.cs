using System.Net;
using System.Text;
using DxNode.Appliance.Sockets;
using DxNode.Appliance.Telnet;
using DxNode.Appliance.Tests.Radio;
using DxNode.Appliance.Tests.Radio.Simulation;
using DxNode.Ax25.Link;
using DxNode.Ax25.Tests.Simulation;
using DxNode.Engine.Connections;
using Medium = DxNode.Engine.Connections.Medium;

namespace DxNode.Appliance.Tests.Telnet;

/// <summary>A listener with air_baud, behind a packet node that queues whatever it is given.</summary>
[TestClass]
public sealed class AirPacerTests : SlowChannelTest
{
    private static readonly AirSettings Usual = new(1200, 0.6, IsTerse: false, [IPNetwork.Parse("192.0.2.8/30")]);

    [TestMethod]
    [DataRow(1, 0)]
    [DataRow(4, 0)]
    [DataRow(1, 1 / 10_000.0)]
    public void UnderAFloodRepliesAreQuickAndSpotsFreshAndShared(int count, double bitErrorRate)
    {
        var users = ConnectBehindANode(count);
        Air.BitErrorRate = bitErrorRate;
        var flood = Flood(600);
        KeepAsking(users[0], 600);

        // The other node's repeats are beyond our sight, so with errors only the median is held to the limit.
        var waits = users[0].ReplyTimes.Order().ToList();
        Assert.IsLessThan(15, waits[bitErrorRate == 0 ? waits.Count * 9 / 10 : waits.Count / 2]);
        foreach (var user in users)
        {
            Assert.IsGreaterThan(280 / count, user.Spots.Count);
            Assert.IsLessThan(45, flood.AgesAt(user).Max());
        }
    }

    [TestMethod]
    public void OneUsersListingDoesNotHoldUpAnothersReplyAndCanBeStopped()
    {
        var users = ConnectBehindANode(2);
        Flood(10);
        World.Run(60);
        users[0].Stream.Send("sh/dx 100");
        World.Run(15);
        Assert.IsLessThan(15, KeepAsking(users[1], 30));
        users[0].Stream.Send("abort");
        Assert.IsTrue(World.RunUntil(() => users[0].Lines.Exists(line => line.Text == "Aborted"), 20));
    }

    [TestMethod]
    [DataRow("127.0.0.1", true)]
    [DataRow("::1", true)]
    [DataRow("192.0.2.9", true)]
    [DataRow("192.0.2.12", false)]
    [DataRow("2001:db8::1", false)]
    public void OnlyThisMachineAndTheNamedAddressesAreServed(string address, bool isServed) =>
        Assert.AreEqual(isServed, Usual.Serves(IPAddress.Parse(address)));

    private List<SimulatedUser> ConnectBehindANode(int count)
    {
        Start(call: "GB7CLU", air: new(World, Air.Timing));
        var pacer = new AirPacer(Usual, Node.Parts.Loop);
        var packetNode = new Station(World, "GB7DUT").Join(Air);
        packetNode.Receptionist = link => new Relay(World, Node, pacer, (DataLink)link).Stream;
        return [.. Enumerable.Range(0, count).Select(n => Connect($"G4AA{(char)('A' + n)}"))];
    }

    /// <summary>The packet node's side of one caller, and the socket to it.</summary>
    private sealed class Relay : IPacedTransport, ITransport
    {
        private readonly AirPacer pacer;

        public Relay(World world, SimulatedNode node, AirPacer pacer, DataLink link)
        {
            this.pacer = pacer;
            var peer = new Peer(Medium.Telnet, "127.0.0.1") { Path = new(1200, IsPublicAir: true), EntryPort = pacer };
            Connection = node.Cluster.Accept(peer, this);
            Stream = new LineStream(link, Type);
            Type(link.Remote.ToString());

            void Type(string line) =>
                world.After(TimeSpan.Zero, () => node.Run(() => Connection.Receive(Encoding.UTF8.GetBytes(line + "\r\n"))));
        }

        public Connection Connection { get; }

        public LineStream Stream { get; }

        public bool AwaitsTurn => !Connection.IsClosed;

        public void Wake() => pacer.Offer(this);

        public void Send(ReadOnlySpan<byte> bytes) => Stream.Send(Encoding.UTF8.GetString(bytes).Replace("\n", "")[..^1]);
    }
}
