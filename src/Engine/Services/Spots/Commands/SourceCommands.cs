using DxNode.Engine.Bands;
using DxNode.Engine.Commands;
using DxNode.Engine.Filters;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots.Commands;

/// <summary>For the sysop who is after forged spots: where they came from, and removing them.</summary>
internal sealed class SourceCommands(EventLoop loop, BandPlan bands, FilterLanguage language, SpotHistory history)
{
    private const int MostListed = 1000;
    private const int MostRemoved = 100_000;

    public IEnumerable<Command> Declare() =>
    [
        new("show/sources [<option> ...]", "Lists stored spots with their first node, link and address.", ShowAsync)
        {
            Privilege = DetailTerms.SeesAddresses,
            Help = """
                It takes the options of show/dx, among them origin GB7ABC, channel GB7FED
                for the link, and ip 192.0.2.7 or ip 192.0.2.0/24. An address is kept for
                address_days, 7 unless the configuration says; a PC11 has none.
                """,
        },
        new("delete/spots <option> ...", "Removes spots from the history.", DeleteAsync)
        {
            Privilege = Privileges.HighestRemote,
            Help = $"""
                It takes the options of show/sources; try them there first. With a number it
                removes so many, newest first, and with none all that match, unless they
                are over {MostListed}. Example: delete/spots ip 198.51.100.99 day 0-1
                """,
        },
    ];

    private static string Row(params string[] cells) =>
        $"{cells[0],9} {cells[1],-11} {cells[2],-12} {cells[3],-10} {cells[4],-9} {cells[5],-9} {cells[6],-15} {cells[7]}"
            .TrimEnd();

    private SpotQuery Read(Request request) =>
        new SpotQuery(request.Text, language, bands.Table, loop.UtcNow.Date, request.Sender.Privilege) is
        { IsOfSkimmers: false, UsesOwnFilter: false } query
            ? query
            : throw request.Misuse("The options rbn and filter are only for show/dx");

    private async Task<List<T>> FindAsync<T>(Request request, SpotQuery query, int most, Func<long, IStoredSpot, T> take)
    {
        var (found, skip) = (new List<T>(), query.Skip);
        await history.VisitRowsAsync(
            query.Condition,
            query.Period,
            (id, spot) =>
            {
                found.AddRange(skip-- > 0 ? [] : [take(id, spot)]);
                return found.Count < most;
            },
            request.IsAbandoned);
        return found;
    }

    private async Task ShowAsync(Request request)
    {
        var query = Read(request);
        var spots = await FindAsync(request, query, Math.Min(query.Count, MostListed), (_, spot) => spot.Materialize());
        request.Reply(spots.Count == 0
            ? "No stored spot matches"
            : Row("kHz", "DX", "Time", "Spotter", "Origin", "Link", "Address", "Comment"));
        request.Reply(spots.Select(spot => Row(
            $"{spot.Frequency}", spot.Dx.Call, $"{ClusterTime.Date(spot.Time)[..6]} {ClusterTime.Time(spot.Time)}",
            spot.Spotter.Call, spot.Origin, spot.Channel, spot.Address?.ToString() ?? "-", spot.Comment)));
        request.Reply(spots.Count == MostListed && query.Count > MostListed ? [$"The limit is {MostListed} at a time"] : []);
        query.NotesFor(request.Sender).ToList().ForEach(request.Say);
    }

    private async Task DeleteAsync(Request request)
    {
        var query = Read(request);
        if (query is { CountGiven: null } && query.Condition == Condition.Always && query.Period == Period.Always)
        {
            throw request.Misuse();
        }

        if (query.IsAmbiguous)
        {
            throw new RefusalException("Nothing is removed: a word can mean two things. Put call, on, mode or info before it");
        }

        if (query.CountGiven > MostRemoved)
        {
            throw new RefusalException($"Nothing is removed: the limit is {MostRemoved} spots at a time");
        }

        var ids = await FindAsync(request, query, query.CountGiven ?? MostListed + 1, (id, _) => id);
        if (query.CountGiven is null && ids.Count > MostListed)
        {
            throw new RefusalException(
                $"Nothing is removed: over {MostListed} spots match. If you mean them, add how many may go, up to {MostRemoved}");
        }

        await history.RemoveAsync(ids.ToHashSet());
        request.Reply($"{Plural.Of(ids.Count, "spot")} removed");
        if (ids.Count == 0)
        {
            query.NotesFor(request.Sender).ToList().ForEach(request.Say);
        }
    }
}
