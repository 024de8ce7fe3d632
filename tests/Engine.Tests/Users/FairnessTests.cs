using System.Text;
using DxNode.Engine.Commands;
using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Tests.Safekeeping;

namespace DxNode.Engine.Tests.Users;

/// <summary>What one user does must not cost the others their time, their memory or their session.</summary>
[TestClass]
public sealed class FairnessTests : StoreTest
{
    [TestMethod]
    public void OneLineOfCommandsCannotPileUpRepliesPastTheOutputLimit()
    {
        var runs = 0;
        Node.Cluster.Commands.Add("General", new Command("bulk", "Says much.", request =>
        {
            runs++;
            request.Reply(Enumerable.Repeat(new string('x', 1000), 400));
        }));
        var text = User.Run(string.Join(@"\n", Enumerable.Repeat("bulk", 20))) + User.Run("") + User.Run("");
        Assert.AreEqual(3, runs);
        Assert.EndsWith("the rest of that line is ignored", text);
    }

    [TestMethod]
    public void EachWordOfAPlainPatternCountsAsAnItem()
    {
        static string Words(int count) => string.Join('|', Enumerable.Repeat("zq", count));

        Assert.EndsWith("not found", User.Run($"show/dx info {{{Words(400)}}}"));
        Assert.Contains("at most 400 items", User.Run($"accept/spots info {{{Words(401)}}}"));

        // An earlier release took such a line, and it must go on filtering.
        Node.Restart(() => Query($"INSERT INTO filter_lines VALUES ('G4OLD', 'spots', 0, 1, 1, 'info {{{Words(401)}}}')"));
        var user = Node.LogIn("G4OLD");
        Node.Spot(14025, "K1ABC", comment: "up");
        Node.Spot(14025, "K2ABC", comment: "zq");
        Assert.AreEqual("K2ABC", Client.CallsIn(user.Text()));
    }

    [TestMethod]
    public void ASearchWithManyTermsLetsOthersInBetween()
    {
        for (var number = 0; number < 500; number++)
        {
            Node.Spot(14025, $"K{number}ABC");
        }

        var (searcher, other) = (Node.LogIn("G4BBB"), Node.LogIn("G4CCC"));
        var terms = string.Join(',', Enumerable.Range(0, 300).Select(number => $"*Q{number}"));
        string? heardBefore = null;
        Node.Cluster.Commands.Add("General", new Command("peek", "Looks.", _ => heardBefore = searcher.Text()));
        searcher.Connection.Receive(Encoding.ASCII.GetBytes($"show/dx call {terms}\n"));
        other.Run("peek");
        Assert.AreEqual("", heardBefore);
        Assert.EndsWith("not found", searcher.Text());
    }

    [TestMethod]
    public void SlowSpoofsNeitherEndASessionNorLeaveItScripted()
    {
        Queue<TaskCompletionSource> running = new();
        Node.Cluster.Commands.Add("General", new Command("dawdle", "Waits.", _ =>
        {
            running.Enqueue(new());
            return running.Last().Task;
        }));
        User.Run("set/startup");
        Node.Sysop.Run("spoof G4AAA dawdle");
        Node.Connect(Node.Sysop.Connection.Peer).Run("spoof G4AAA dawdle");
        Assert.AreEqual("Aborted: nothing is saved", User.Run("/abort"));

        Assert.HasCount(2, running);
        while (running.TryDequeue(out var command))
        {
            command.SetResult();
            World.Settle();
        }

        User.Run("bye");
        Assert.Contains("G4AAA disconnected: said bye", Node.Log);
    }

    [TestMethod]
    public void PastTheLimitOnlyASavedSettingMakesARecord()
    {
        Limit(new() { UserRecords = 1 });
        Node.Cluster.Users.UpdateLater("G4NIL", unchanged => unchanged);
        Node.LogIn("G4ONE");
        Node.LogIn("G4TWO");
        Node.Cluster.Users.UpdateLater("DL1FAR", user => user with { Name = "Hans" });
        Node.Cluster.Users.UpdateLater("G4ONE", user => user with { Name = "Ann" });
        Node.LogIn("G4SET").Run("set/name Sam");
        var stored = Node.Cluster.Users.ListAsync("*", 10);
        World.Settle();
        Assert.AreEqual("G4ONE Ann, G4SET Sam", string.Join(", ", stored.Result.Select(user => $"{user.Call} {user.Name}")));
        Assert.IsNotNull(stored.Result[1].LastLogin);
    }
}
