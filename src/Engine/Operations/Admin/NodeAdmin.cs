using DxNode.Engine.Access;
using DxNode.Engine.Commands;
using DxNode.Engine.Modules;
using DxNode.Engine.Users;

namespace DxNode.Engine.Admin;

/// <summary>The sysop's commands that belong to no one subject.</summary>
/// <param name="erase">Has each module remove what it keeps about a call.</param>
/// <param name="shutDown">Asks the daemon to stop.</param>
internal sealed class NodeAdmin(
    NodeContext context, UserStore users, Roster roster, Accounts accounts, NodeSessions sessions, INetworkView network,
    Func<string, Task> erase, Action shutDown) : IModule<NodeSettings>
{
    private readonly SiteCommands site = new(context.Settings, context.Database, context.Log);

    public void Declare(CommandTable table)
    {
        var (settings, loop, background, log, _) = context;
        table.Add("Admin", site.Declare());
        table.Add("Admin", new InspectionCommands(settings, log, roster, sessions.Summary, network).Declare());
        table.Add("Admin", new ProxyCommands(settings, loop, background, users, roster, sessions.Opener).Declare());
        table.Add("Admin", new UserFileCommands(settings, users, accounts, roster, erase).Declare());
        table.Add("Admin", new Command("shutdown", "Disconnects everyone and stops the node.", Shut) { Privilege = 5 });
    }

    public Task ApplyAsync(NodeSettings before, NodeSettings after)
    {
        site.Configure(after.Locator);
        return Task.CompletedTask;
    }

    // In a later turn, so that the answer is queued before the connections close.
    private void Shut(Request request)
    {
        request.Reply(request.Text.Length == 0 ? $"{context.Settings.Call} is stopping" : throw request.Misuse());
        context.Loop.Post(shutDown);
    }
}
