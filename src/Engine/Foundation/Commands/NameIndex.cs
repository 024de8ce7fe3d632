using DxNode.Engine.Text;

namespace DxNode.Engine.Commands;

/// <summary>The names of commands, and the rules for shortening one.</summary>
internal sealed class NameIndex
{
    // The sysop's own names come last, so that none takes over an abbreviation which people rely on.
    private const int LocalRank = 2;

    // DXSpider's short forms of commands that this node lacks. Users type them blind, so they must not run something else.
    private static readonly HashSet<string> Foreign = new(["d"], StringComparer.OrdinalIgnoreCase);

    private readonly Dictionary<string, Entry> exact = new(StringComparer.OrdinalIgnoreCase);

    // In the order that settles an abbreviation: what every user may run comes first, then the alphabet.
    private readonly SortedSet<Entry> names = new(Comparer<Entry>.Create((a, b) =>
        a.Rank != b.Rank ? a.Rank - b.Rank : string.CompareOrdinal(a.Name, b.Name)));

    /// <param name="runs">What the declared names lead to, which a local command may have replaced.</param>
    public void Add(Command declared, Command runs)
    {
        foreach (var alias in declared.Aliases.Prepend(declared.Name))
        {
            var entry = new Entry(alias.Name, alias.Name.Split('/'), runs, alias.Arguments, Math.Sign(declared.Privilege));
            exact.Add(alias.Name, entry);
            names.Add(entry);
        }

        foreach (var shortForm in declared.ShortForms)
        {
            exact.Add(shortForm, exact[declared.Name]);
        }
    }

    /// <summary>
    /// Adds a name of the sysop's. It takes the place of a built-in alias or short form that is spelt the same.
    /// </summary>
    public void AddLocal(string name, Command command, string arguments)
    {
        var old = exact.GetValueOrDefault(name) is { } same && same.Name == name && names.Remove(same) ? same : null;
        names.Add(exact[name] = new Entry(name, name.Split('/'), command, arguments, old?.Rank ?? LocalRank));
    }

    public bool IsFullName(string typed) =>
        exact.GetValueOrDefault(typed)?.Command.Name.Equals(typed, StringComparison.OrdinalIgnoreCase) == true;

    /// <summary>
    /// Finds the command for a typed name. Each part between strokes may be cut short, and parts beyond the
    /// command's name become its first arguments: <c>sh/dx/5</c> is <c>show/dx 5</c>.
    /// </summary>
    public (Command Command, string Arguments)? Resolve(string typed)
    {
        var parts = typed.TrimEnd('/').Split('/');
        for (var length = Math.Min(parts.Length, 3); length > 0; length--)
        {
            if (Find(parts[..length]) is { } entry)
            {
                var extra = string.Join(' ', parts[length..].Select(entry.Command.StrokeArgument));
                return entry.Command.IsGroup && extra.Length > 0 ? null : (entry.Command, $"{entry.Arguments} {extra}".Trim());
            }
        }

        return null;
    }

    /// <summary>The name that a mistyped one is closest to, among those open to this level.</summary>
    public string? Nearest(string typed, int privilege)
    {
        var parts = typed.Split('/');
        if (typed.Length is < 3 or > 40)
        {
            return null;
        }

        return names
            .Where(entry => entry.Command.Privilege <= privilege && !entry.Command.IsGroup)
            .Select(entry => (entry.Name, Slips: Slips(parts, entry), Whole: Spelling.Slips(typed, entry.Name)))
            .Where(scored => scored.Slips <= (parts[^1].Length > 4 ? 2 : 1))
            .OrderBy(scored => (scored.Slips, scored.Whole))
            .Select(scored => scored.Name)
            .FirstOrDefault();
    }

    private static int Slips(string[] parts, Entry entry)
    {
        if (parts.Length != entry.Parts.Length)
        {
            // "shdx" lacks its stroke, and "filter" the "show" before it too.
            return (parts, entry.Parts) is ([var typed], [var group, var last])
                && typed.EndsWith(last, StringComparison.OrdinalIgnoreCase)
                && (typed.Length == last.Length ? group == "show" : Starts(group, typed[..^last.Length]))
                ? 1
                : int.MaxValue;
        }

        return parts.Zip(entry.Parts, (part, name) => Starts(name, part) ? 0 : Spelling.Slips(part, name)).Sum();
    }

    private static bool Starts(string name, string part) =>
        part.Length > 0 && name.StartsWith(part, StringComparison.OrdinalIgnoreCase);

    private Entry? Find(string[] parts)
    {
        if (exact.TryGetValue(string.Join('/', parts), out var named))
        {
            return named;
        }

        var fitting = names.Where(entry => entry.Parts.Length == parts.Length && entry.Parts.Zip(parts, Starts).All(fits => fits))
            .ToList();
        if (fitting.Count == 0 || Foreign.Contains(string.Join('/', parts)))
        {
            return null;
        }

        // A last part typed in full, or as a fixed short form, beats a longer name: "sho/c" is "sh/c".
        var group = fitting[0].Parts[..^1];
        return fitting.Find(entry => entry.Parts.AsSpan(..^1).SequenceEqual(group) && Pins(entry, parts[^1])) ?? fitting[0];
    }

    private static bool Pins(Entry entry, string lastPart) =>
        entry.Command.ShortForms.Append(entry.Name)
            .Any(form => form.EndsWith("/" + lastPart, StringComparison.OrdinalIgnoreCase));

    private sealed record Entry(string Name, string[] Parts, Command Command, string Arguments, int Rank);
}
