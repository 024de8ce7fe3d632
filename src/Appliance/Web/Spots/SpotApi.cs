using System.Globalization;
using System.Text.Json;
using DxNode.Appliance.Web.Http;
using DxNode.Appliance.Web.Users;
using DxNode.Engine.Bands;
using DxNode.Engine.Spots;
using DxNode.Engine.Text;
using Microsoft.AspNetCore.Http;

namespace DxNode.Appliance.Web.Spots;

/// <summary><c>/api/spots</c> and <c>/api/bands</c>.</summary>
internal sealed class SpotApi(SpotFinder finder, Selections selections, Logins logins, SpotJson spotJson)
{
    private const int MostSpots = 1000;

    // Searches of the disk take turns with those of show/dx, so strangers get only a few places, and only for so long.
    private const int MostSearches = 3;
    private static readonly TimeSpan SearchTime = TimeSpan.FromSeconds(20);

    private int searches;

    public async Task FindAsync(Visit visit)
    {
        visit.Expect("filter", "search", "since", "until", "limit", "skip", "cursor");
        var (limit, skip) = (visit.Number("limit", 50, 1, MostSpots), visit.Number("skip", 0, 0, 1_000_000));
        var (cursor, reader) = (CursorOf(visit), await logins.ReaderOfAsync(visit));
        var selection = reader.Bind(selections.Filter(visit).And(selections.Search(visit)));
        var (from, until) = selection.Period;
        from = visit.Time("since") is { } since && since > from ? since : from;
        until = visit.Time("until") is { } end && end < until ? end : until;
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(visit.Context.RequestAborted);

        // Asked only before each turn at the disk, so a search that memory answers is never refused.
        var (isFull, isRefused) = (searches >= MostSearches, false);
        var search = SearchAsync(
            selection with { Period = new(from, until) }, cursor, skip, limit, () =>
                (isRefused = isFull) || patience.IsCancellationRequested);
        var (spots, last) = await (search.IsCompleted && !isRefused ? search : AwaitDiskAsync(search, patience));
        var timedOut = patience.IsCancellationRequested && spots.Count < limit;
        await visit.AnswerAsync(json =>
        {
            json.WriteList("spots", spots, spot => spotJson.Write(json, spot, reader.NeedOf(spot)));
            json.WriteBoolean("timed_out", timedOut);
            json.WriteString("note", selection.Note);
            if (cursor is not null)
            {
                json.WriteString("next", spots.Count == limit || timedOut ? $"{last}" : null);
            }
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

    private static long? CursorOf(Visit visit) => visit.Text("cursor") switch
    {
        "" => null,
        _ when visit.Text("skip").Length > 0 => throw new RefusalException("Give cursor or skip, not both"),
        "start" => long.MaxValue,
        var text => long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var id)
            ? id
            : throw new RefusalException("cursor must be start, or the next of an earlier answer"),
    };

    /// <returns>The spots, and the cursor after them.</returns>
    private async Task<(List<Spot>, long?)> SearchAsync(
        SpotSelection selection, long? cursor, int skip, int limit, Func<bool> abandoned)
    {
        if (cursor is not { } before)
        {
            return (await finder.FindAsync(selection, skip, limit, abandoned), null);
        }

        // Pages are cut by the order of arrival, which nothing shifts. Within one, a spot that came late stands by its time.
        var found = await finder.FindBeforeAsync(selection, before, limit, abandoned);
        var spots = found.Select(row => row.Spot).OrderByDescending(spot => spot.Time);
        return ([.. spots], found is [.., var last] ? last.Id : before);
    }

    private async Task<T> AwaitDiskAsync<T>(Task<T> search, CancellationTokenSource patience)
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
