using DxNode.Engine.Bands;
using DxNode.Engine.Commands;
using DxNode.Engine.Geography;
using DxNode.Engine.Logging;
using DxNode.Engine.Propagation.Ionosphere;
using DxNode.Engine.Propagation.Orbits;
using DxNode.Engine.Propagation.Places;
using DxNode.Engine.Propagation.Sky;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots;
using DxNode.Engine.Storage;
using DxNode.Engine.Users;

namespace DxNode.Engine.Propagation;

/// <summary>Builds the commands that say where to point and when. None holds or reads anything until it is asked.</summary>
internal sealed class Forecasts(NodeSettings settings, EventLoop loop, IWorker background, Log log, Database database)
{
    public IEnumerable<Command> Declare(
        Atlas atlas, UserStore users, BandPlan bands, SpotHistory history, SolarReports reports, MessageReader readMessage)
    {
        var places = new Gazetteer(settings, atlas, users);
        var keps = new Keps(new SatelliteTable(database), settings, loop, background, log);
        return
        [
            .. new PlaceCommands(places, loop).Declare(),
            .. new SkyCommands(places, loop, background).Declare(),
            new MufCommand(places, reports, loop).Declare(),
            new OpeningsCommand(places, atlas, bands, history, loop, background).Declare(),
            new SatelliteCommand(keps, places, loop, background).Declare(),
            keps.Declare(readMessage),
        ];
    }
}
