using DxNode.Appliance.Tty;
using DxNode.Engine.Scheduling;

namespace DxNode.Appliance.Tests.Tty;

[TestClass]
public sealed class CommandHistoryTests
{
    [TestMethod]
    public void ASessionThatEndsBeforeTheHistoryHasComeKeepsItWithinTheLimit()
    {
        using var directory = new ScratchDirectory();
        var older = Enumerable.Range(0, 500).Select(number => $"show/dx {number}").ToList();
        var path = directory.Write("history", string.Join('\n', older));
        var (history, loop) = (new CommandHistory(path), new EventLoop(TimeProvider.System));
        loop.Spawn(() =>
        {
            _ = history.LoadAsync(loop);
            history.Add("who");
            return history.SaveAsync(loop);
        });
        loop.RunUntilIdle();
        CollectionAssert.AreEqual(older.Skip(1).Append("who").ToList(), File.ReadAllLines(path));
    }
}
