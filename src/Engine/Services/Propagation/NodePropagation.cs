using DxNode.Engine.Commands;
using DxNode.Engine.Modules;
using DxNode.Engine.Propagation.Ionosphere;
using DxNode.Engine.Propagation.Orbits;
using DxNode.Engine.Propagation.Places;
using DxNode.Engine.Propagation.Sky;
using DxNode.Engine.ReferenceData;
using DxNode.Engine.Spots;
using DxNode.Engine.Users;

namespace DxNode.Engine.Propagation;

/// <summary>Solar reports, and the commands that say where to point and when. Those read nothing until they are asked.</summary>
internal sealed class NodePropagation(
    NodeContext context, NodeTables tables, UserStore users, SolarReports reports, SpotHistory history, MessageReader readMessage)
    : IModule<NodeSettings>
{
    public void Declare(CommandTable table)
    {
        var (settings, loop, background, log, database) = context;
        var places = new Gazetteer(settings, tables.Atlas, users);
        var keps = new Keps(new SatelliteTable(database), settings, loop, background, log);
        table.Add(
            "Propagation",
            [
                .. new SolarCommands(settings, loop, tables.Atlas, users, reports).Declare(),
                .. new PlaceCommands(places, loop).Declare(),
                .. new SkyCommands(places, loop, background).Declare(),
                new MufCommand(places, reports, loop).Declare(),
                new OpeningsCommand(places, tables.Atlas, tables.Bands, history, loop, background).Declare(),
                new SatelliteCommand(keps, places, loop, background).Declare(),
                keps.Declare(readMessage),
            ]);
    }

    public IEnumerable<EditedFile> Files(NodeSettings settings, Action<string> warn) =>
        Keps.Checks(settings.DataDirectory, context.Loop.UtcNow).Select(check => new EditedFile(check, "load/keps"));
}
