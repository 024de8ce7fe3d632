using DxNode.Engine.Access;
using DxNode.Engine.Bands;
using DxNode.Engine.Commands;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots;

/// <summary>Builds a spot's path through the node, its history, and their commands.</summary>
internal sealed class NodeSpots
{
    public NodeSpots(
        NodeSettings settings, EventLoop loop, Database database, BandPlan bands, Atlas atlas,
        UserStore users, Roster roster, NodeFilters filters, PostingRules posting)
    {
        var formatter = new SpotFormatter(users, atlas);
        History = new SpotHistory(database, settings, loop);
        Broadcasts = new SpotBroadcasts(filters.Book, formatter, loop, settings.Limits);
        var audience = new SpotAudience(roster, filters.Book, formatter, Broadcasts, atlas);
        Pipeline = new SpotPipeline(bands, filters.Barred, History, audience, loop, settings.Network.OldestSpot);
        Finder = new SpotFinder(loop, bands, filters.Language, History);
        ShowDx = new ShowDxCommand(settings.Limits, loop, bands, filters.Language, filters.Book, Finder, formatter);
        Commands =
        [
            new DxCommand(settings, loop, bands, atlas, filters.Barred, filters.Book, Pipeline, posting).Declare(),
            ShowDx.Declare(),
            .. SpotDisplayCommands.Declare(users),
            .. new ModeCommands(users).Declare(),
            .. new WatchCommands(users, atlas).Declare(),
            .. new StatisticsCommands(loop, bands, atlas, History).Declare(),
        ];
    }

    public SpotHistory History { get; }

    public SpotBroadcasts Broadcasts { get; }

    public SpotPipeline Pipeline { get; }

    public SpotFinder Finder { get; }

    public ShowDxCommand ShowDx { get; }

    public IReadOnlyList<Command> Commands { get; }
}
