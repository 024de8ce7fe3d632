using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Filters;

/// <summary>Everyone's filters. Each is parsed when it is first used, and stays so while a session holds it.</summary>
public sealed class FilterBook
{
    private const int FewParsed = 64;

    // All lines are held in memory, and a stranger has callsigns without end.
    private const int MostMiB = 8;
    private const int BytesPerLine = 200;

    private readonly Database database;
    private readonly FilterLanguage language;
    private readonly Dictionary<FilterKey, FilterLine[]> lines;
    private readonly Dictionary<string, WeakReference<Filter>> parsed = [];
    private int sweepAt = FewParsed;
    private (object, object) parsedWith;
    private int edition;

    public FilterBook(Database database, FilterLanguage language, Limits limits)
    {
        (this.database, this.language, Limits) = (database, language, limits);
        var rows = database.Load(sql => sql.List(
            row => (
                Key: new FilterKey(
                    row.GetString(0), FilterKind.All.Single(kind => kind.Name == row.GetString(1)), row.GetBoolean(2)),
                Line: new FilterLine(row.GetInt32(3), row.GetBoolean(4), row.GetString(5))),
            "SELECT owner, kind, input, slot, accepts, expression FROM filter_lines"));
        lines = rows.GroupBy(row => row.Key, row => row.Line).ToDictionary(group => group.Key, InOrder);
    }

    internal Limits Limits { get; set; }

    /// <summary>Goes up whenever any filter may have changed its meaning.</summary>
    internal int Edition
    {
        get
        {
            if (parsedWith != language.Tables)
            {
                parsedWith = language.Tables;
                parsed.Clear();
                edition++;
            }

            return edition;
        }
    }

    /// <summary>The lines in the order in which they are tried.</summary>
    public IReadOnlyList<FilterLine> LinesOf(FilterKey key) => lines.GetValueOrDefault(key, []);

    /// <summary>The kinds of filter that are in force for a user, by name.</summary>
    public string KindsOf(string call) =>
        string.Join(' ', FilterKind.All.Where(kind => !ForUser(call, kind).Current.IsEmpty).Select(kind => kind.Name));

    /// <summary>The filter of a user: their own, else that of their call without the SSID, else the default.</summary>
    public FilterInForce ForUser(string call, FilterKind kind, bool input = false) =>
        new(this, [new(call, kind, input), new(Callsign.WithoutSsid(call), kind, input), new(
            FilterKey.UserDefault, kind, input)]);

    /// <summary>The filter of a node link: its own, else the default.</summary>
    public FilterInForce ForNode(string call, FilterKind kind, bool input = false) =>
        new(this, [new FilterKey(call, kind, input), new FilterKey(FilterKey.NodeDefault, kind, input)]);

    /// <summary>Saves a line that has been parsed, in place of any in its slot.</summary>
    internal async Task SetAsync(FilterKey key, FilterLine line)
    {
        bool IsReplaced(FilterLine old) => old.Slot == line.Slot && old.Accepts == line.Accepts;

        if (!LinesOf(key).Contains(line))
        {
            CheckPatterns(key, line, IsReplaced);
            CheckRoom(line, LinesOf(key).Where(IsReplaced));
            await database.SaveAsync(sql => sql.Execute(
                "REPLACE INTO filter_lines VALUES (?1, ?2, ?3, ?4, ?5, ?6)",
                [key.Owner, key.Kind.Name, key.Input, line.Slot, line.Accepts, line.Expression]));
            Replace(key, LinesOf(key).Where(old => !IsReplaced(old)).Append(line));
        }
    }

    /// <summary>Removes both halves of a slot, or with no slot the whole filter.</summary>
    /// <returns>Whether there was anything to remove.</returns>
    internal async Task<bool> ClearAsync(FilterKey key, int? slot)
    {
        bool IsCleared(FilterLine line) => slot is null || line.Slot == slot;

        if (!LinesOf(key).Any(IsCleared))
        {
            return false;
        }

        await database.SaveAsync(sql => sql.Execute(
            "DELETE FROM filter_lines WHERE owner = ?1 AND kind = ?2 AND input = ?3 AND slot = coalesce(?4, slot)",
            [key.Owner, key.Kind.Name, key.Input, slot]));
        Replace(key, LinesOf(key).Where(line => !IsCleared(line)));
        return true;
    }

