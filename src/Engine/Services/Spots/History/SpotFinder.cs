using DxNode.Engine.Bands;
using DxNode.Engine.Filters;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Spots;

/// <summary>The spots that an expression asks for.</summary>
public sealed record SpotSelection(Condition Condition, Period Period)
{
    public static SpotSelection All { get; } = new(Condition.Always, Period.Always);

    /// <summary>How many regular expressions it has.</summary>
    public int Patterns { get; init; }

    /// <summary>Why it may match less than its writer expects.</summary>
    public string? Note { get; init; }

    public SpotSelection And(SpotSelection search) =>
        new(new AllOf([Condition, search.Condition]), search.Period) { Note = Note ?? search.Note };
}

/// <summary>Selects and finds spots for a reader who has no session, such as a web page.</summary>
public sealed class SpotFinder(EventLoop loop, BandPlan bands, FilterLanguage language, SpotHistory history)
{
    public BandTable Bands => bands.Table;

    /// <summary>The spots that are in memory, oldest first.</summary>
    public IEnumerable<Spot> Recent => history.Recent;

    /// <summary>Reads an expression as accept/spots does.</summary>
    /// <exception cref="FilterException">It is faulty.</exception>
    public SpotSelection ParseFilter(string expression)
    {
        if (Token.Split(expression) is not { Count: > 0 } tokens)
        {
            return SpotSelection.All;
        }

        var (condition, notes) = language.Parse(expression, tokens, FilterKind.Spots);
        return new SpotSelection(condition, Period.Always)
        {
            Patterns = Patterns.In(expression).Count(),
            Note = NoteOf(notes),
        };
    }

    /// <summary>Reads the options of show/dx that choose spots.</summary>
    /// <exception cref="RefusalException">One is faulty.</exception>
    public SpotSelection ParseSearch(string options)
    {
        var query = new SpotQuery(options, language, bands.Table, loop.UtcNow.Date);
        query.NoteUnused(
            SpotQuery.Setting.Count, SpotQuery.Setting.Layout, SpotQuery.Setting.OwnFilter, SpotQuery.Setting.Skimmers);
        return new SpotSelection(query.Condition, query.Period) { Note = NoteOf(query.Reading) };
    }

    /// <summary>Finds stored spots, newest first.</summary>
    /// <param name="abandoned">Ends the search with what it has found.</param>
    public async Task<List<Spot>> FindAsync(SpotSelection selection, int skip, int count, Func<bool> abandoned)
    {
        var found = new List<Spot>();
        await history.VisitAsync(
            selection.Condition,
            selection.Period,
            spot =>
            {
                if (skip-- <= 0)
                {
                    found.Add(spot.Materialize());
                }

                return found.Count < count;
            },
            abandoned);
        return found;
    }

    /// <summary>Finds the spots that were stored last before an id, with their own.</summary>
    internal async Task<List<(long Id, Spot Spot)>> FindBeforeAsync(
        SpotSelection selection, long id, int count, Func<bool> abandoned)
    {
        var found = new List<(long, Spot)>();
        await history.VisitBeforeAsync(id, selection.Condition, selection.Period, (own, spot) =>
        {
            found.Add((own, spot.Materialize()));
            return found.Count < count;
        }, abandoned);
        return found;
    }

    private static string? NoteOf(FilterNotes notes) => notes.Warnings.Count > 0 ? string.Join('\n', notes.Warnings) : null;
}
