using DxNode.Engine.Commands;
using DxNode.Engine.Files;
using DxNode.Engine.Modules;
using DxNode.Engine.Network.Dialling;
using DxNode.Engine.Users;

namespace DxNode.Engine.LinKt;

/// <summary>The file area, and what LinKT adds to it: station texts and a BBS's list of messages.</summary>
internal sealed class NodeFiles(NodeContext context, Wording wording, Outbound outbound) : IModule<NodeSettings>
{
    public StationTexts Texts { get; } = new(context.Settings, wording, context.Log);

    public void Declare(CommandTable table)
    {
        var (settings, loop, background, _, _) = context;
        var area = new FileArea(settings);
        table.Add("Files", new FileCommands(area, background).Declare());
        table.Add("Files", new RemoteTextCommands(settings, Texts, area, background).Declare());
        table.Add("Files", new BoxCheckCommand(loop, Texts, outbound).Declare());
    }

    public IEnumerable<EditedFile> Files(NodeSettings settings, Action<string> warn) =>
        EditedFile.CheckedBy(StationTexts.Checks(settings.DataDirectory));
}
