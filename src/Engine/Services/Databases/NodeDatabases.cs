using DxNode.Engine.Commands;
using DxNode.Engine.Modules;

namespace DxNode.Engine.Databases;

/// <summary>The keyword databases, this node's and other nodes'.</summary>
/// <param name="remote">The network, which answers from the enquiries and so is built only later.</param>
internal sealed class NodeDatabases(NodeContext context, Dispatcher dispatcher, Func<IRemoteDatabases> remote)
    : IModule<NodeSettings>
{
    private readonly DatabaseStore store = new(context.Database);

    public Enquiries Enquiries => field ??= new(context.Settings, store, dispatcher);

    public EnquiryCommands Commands => field ??= new(context.Loop, store, Enquiries, remote());

    public void Declare(CommandTable table)
    {
        table.Add("Databases", Commands.Declare());
        table.Add("Databases", new UpkeepCommands(context.Settings, context.Loop, context.Background, store, table).Declare());
    }
}
