using System.Text.Json;
using DxNode.Appliance.Web.Http;
using DxNode.Engine.Bands;
using DxNode.Engine.Spots;
using Microsoft.AspNetCore.Http;

namespace DxNode.Appliance.Web.Spots;

/// <summary><c>/api/spots</c> and <c>/api/bands</c>.</summary>
internal sealed class SpotApi(SpotFinder finder, Selections selections, SpotJson spotJson)
{
    private const int MostSpots = 1000;

    // Searches of the disk take turns with those of show/dx, so strangers get only a few places, and only for so long.
    private const int MostSearches = 3;
    private static readonly TimeSpan SearchTime = TimeSpan.FromSeconds(20);

    private int searches;

    public async Task FindAsync(Visit visit)
    {
        visit.Expect("filter", "search", "since", "until", "limit", "skip");
        var (limit, skip) = (visit.Number("limit", 50, 1, MostSpots), visit.Number("skip", 0, 0, 1_000_000));
        var selection = selections.Filter(visit).And(selections.Search(visit));
        var (from, until) = selection.Period;
        from = visit.Time("since") is { } since && since > from ? since : from;
        until = visit.Time("until") is { } end && end < until ? end : until;
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(visit.Context.RequestAborted);

        // Asked only before each turn at the disk, so a search that memory answers is never refused.
        var (isFull, isRefused) = (searches >= MostSearches, false);
        var search = finder.FindAsync(
            selection with { Period = new(from, until) }, skip, limit, () =>
                (isRefused = isFull) || patience.IsCancellationRequested);
        var spots = await (search.IsCompleted && !isRefused ? search : AwaitDiskAsync(search, patience));
        await visit.AnswerAsync(json =>
        {
            json.WriteList("spots", spots, spot => spotJson.Write(json, spot));
            json.WriteBoolean("timed_out", patience.IsCancellationRequested && spots.Count < limit);
            json.WriteString("note", selection.Note);
        });
    }

    public Task BandsAsync(Visit visit) => visit.AnswerAsync(json => json.WriteList("bands", finder.Bands.Bands, band =>
    {
        json.WriteString("name", band.Name);
        json.WriteList("ranges", band.Ranges, range => Write(json, range));
    }));

    private static void Write(Utf8JsonWriter json, FrequencyRange range)
    {
        json.WriteNumber("low", range.Low.Hertz / 1000.0);
        json.WriteNumber("high", range.High.Hertz / 1000.0);
    }

    private async Task<List<Spot>> AwaitDiskAsync(Task<List<Spot>> search, CancellationTokenSource patience)
    {
        if (searches >= MostSearches)
        {
            patience.Cancel();
            throw new HttpRefusal(
                StatusCodes.Status503ServiceUnavailable,
                $"The node is at its limit of {MostSearches} searches; try again shortly");
        }

        searches++;
        try
        {
            patience.CancelAfter(SearchTime);
            return await search;
        }
        finally
        {
            searches--;
        }
    }
}
