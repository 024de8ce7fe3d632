using DxNode.Appliance.Console;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Cli.Doctor;

/// <summary>A node that is running knows more of its devices and links than can be found out beside it.</summary>
internal sealed class RunningNode(string directory)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    /// <summary>Null if no node runs on the directory.</summary>
    /// <exception cref="TimeoutException">One runs but does not answer.</exception>
    public static RunningNode? Find(string directory) =>
        new RunningNode(directory) is var node && node.Ask("show/version").Count > 0 ? node : null;

    /// <summary>The reply, or nothing if the command fails.</summary>
    /// <exception cref="TimeoutException">The node does not answer.</exception>
    public IReadOnlyList<string> Ask(string command) => Task.Run(() =>
    {
        using var reply = new StringWriter();
        try
        {
            ConsoleClient.Run(directory, [command], reply);
            return reply.ToString().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        }
        catch (RefusalException)
        {
            return [];
        }
    }).WaitAsync(Patience).GetAwaiter().GetResult();
}
