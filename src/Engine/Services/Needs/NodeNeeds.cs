using DxNode.Engine.Commands;
using DxNode.Engine.Geography;
using DxNode.Engine.Modules;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Needs;

/// <summary>What users have worked, from their logs and by hand.</summary>
internal sealed class NodeNeeds : IModule<NodeSettings>
{
    private readonly Atlas atlas;

    public NodeNeeds(NodeContext context, Atlas atlas, Roster roster)
    {
        this.atlas = atlas;
        Store = new WorkedStore(context.Database);
        Import = new LogImport(context, atlas, Store);
        Store.Changed += (holder, worked) => roster.Sessions.Where(session => Callsign.WithoutSsid(session.Call) == holder)
            .ToList().ForEach(session => session.Worked = worked);
    }

    public WorkedStore Store { get; }

    public LogImport Import { get; }

    public void Declare(CommandTable table)
    {
        table.Add("Spots", [.. new NeedCommands(Store, atlas).Declare(), Import.Declare()]);
        table.Add(NeedCommands.Topic);
    }

    // The record belongs to the licence, so it outlives the erasing of one SSID.
    public Task EraseAsync(string call) => call == Callsign.WithoutSsid(call) ? Store.EraseAsync(call) : Task.CompletedTask;
}
