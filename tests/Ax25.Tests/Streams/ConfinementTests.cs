using System.Runtime.CompilerServices;
using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Streams;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Ax25.Tests.Streams;

/// <summary>A fault is planted in each call that a link or a circuit makes to its user, while another stream is busy.</summary>
[TestClass]
public sealed class ConfinementTests
{
    private static readonly string[] Places =
        ["Accept", "OnConnected", "CanReceive", "OnReceived", "Waiting", "Allow", "Pull", "OnClosed"];

    private static readonly string Text = new('x', 3000);

    private readonly World world = new();
    private readonly Medium air;

    public ConfinementTests() => air = new Medium(world, ChannelTiming.ForBaud(9600));

    public static IEnumerable<string> CircuitPlaces => Places;

    public static IEnumerable<string> LinkPlaces => [.. Places, "Shares"];

    [TestMethod]
    [DynamicData(nameof(LinkPlaces))]
    public void AFaultEndsOneLink(string place)
    {
        var (node, unlucky) = (new Station(world, "N0DXC").Join(air), new Station(world, "N0BAD").Join(air));
        var other = new Station(world, "N0USR").Join(air).Connect("N0DXC");
        Plant(node, other, place, () => unlucky.Connect("N0DXC"));
        Assert.AreEqual("N0USR", node.Port.Links.Single().Remote.Call);
    }

    [TestMethod]
    [DynamicData(nameof(CircuitPlaces))]
    public void AFaultEndsOneCircuitAndNotTheLinkUnderIt(string place)
    {
        var node = new Station(world, "N0DXC", options => options).Join(air);
        world.Run(60);
        var far = new Station(world, "N0FAR", options => options).Join(air);
        world.Run(60);
        Plant(node, far.OpenCircuit("N0DXC"), place, () => far.OpenCircuit("N0DXC", "G9BAD"));
        Assert.AreEqual("G9AAA", node.NetRom!.Circuits.Single().User.Call);
        Assert.AreSame(node.NodeLinks.Single(), node.Port.Links.Single());
    }

    [TestMethod]
    public void AUserThatFailsToCloseDoesNotKeepTheEndFromTheLinksOtherUser()
    {
        var bench = Bench.Connected();
        var second = new Talker(bench.Link);
        bench.Node.Faults = [];
        bench.Link.Attach(Pid.Text, new Saboteur("OnClosed"));
        bench.Link.Attach(Pid.NetRom, second);
        bench.Command(FrameKind.DISC, poll: true);
        Assert.AreEqual(CloseReason.ClosedByPeer, second.Closed);
        Assert.HasCount(1, bench.Node.Faults);
    }

    private void Plant(Station node, Talker other, string place, Func<Talker> call)
    {
        var saboteur = new Saboteur(place);
        world.Run(30);
        (node.Faults, node.Receptionist) = ([], _ => saboteur.Accept());
        node.Callers.Single().Send(Text);
        other.Send(Text);
        var caller = call();
        caller.Send("hello");
        world.Run(120);
        if (place == "OnClosed")
        {
            caller.Stream.Close();
            world.Run(60);
        }

        var (far, near) = place switch
        {
            "Accept" => (CloseReason.Refused, Array.Empty<CloseReason>()),
            "OnClosed" => (CloseReason.Closed, [CloseReason.ClosedByPeer]),
            _ => (CloseReason.ClosedByPeer, [CloseReason.Fault]),
        };

        // A poll that comes before the link's turn for its DISC is answered with DM.
        Assert.AreEqual(far, caller.Closed is CloseReason.Reset ? CloseReason.ClosedByPeer : caller.Closed);
        CollectionAssert.AreEqual(near, saboteur.Closes);

        // A refused call in version 2.2 is made again in 2.0.
        Assert.AreEqual(place, node.Faults.Select(entry => entry.Fault.Message).Distinct().Single());
        Assert.HasCount(node.Faults.Count, node.Faults.DistinctBy(entry => entry.Stream));
        Assert.AreEqual((Text, Text, null), (other.Text, node.Callers.Single().Text, other.Closed));
    }

    /// <summary>Has one frame of bulk to send, and throws each time that one of its members is called.</summary>
    private sealed class Saboteur(string place) : IStreamUser, IRationedSender
    {
        private bool isAllowed;
        private bool hasSent;

        public List<CloseReason> Closes { get; } = [];

        public bool CanReceive => Pass(true);

        public Urgency Waiting => Pass(hasSent ? Urgency.None : Urgency.Bulk);

        public int Shares => Pass(1);

        public Saboteur Accept() => Pass(this);

        public void Allow(int bytes) => isAllowed = Pass(bytes > 0);

        public ReadOnlyMemory<byte> Pull(int size)
        {
            var length = isAllowed && !hasSent ? Pass(1) : 0;
            hasSent |= isAllowed;
            return new byte[length];
        }

        public void OnConnected() => Pass(0);

        public void OnReceived(ReadOnlySpan<byte> data) => Pass(0);

        public void OnClosed(CloseReason reason)
        {
            Closes.Add(reason);
            Pass(0);
        }

        private T Pass<T>(T result, [CallerMemberName] string member = "") =>
            member == place ? throw new InvalidOperationException(member) : result;
    }
}
