using System.Net;
using System.Net.Sockets;
using DxNode.Appliance.Sockets;
using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Users;

namespace DxNode.Appliance.Tests;

/// <summary>A fault inside one command or session ends at most that session, and reaches the log.</summary>
[TestClass]
public sealed class FaultTests : IDisposable
{
    private readonly World world = new();
    private readonly TestNode node;
    private readonly Client bystander;

    public FaultTests()
    {
        node = world.AddNode();
        world.Loop.FaultHandler = fault => node.Log.Add($"{fault}");
        bystander = node.LogIn("G4BBB");
    }

    [TestMethod]
    public void ACommandThatFailsAfterAWaitLeavesItsSessionOpen()
    {
        node.Cluster.Commands.Add("Test", new Command("explode", "Fails.", async _ =>
        {
            await Task.Yield();
            throw Bang();
        }));
        var user = node.LogIn("G4AAA");
        Assert.StartsWith("Sorry, explode failed inside the node", user.Run("explode"));
        Assert.AreEqual("alive", user.Run("echo alive"));
        AssertOthersAreServed();
    }

    [TestMethod]
    public void AFaultInADialogueEndsThatSession()
    {
        var user = node.LogIn("G4AAA");
        node.Cluster.Roster.Find("G4AAA")!.Mode = new Faulty();
        user.Run("anything");
        Assert.IsTrue(user.Connection.IsClosed);
        Assert.IsNull(node.Cluster.Roster.Find("G4AAA"));
        AssertOthersAreServed();
    }

    [TestMethod]
    public void AFaultInOneReadersTransportSparesThePosterAndTheOtherReaders()
    {
        var transport = new Faulty { IsBroken = false };
        var reader = node.Cluster.Accept(new Peer(Medium.Radio, "2m") { Call = "G4AAA" }, transport);
        var later = node.LogIn("G4CCC");
        transport.IsBroken = true;
        Assert.AreEqual("K1ABC", Client.CallsIn(bystander.Run("dx 14025 K1ABC")));
        Assert.AreEqual("K1ABC", Client.CallsIn(later.Text()));
        Assert.IsTrue(reader.IsClosed);
        AssertOthersAreServed();
    }

    [TestMethod]
    public void AFaultWhileASessionClosesDoesNotLeaveItListed()
    {
        var user = node.Telnet();
        user.Connection.Closed += _ => throw Bang();
        user.Run("G4AAA");
        node.Sysop.Run("disconnect G4AAA");
        Assert.IsNull(node.Cluster.Roster.Find("G4AAA"));
        AssertOthersAreServed();
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void AFaultOnOneSocketHangsItUpAndTheListenerGoesOn(bool whileAccepting)
    {
        using var acceptor = new Acceptor(world.Loop, new Log(world.Loop, (_, line) => node.Log.Add(line)));
        var listener = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        listener.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        var far = new Peer(Medium.Telnet, "far");
        acceptor.Listen(listener, SocketTransport? (socket) => whileAccepting ? throw Bang() : new SocketTransport(
            socket, world.Loop, transport => node.Cluster.Open(far, transport), (_, _) => throw Bang()));
        for (var call = 0; call < 2; call++)
        {
            using var caller = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            caller.Connect(listener.LocalEndPoint!);
            caller.Send("x"u8);
            Assert.IsTrue(SpinWait.SpinUntil(
                () =>
                {
                    world.Settle();
                    return caller.Poll(0, SelectMode.SelectRead);
                },
                TimeSpan.FromSeconds(30)));
            Assert.AreEqual(0, caller.Available);
        }

        AssertOthersAreServed();
    }

    public void Dispose() => world.Dispose();

    private static InvalidOperationException Bang() => new("bang");

    private void AssertOthersAreServed()
    {
        Assert.IsTrue(node.Log.Exists(line => line.Contains("bang")));
        Assert.AreEqual("alive", bystander.Run("echo alive"));
    }

    private sealed class Faulty : IInputMode, ITransport
    {
        public bool IsBroken { get; set; } = true;

        public string Prompt => "";

        public Task<IReadOnlyList<string>> HandleAsync(string line) => throw Bang();

        public void Wake() => _ = IsBroken ? throw Bang() : 0;
    }
}
