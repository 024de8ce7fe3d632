using DxNode.Engine.Commands;
using DxNode.Engine.Modules;

namespace DxNode.Engine.Timekeeping;

/// <summary>Looking after the clock.</summary>
/// <param name="alarm">Tells the sysops who are on.</param>
internal sealed class NodeClock(NodeContext context, Action<string> alarm, Func<string, bool> isPartner)
    : IModule<NodeSettings>, IDisposable
{
    public ClockKeeper Keeper { get; } = new(context.Settings, context.Database, context.Loop, context.Log, alarm);

    public void Declare(CommandTable table) =>
        table.Add("Admin", new ClockCommands(context.Settings, context.Loop.Clock, Keeper, isPartner).Declare());

    public void Dispose() => Keeper.Dispose();
}
