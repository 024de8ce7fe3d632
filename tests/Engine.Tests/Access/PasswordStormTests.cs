using System.Net;
using DxNode.Engine.Access;
using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Access;

/// <summary>The workers hash only when told to, so a test sees who has to wait for whom.</summary>
[TestClass]
public sealed class PasswordStormTests : NodeTest
{
    private const string Secret = "example-only";
    private const int Home = 99;

    private readonly HeldWorker main = new();
    private readonly HeldWorker spare = new();
    private readonly Passwords passwords;
    private readonly Client sysop;

    public PasswordStormTests()
    {
        var node = World.AddNode();
        sysop = node.Sysop;
        sysop.Run($"set/password G4VIC {Secret}");
        sysop.Run($"set/password G4ABC {Secret}");
        passwords = new(node.Cluster.Access.Accounts, new(), World.Loop, main, new Log(World.Loop, (_, _) => { }))
        {
            Spare = spare,
        };
    }

    [TestMethod]
    public void ANewcomerWaitsForNoGuessEvenAtTheStartOfAStorm()
    {
        Storm(30);
        var login = Give(Home, "G4ABC", Secret);
        Hash(spare);
        Assert.AreEqual(PasswordVerdict.Right, VerdictOf(login));
    }

    [TestMethod]
    public void NorDoesTheOwnerOfTheCallThatIsGuessedAt()
    {
        Give(Home, "G4VIC", Secret);
        Hash(main);
        Storm(30);
        Hash(main, 5);
        var login = Give(Home, "G4VIC-2", Secret);
        Hash(spare);
        Assert.AreEqual(PasswordVerdict.Right, VerdictOf(login));
    }

    [TestMethod]
    public void AFullQueueTurnsGuessersAwayAndNotOthers()
    {
        var guesses = Storm(500);
        var login = Give(Home, "G4ABC", Secret);
        Hash(spare);
        World.Advance(3);
        Assert.AreEqual(PasswordVerdict.Right, VerdictOf(login));
        Assert.AreEqual(300, guesses.Count(guess => VerdictOf(guess) == PasswordVerdict.NotNow));
    }

    [TestMethod]
    public void ManyConnectionsAtOnceGetNoMoreGuesses()
    {
        var guesses = Storm(100);
        Hash(main, 50);
        World.Advance(3);
        Assert.AreEqual(50, guesses.Count(guess => VerdictOf(guess) == PasswordVerdict.Wrong));
        Assert.AreEqual(50, guesses.Count(guess => VerdictOf(guess) == PasswordVerdict.NotNow));
        Assert.IsEmpty(spare.Jobs);
    }

    [TestMethod]
    public void APasswordThatIsChangedWhileItWaitsLetsNobodyIn()
    {
        var login = Give(Home, "G4ABC", Secret);
        sysop.Run("set/password G4ABC another-one");
        Hash(main);
        World.Advance(3);
        Assert.AreEqual(PasswordVerdict.NotNow, VerdictOf(login));
    }

    private static PasswordVerdict? VerdictOf(Task<PasswordVerdict> check) => check.IsCompleted ? check.Result : null;

    private List<Task<PasswordVerdict>> Storm(int guesses) =>
        [.. Enumerable.Range(0, guesses).Select(guess => Give(guess % 10, "G4VIC", "wrong"))];

    private Task<PasswordVerdict> Give(int host, string call, string password)
    {
        var peer = new Peer(Medium.Telnet, "far") { Address = IPAddress.Parse($"192.0.2.{host}") };
        Task<PasswordVerdict>? check = null;
        World.Loop.Post(() => check = passwords.CheckAsync(peer, call, password));
        World.Settle();
        return check!;
    }

    private void Hash(HeldWorker worker, int count = 1)
    {
        for (; count > 0; count--)
        {
            worker.Jobs.Dequeue()();
            World.Settle();
        }
    }

    private sealed class HeldWorker : IWorker
    {
        public Queue<Action> Jobs { get; } = new();

        public void Post(Action job) => Jobs.Enqueue(job);
    }
}