    internal async Task EraseAsync(string owner)
    {
        foreach (var key in lines.Keys.Where(key => key.Owner == owner).ToList())
        {
            await ClearAsync(key, slot: null);
        }
    }

    internal Filter Parsed(FilterKey key)
    {
        // By its text, since many users have their logging program's filter, and one tree stays in the processor's cache.
        var text = $"{key.Kind.Name}\n{string.Join('\n', LinesOf(key).Select(line => $"{line.Accepts} {line.Expression}"))}";
        if (!parsed.TryGetValue(text, out var held) || !held.TryGetTarget(out var filter))
        {
            ForgetUnused();
            var sound = LinesOf(key).Select(line => (TryParse(key, line, out _), line.Accepts))
                .Where(line => line.Item1 is not null);
            parsed[text] = new(filter = new Filter([.. sound!]));
        }

        return filter;
    }

    /// <summary>A stored line can stop parsing, as when the sysop removes its band. It is then passed over.</summary>
    internal Condition? TryParse(FilterKey key, FilterLine line, out string? problem)
    {
        try
        {
            problem = null;
            return language.Parse(line.Expression, Token.Split(line.Expression), key.Kind, isStored: true).Condition;
        }
        catch (FilterException fault)
        {
            problem = fault.Problem;
            return null;
        }
    }

    private static FilterLine[] InOrder(IEnumerable<FilterLine> lines) => [.. lines.OrderBy(line => (line.Slot, line.Accepts))];

    private static int SizeOf(FilterLine line) => BytesPerLine + (sizeof(char) * line.Expression.Length);

    private void ForgetUnused()
    {
        if (parsed.Count >= sweepAt)
        {
            parsed.Where(entry => !entry.Value.TryGetTarget(out _)).ToList().ForEach(entry => parsed.Remove(entry.Key));
            sweepAt = parsed.Count + FewParsed;
        }
    }

    private void CheckRoom(FilterLine line, IEnumerable<FilterLine> replaced)
    {
        var growth = SizeOf(line) - replaced.Sum(SizeOf);
        if (growth > 0 && lines.Values.Sum(filter => filter.Sum(SizeOf)) + growth > MostMiB << 20)
        {
            throw new RefusalException($"This node is at its limit of {MostMiB} MiB of filters; tell the sysop.");
        }
    }

    private void CheckPatterns(FilterKey key, FilterLine line, Func<FilterLine, bool> isReplaced)
    {
        var added = Patterns.In(line.Expression).Count();
        if (added == 0)
        {
            return;
        }

        int Kept(Func<string, bool> ofOwner) => lines.Where(filter => ofOwner(filter.Key.Owner)).Sum(filter =>
            filter.Value.Where(old => filter.Key != key || !isReplaced(old)).Sum(old => Patterns.In(old.Expression).Count()));

        if (Kept(owner => Callsign.WithoutSsid(owner) == Callsign.WithoutSsid(key.Owner)) + added > Patterns.MostPerOwner)
        {
            throw new RefusalException(
                $"One callsign can have at most {Patterns.MostPerOwner} regular expressions in its filters.");
        }

        if (Kept(_ => true) + added > Limits.FilterPatterns)
        {
            throw new RefusalException(
                $"This node is at its limit of {Limits.FilterPatterns} regular expressions; use plain words.");
        }
    }

    private void Replace(FilterKey key, IEnumerable<FilterLine> kept)
    {
        if ((lines[key] = InOrder(kept)).Length == 0)
        {
            lines.Remove(key);
        }

        edition++;
    }
}

/// <summary>The first of several filters that has lines. It follows every change, and costs no look-up between them.</summary>
public sealed class FilterInForce
{
    private readonly FilterBook book;
    private readonly FilterKey[] candidates;
    private Filter filter = Filter.None;
    private int edition = -1;

    internal FilterInForce(FilterBook book, FilterKey[] candidates) => (this.book, this.candidates) = (book, candidates);

    /// <summary>Which filter it is, or null if there is none.</summary>
    public FilterKey? Key =>
        Array.FindIndex(candidates, key => book.LinesOf(key).Count > 0) is >= 0 and var at ? candidates[at] : null;

    public Filter Current
    {
        get
        {
            if (edition != book.Edition)
            {
                edition = book.Edition;
                filter = Key is { } key ? book.Parsed(key) : Filter.None;
            }

            return filter;
        }
    }

    public bool Passes(IFilterable item) => Current.Passes(item);
}
