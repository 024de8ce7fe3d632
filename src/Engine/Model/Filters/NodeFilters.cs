using DxNode.Engine.Bands;
using DxNode.Engine.Commands;
using DxNode.Engine.Geography;
using DxNode.Engine.Modules;

namespace DxNode.Engine.Filters;

/// <summary>The filters and the barred lists.</summary>
internal sealed class NodeFilters : IModule<NodeSettings>
{
    private readonly NodeContext context;

    public NodeFilters(NodeContext context, BandPlan bands, Atlas atlas)
    {
        this.context = context;
        Language = new FilterLanguage(bands, atlas, context.Settings.Limits);
        Book = new FilterBook(context.Database, Language, context.Settings.Limits);
        Barred = new BarredLists(context.Database);
    }

    public FilterLanguage Language { get; }

    public FilterBook Book { get; }

    public BarredLists Barred { get; }

    /// <summary>The names that may own a filter and are neither a call nor a feed: the radio ports.</summary>
    public HashSet<string> OtherOwners { get; } = [];

    public void Declare(CommandTable table)
    {
        IEnumerable<string> Owners() => context.Settings.Network.Feeds.Select(feed => feed.Name).Concat(OtherOwners);
        table.Add("Filters", new FilterCommands(Book, Language, table, Owners).Declare());
        table.Add("Filters", new BarredCommands(Barred, context.Settings, context.Background).Declare());
        table.Add(FilterCommands.Topic);
    }

    public IEnumerable<EditedFile> Files(NodeSettings settings, Action<string> warn) => BarredCommands.Files(settings);

    public Task ApplyAsync(NodeSettings before, NodeSettings after)
    {
        Book.Limits = Language.Limits = after.Limits;
        return Task.CompletedTask;
    }

    public Task EraseAsync(string call) => Book.EraseAsync(call);
}
