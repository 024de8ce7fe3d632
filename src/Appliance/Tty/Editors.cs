using DxNode.Engine;
using DxNode.Engine.Connections;
using DxNode.Engine.Modules;
using DxNode.Engine.Scheduling;

namespace DxNode.Appliance.Tty;

/// <summary>Makes line editors. The sysop's consoles share one history, which is kept in the data directory.</summary>
internal sealed class Editors(ClusterNode node, Palette palette, IWorker background) : IModule<Configuration>
{
    public const string HistoryFile = "console.history";

    private readonly CommandHistory sysopHistory = new(node.Settings.DataFile(HistoryFile));

    public Task ApplyAsync(Configuration before, Configuration after)
    {
        palette = after.Colours;
        return Task.CompletedTask;
    }

    /// <summary>Serves one session with an editor.</summary>
    /// <param name="serve">Runs the session, and takes its connection from the function that it is given.</param>
    public async Task ServeAsync(
        Peer peer, int columns, bool colour, Func<IDiscipline, Func<ITransport, Connection>, Task> serve)
    {
        var history = peer.IsSysop ? sysopHistory : new CommandHistory();
        var completer = new Completer(node.Commands, node.Roster, node.Network.View);
        var editor = new LineEditor(history, completer, colour ? palette : null, columns, node.Settings.Limits.LineBytes);
        try
        {
            await serve(editor, transport =>
            {
                // Behind a long search the history comes late, and the console does not wait for it.
                _ = history.LoadAsync(background);
                return completer.Connection = node.Accept(peer, transport);
            });
        }
        finally
        {
            await history.SaveAsync(background);
        }
    }
}
