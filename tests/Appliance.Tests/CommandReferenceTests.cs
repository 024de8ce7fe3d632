using DxNode.Engine.Commands;

namespace DxNode.Appliance.Tests;

[TestClass]
public sealed class CommandReferenceTests
{
    [TestMethod]
    public void TheManualHasTodaysCommands()
    {
        using var daemon = Daemon.Unattached();
        var current = CommandReference.Markdown(daemon.Node.Commands);
        File.WriteAllText(Path.Combine(Repository.Root, "artifacts", "commands.md"), current);
        Assert.IsTrue(
            current == File.ReadAllText(Path.Combine(Repository.Root, "docs", "commands.md")),
            "The reference is out of date. Run: cp artifacts/commands.md docs/");
    }
}
