using DxNode.Engine.Access;
using DxNode.Engine.Commands;
using DxNode.Engine.Filters;
using DxNode.Engine.Modules;
using DxNode.Engine.ReferenceData;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots.Commands;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots;

/// <summary>A spot's path through the node, its history, and their commands.</summary>
internal sealed class NodeSpots : IModule<NodeSettings>
{
    private readonly IReadOnlyList<Command> commands;
    private readonly EventLoop loop;

    public NodeSpots(
        NodeContext context, NodeTables tables, UserStore users, Roster roster, KeptLines kept, NodeFilters filters,
        PostingRules posting, Func<ISpotSink[]> listSinks)
    {
        (var settings, loop, var bands, var atlas) = (context.Settings, context.Loop, tables.Bands, tables.Atlas);
        var formatter = new SpotFormatter(users, atlas);
        History = new SpotHistory(context.Database, settings, loop);
        Recent = new RecentSpots(History, bands, loop);
        Broadcasts = new SpotBroadcasts(filters.Book, formatter, loop, settings.Limits);
        Audience = new SpotAudience(roster, kept, filters.Book, formatter, Broadcasts, atlas, loop);
        Pipeline = new SpotPipeline(context, bands, filters.Barred, History, listSinks);
        Finder = new SpotFinder(loop, bands, filters.Language, History);
        ShowDx = new ShowDxCommand(
            settings.Limits, loop, bands, filters.Language, filters.Book, Finder, Pipeline.Skimmed, formatter);
        commands =
        [
            new DxCommand(settings, loop, bands, atlas, filters.Barred, filters.Book, Pipeline, posting).Declare(),
            ShowDx.Declare(),
            new BandMapCommand(loop, bands, filters.Language, Recent, Pipeline.Skimmed, ShowDx, formatter).Declare(),
            new WhyCommand(Pipeline, Audience, Broadcasts, atlas).Declare(),
            .. SpotDisplayCommands.Declare(users),
            .. new ModeCommands(users).Declare(),
            .. new WatchCommands(users, atlas).Declare(),
            .. new StatisticsCommands(loop, bands, atlas, History).Declare(),
            .. new SourceCommands(loop, bands, filters.Language, History).Declare(),
        ];
    }

    public SpotHistory History { get; }

    public RecentSpots Recent { get; }

    public SpotBroadcasts Broadcasts { get; }

    public SpotAudience Audience { get; }

    public SpotViewers Viewers { get; } = new();

    public SpotPipeline Pipeline { get; }

    public SpotFinder Finder { get; }

    public ShowDxCommand ShowDx { get; }

    public void Declare(CommandTable table) => table.Add("Spots", commands);

    public Task StartAsync()
    {
        loop.Spawn(Recent.RecallAsync);
        return Task.CompletedTask;
    }

    public Task StopAsync()
    {
        History.Stop();
        return Task.CompletedTask;
    }

    public Task ApplyAsync(NodeSettings before, NodeSettings after)
    {
        Broadcasts.Apply(after.Limits);

        // A port may have become terse.
        Audience.Regroup();

        // What set/var has changed stands until the file's own value changes.
        ShowDx.MostShown = after.Limits.SpotsShown == before.Limits.SpotsShown ? ShowDx.MostShown : after.Limits.SpotsShown;
        return Task.CompletedTask;
    }
}
