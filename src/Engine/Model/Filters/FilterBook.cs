using DxNode.Engine.Shares;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Filters;

/// <summary>Everyone's filters. Each is parsed when it is first used, and stays so while a session holds it.</summary>
public sealed class FilterBook
{
    private const int FewParsed = 64;

    private readonly Database database;
    private readonly FilterLanguage language;
    private readonly Dictionary<FilterKey, FilterLine[]> lines;
    private readonly Dictionary<FilterText, WeakReference<Filter>> parsed = [];
    private readonly Dictionary<FilterKey, int> costs = [];
    private readonly Dictionary<Spender, Dictionary<FilterKind, FilterInForce>> ofSessions = [];
    private readonly FilterRoom room = new();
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
        rows.ForEach(row => room.Count(row.Key, [row.Line], +1));
    }

    /// <summary>Some filter's lines have changed.</summary>
    internal event Action? Changed;

    // A new edition, so that a filter which was too dear is looked at again.
    internal Limits Limits { get; set => (field, edition) = (value, edition + 1); }

    /// <inheritdoc cref="FilterLanguage.Tables"/>
    internal (object, object) Tables => parsedWith;

    /// <summary>Goes up whenever any filter may have changed its meaning.</summary>
    internal int Edition
    {
        get
        {
            if (parsedWith != language.Tables)
            {
                parsedWith = language.Tables;
                parsed.Clear();
                costs.Clear();
                edition++;
            }

            return edition;
        }
    }

    /// <summary>The lines in the order in which they are tried.</summary>
    public IReadOnlyList<FilterLine> LinesOf(FilterKey key) => lines.GetValueOrDefault(key, []);

    /// <summary>The kinds of filter that are in force for a user, by name.</summary>
    public string KindsOf(string call) =>
        string.Join(' ', FilterKind.All.Where(kind => ForUser(call, kind).Key is not null).Select(kind => kind.Name));

    /// <summary>The filter of a user: their own, else that of their call without the SSID, else the default.</summary>
    public FilterInForce ForUser(string call, FilterKind kind, bool input = false) =>
        new(this, [new(call, kind, input), new(Callsign.WithoutSsid(call), kind, input), new(
            FilterKey.UserDefault, kind, input)]);

    /// <summary>The filter of a node link: its own, else the default.</summary>
    public FilterInForce ForNode(string call, FilterKind kind, bool input = false) =>
        new(this, [new FilterKey(call, kind, input), new FilterKey(FilterKey.NodeDefault, kind, input)]);

    /// <summary>The filter of a user who is on. It stays parsed until they leave, and they are charged for it.</summary>
    internal FilterInForce Of(Spender user, FilterKind kind)
    {
        if (!ofSessions.TryGetValue(user, out var held))
        {
            held = [];
            if (!user.HasEnded)
            {
                ofSessions[user] = held;
                user.Ended += () => ofSessions.Remove(user);
            }
        }

        return held.GetValueOrDefault(kind) ?? (held[kind] = ForUser(user.Call!, kind).PaidBy(user));
    }

    /// <summary>Reads a user's filters now, on their own time and not on that of the next spot.</summary>
    internal void Prepare(Spender user)
    {
        foreach (var kind in FilterKind.All.Where(kind => kind != FilterKind.Route && ForUser(user.Call!, kind).Key is not null))
        {
            _ = Of(user, kind).Current;
        }
    }

    /// <summary>What a filter costs for each item.</summary>
    internal int CostOf(FilterKey key) => costs.TryGetValue(key, out var cost) ? cost : costs[key] = Parsed(key).Cost;

    /// <summary>Saves a line that has been parsed, in place of any in its slot.</summary>
    internal async Task SetAsync(FilterKey key, FilterLine line, int cost)
    {
        bool IsReplaced(FilterLine old) => old.Slot == line.Slot && old.Accepts == line.Accepts;

        if (!LinesOf(key).Contains(line))
        {
            var replaced = LinesOf(key).FirstOrDefault(IsReplaced);
            CheckCost(key, cost - (replaced is null ? 0 : TryParse(key, replaced, out _)?.Cost ?? 0));
            room.Take(key, line, replaced, Limits);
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
        var text = new FilterText(key.Kind, LinesOf(key));
        if (!parsed.TryGetValue(text, out var held) || !held.TryGetTarget(out var filter))
        {
            ForgetUnused();
            var sound = LinesOf(key).Select(line => (TryParse(key, line, out _), line))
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

    private void ForgetUnused()
    {
        if (parsed.Count >= sweepAt)
        {
            parsed.Where(entry => !entry.Value.TryGetTarget(out _)).ToList().ForEach(entry => parsed.Remove(entry.Key));
            sweepAt = parsed.Count + FewParsed;
        }
    }

    private void CheckCost(FilterKey key, int growth)
    {
        if (growth > 0 && Spender.Current is { } user && user.Call == key.Owner && !key.Input
            && Of(user, key.Kind).RefusalOf(growth + (lines.ContainsKey(key) ? CostOf(key) : 0)) is { } refusal)
        {
            throw refusal;
        }
    }

    private void Replace(FilterKey key, IEnumerable<FilterLine> kept)
    {
        room.Count(key, LinesOf(key), -1);
        if ((lines[key] = InOrder(kept)).Length == 0)
        {
            lines.Remove(key);
        }

        room.Count(key, LinesOf(key), +1);
        costs.Remove(key);
        edition++;
        Changed?.Invoke();
        if (Spender.Current is { Call: not null } user)
        {
            _ = Of(user, key.Kind).Current;
        }
    }

    /// <summary>Compares filters by what they say, without a copy of it: a filter may have 80,000 characters.</summary>
    private readonly record struct FilterText(FilterKind Kind, IReadOnlyList<FilterLine> Lines)
    {
        public bool Equals(FilterText other) => Kind == other.Kind && Lines.SequenceEqual(other.Lines);

        public override int GetHashCode() => Lines.Aggregate(Kind.GetHashCode(), (hash, line) => HashCode.Combine(hash, line));
    }
}
