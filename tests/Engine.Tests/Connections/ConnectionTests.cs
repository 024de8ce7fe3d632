using System.Text;
using DxNode.Engine.Commands;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Connections;

[TestClass]
public sealed class ConnectionTests : NodeTest
{
    [TestMethod]
    [DataRow("\r")]
    [DataRow("\n")]
    [DataRow("\r\n")]
    [DataRow("\n\r")]
    [DataRow("\r\0")]
    public void EachLineEndingEndsOneLineHoweverTheBytesAreSplit(string ending)
    {
        var client = User;
        foreach (var letter in $"echo a{ending}{ending}echo b{ending}")
        {
            client.Send(letter.ToString());
        }

        Assert.AreEqual("a > > b >", string.Join(' ', client.Read().Select(line => line[^1])));
    }

    [TestMethod]
    public void TypeAheadRunsInOrderAndBeforeAHangUp()
    {
        var client = Node.Telnet();
        client.Connection.Receive("G4AAA\nset/name Alan\necho one\nsh/st\n"u8);
        client.Connection.EndInput("hung up");
        World.Settle();
        Assert.MatchesRegex("(?s)Hello G4AAA.*now 'Alan'\none\n.*Name +: Alan", client.Text());
        Assert.IsTrue(client.Connection.IsClosed);
    }

    [TestMethod]
    public void ASpotTypedJustBeforeARadioLinkDropsIsStillPosted()
    {
        var (listener, radio) = (User, Node.CallByRadio("G4RRR"));
        radio.Connection.Receive("dx 14025 K1ABC\r"u8);
        radio.Connection.Lose("disconnected");
        World.Settle();
        Assert.AreEqual("K1ABC", Client.CallsIn(listener.Text()));
        Assert.IsNull(Node.Cluster.Roster.Find("G4RRR"));
    }

    [TestMethod]
    public void TheLinesOfACallerWhoHasGoneRunForTenSeconds()
    {
        var (caller, runs) = (User, 0);
        Node.Cluster.Commands.Add("General", new Command("dawdle", "Takes its time.", _ =>
        {
            runs++;
            return World.Loop.Delay(TimeSpan.FromSeconds(3));
        }));
        caller.Send(string.Concat(Enumerable.Repeat("dawdle\n", 30)));
        caller.Connection.Lose("connection reset");
        World.Advance(60);

        Assert.AreEqual(4, runs);
        Assert.Contains("G4AAA disconnected: connection reset", Node.Log);
    }

    [TestMethod]
    [DataRow(1, 2048)]
    [DataRow(4000, 3)]
    public void TypeAheadIsHeldAsItsBytesAndSoonStopsTheReading(int length, int lines)
    {
        var (caller, gate) = (User, new TaskCompletionSource());
        Node.Cluster.Commands.Add("General", new Command("dawdle", "Takes its time.", _ => gate.Task));
        caller.Run("dawdle");
        var before = Retained.Bytes(caller.Connection);
        caller.Send(Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat(new string('#', length) + "\n", lines))));

        Assert.IsFalse(caller.Connection.WantsInput);
        Assert.IsLessThan(2 * (length + 1) * lines, Retained.Bytes(caller.Connection) - before);
        World.Loop.Post(gate.SetResult);
        World.Settle();
        Assert.IsTrue(caller.Connection.WantsInput);
        Assert.AreEqual(lines + 1, caller.Read().Count(line => line.EndsWith(" dxnode >", StringComparison.Ordinal)));
    }

    [TestMethod]
    public void BackspacesEditAndPiledUpOnesAreKeepAlives()
    {
        User.Send(new string('\b', 5000));
        Assert.AreEqual("grün", User.Run("echo grüß\bx\u007Fn\e[A"));
    }

    [TestMethod]
    public void AnOverlongLineIsRefusedBeforeItEndsAndTheNextOneRuns()
    {
        Assert.HasCount(4091, User.Run("echo " + new string('x', 4091)));
        User.Send("echo " + new string('x', 4092));
        Assert.Contains("over the limit of 4096 bytes", User.Text());
        User.Send(new string('x', 100_000) + "\necho next\n");
        Assert.AreEqual("next", User.Text());
    }

    [TestMethod]
    public void AUserWhoDoesNotReadIsNotReadFromAndLosesNoReply()
    {
        User.IsStalled = true;
        User.Send(string.Concat(Enumerable.Range(0, 500).Select(n => $"echo {n} {new string('x', 200)}\n")));
        Assert.IsFalse(User.Connection.WantsInput);
        User.IsStalled = false;
        Assert.IsTrue(User.Connection.WantsInput);
        CollectionAssert.AreEqual(
            Enumerable.Range(0, 500).ToList(), User.Text().Split('\n').Select(line => int.Parse(line.Split(' ')[0])).ToList());
    }

    [TestMethod]
    public void AFullOutboxDropsItsOldestSpotsAndSaysHowMany()
    {
        Limit(new Limits { OutputBytes = 770 });
        User.IsStalled = true;
        for (var n = 0; n < 25; n++)
        {
            Node.Spot(14000 + n, $"K{n}ABC");
        }

        User.IsStalled = false;
        var text = User.Text();
        Assert.StartsWith("15 spots were skipped", text);
        Assert.AreEqual(string.Join(' ', Enumerable.Range(15, 10).Select(n => $"K{n}ABC")), Client.CallsIn(text));
    }

    [TestMethod]
    public void APeerWhoseUndroppableOutputPassesTheLimitIsClosed()
    {
        Limit(new Limits { OutputBytes = 1000 });
        User.IsStalled = true;
        User.Connection.Send(new string('x', 600));
        World.Settle();
        Assert.IsFalse(User.Connection.IsClosed);
        User.Connection.Send(new string('x', 600));
        World.Settle();
        Assert.Contains("G4AAA disconnected: it does not take its output", Node.Log);
    }
}
