using DxNode.Engine.Commands;
using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Tests.Users;

[TestClass]
public sealed class TextEntryTests : NodeTest
{
    private string? saved;
    private bool refuses;

    [TestInitialize]
    public void StartTyping()
    {
        Node.Cluster.Commands.Add("General", [new Command("jot", "Takes a text.", Begin)]);
        User.Run("jot");
    }

    [TestMethod]
    public void KeepsIndentAndBlankLinesAndRunsCommands()
    {
        User.Send("  one\r\n\r\n /two\r\n");
        Assert.IsEmpty(User.Read());
        Assert.AreEqual("hidden", User.Run("/echo hidden"));
        Assert.AreEqual("Shown", User.Run("//echo Shown"));
        Assert.Contains("End the text", User.Run("/jot"));
        Assert.Contains("End the text", User.Run("/talk G4AAA"));
        Assert.AreEqual("saved", User.Run("/EXIT"));
        Assert.AreEqual("  one|| /two|Shown", saved);
    }

    [TestMethod]
    public void HoldsBackTheLastTwentyBroadcasts()
    {
        Enumerable.Range(10, 25).ToList().ForEach(n => Node.Spot(14000 + n, $"K{n}AA"));
        Assert.IsEmpty(User.Read());
        Assert.AreEqual(string.Join(' ', Enumerable.Range(15, 20).Select(n => $"K{n}AA")), Client.CallsIn(User.Run("/abort")));
        Assert.IsNull(saved);
    }

    [TestMethod]
    public void WhatIsNotHeldBackIsCounted()
    {
        Enumerable.Range(10, 25).ToList().ForEach(n => Node.Spot(14000 + n, $"K{n}AA"));
        Assert.Contains("skipped while you typed: 5", User.Run("/abort"));
    }

    [TestMethod]
    public void OnASlowLinkSpotsGrowOldWhileTheyAreHeldBack()
    {
        var radio = Node.CallByRadio("G4RAD");
        radio.Run("jot");
        Node.Spot(14025, "K1OLD");
        World.Advance(60);
        Node.Spot(14030, "K2NEW");
        Assert.IsEmpty(radio.Read());

        var answer = radio.Run("/abort");
        Assert.AreEqual("K2NEW", Client.CallsIn(answer));
        Assert.Contains("skipped while you typed: 1", answer);
    }

    [TestMethod]
    public void ATextOverTheLimitIsRefusedAndItsRestIsNotRun()
    {
        Assert.Contains("limit of 100 bytes", User.Run(new string('x', 100)));
        Assert.AreEqual("", User.Run("bye"));
        Assert.Contains("Nothing is saved", User.Run("/ex"));
        Assert.IsNull(saved);
    }

    [TestMethod]
    public void ARefusedSaveKeepsTheText()
    {
        refuses = true;
        Assert.StartsWith("disk full", User.Run("text\r\n/ex"));
        refuses = false;
        User.Run("/ex");
        Assert.AreEqual("text", saved);
    }

    private void Begin(Request request) => TextEntry.Begin(request.Session(), 100, lines =>
    {
        saved = refuses ? throw new RefusalException("disk full") : string.Join('|', lines);
        return Task.FromResult<IReadOnlyList<string>>(["saved"]);
    });
}
