using DxNode.Engine.Commands;

namespace DxNode.Engine.Modules;

/// <summary>
/// The one shape of a part of the node, in the engine and in the daemon. Its constructor only joins its pieces, so the order
/// in which modules are built does not matter beyond their arguments. Every call comes on the loop.
/// </summary>
internal interface IModule<in TSettings>
{
    /// <summary>Adds its commands. All modules exist by now.</summary>
    void Declare(CommandTable table)
    {
    }

    /// <summary>Those of its files in a data directory that a sysop edits. The directory need not be this node's.</summary>
    /// <param name="warn">Is told of what may be a fault, or is not the sysop's.</param>
    IEnumerable<EditedFile> Files(TSettings settings, Action<string> warn) => [];

    /// <exception cref="Text.RefusalException">The node cannot run as configured.</exception>
    Task StartAsync() => Task.CompletedTask;

    /// <summary>Takes new settings, and leaves alone whatever they do not change.</summary>
    /// <exception cref="Text.RefusalException">It cannot. It is then called again with the two exchanged.</exception>
    Task ApplyAsync(TSettings before, TSettings after) => Task.CompletedTask;

    /// <summary>Removes what it keeps about a user.</summary>
    Task EraseAsync(string call) => Task.CompletedTask;

    /// <summary>Stops what acts in the name of calls that have just got their first password, and keeps it for them.</summary>
    /// <returns>A line for the sysop about each thing.</returns>
    Task<List<string>> SuspendAsync(Func<string, bool> isGuarded) => Task.FromResult<List<string>>([]);

    /// <summary>
    /// Starts nothing new, and ends when its callers are gone. The node waits only a few seconds, and then disposes of the
    /// module if it is <see cref="IDisposable"/>.
    /// </summary>
    Task StopAsync() => Task.CompletedTask;
}
