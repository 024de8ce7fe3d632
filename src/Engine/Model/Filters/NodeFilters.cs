using DxNode.Engine.Bands;
using DxNode.Engine.Commands;
using DxNode.Engine.Geography;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;

namespace DxNode.Engine.Filters;

/// <summary>Builds the filters and the barred lists.</summary>
internal sealed class NodeFilters
{
    private readonly NodeSettings settings;

    public NodeFilters(NodeSettings settings, Database database, BandPlan bands, Atlas atlas)
    {
        this.settings = settings;
        Language = new FilterLanguage(bands, atlas, settings.Limits);
        Book = new FilterBook(database, Language, settings.Limits);
        Barred = new BarredLists(database);
        OtherOwners = [.. settings.Network.Feeds.Select(feed => feed.Name)];
    }

    public FilterLanguage Language { get; }

    public FilterBook Book { get; }

    public BarredLists Barred { get; }

    /// <summary>The names that may own a filter and are no call: feeds and ports.</summary>
    public List<string> OtherOwners { get; }

    public IEnumerable<Command> Declare(CommandTable table, IWorker background) =>
    [
        .. new FilterCommands(Book, Language, table, OtherOwners).Declare(),
        .. new BarredCommands(Barred, settings, background).Declare(),
    ];
}
