using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;

namespace DxNode.Appliance.Tests;

[TestClass]
public sealed class CommandReferenceTests
{
    [TestMethod]
    public void TheManualHasTodaysCommands()
    {
        using var directory = new ScratchDirectory();
        var loop = new EventLoop(TimeProvider.System);
        using var daemon = new Daemon(
            Configuration.Load(null, directory.Path), loop, new Workers(loop, loop), new Log(loop, (_, _) => { }));
        var current = CommandReference.Markdown(daemon.Node.Commands);
        File.WriteAllText(Path.Combine(Repository.Root, "artifacts", "commands.md"), current);
        Assert.IsTrue(
            current == File.ReadAllText(Path.Combine(Repository.Root, "docs", "commands.md")),
            "The reference is out of date. Run: cp artifacts/commands.md docs/");
    }
}
