using DxNode.Engine.Bands;
using DxNode.Engine.Commands;
using DxNode.Engine.Geography;
using DxNode.Engine.Modules;

namespace DxNode.Engine.ReferenceData;

/// <summary>The band plan and the country file.</summary>
internal sealed class NodeTables(NodeContext context) : IModule<NodeSettings>
{
    public BandPlan Bands { get; } = new(context.LoadOr(BandTable.Load, () => BandTable.BuiltIn));

    public Atlas Atlas { get; } =
        new(context.LoadOr(CountryFiles.Load, () => CountryFiles.BuiltIn), new UsCallTable(context.Database));

    public void Declare(CommandTable table)
    {
        table.Add("Tables", new BandCommands(Bands, context.Settings, context.Background).Declare());
        table.Add("Tables", new GeographyCommands(Atlas, context.Settings, context.Background).Declare());
    }

    public IEnumerable<EditedFile> Files(NodeSettings settings, Action<string> warn) =>
    [
        new(() => BandTable.Load(settings.DataDirectory).Summary, "load/bands"),
        new(() => CountryFiles.Load(settings.DataDirectory).Summary, "load/prefixes"),
    ];
}
