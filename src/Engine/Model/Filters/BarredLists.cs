using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Filters;

/// <summary>One list of things that the sysop has barred, in upper case.</summary>
public sealed class BarredList
{
    private readonly Database database;
    private readonly HashSet<string> entries;

    internal BarredList(Database database, string name)
    {
        (this.database, Name) = (database, name);
        entries = [.. database.Load(sql => sql.List(row => row.GetString(0), "SELECT entry FROM barred WHERE list = ?1", name))];
    }

    /// <summary>As commands and the database spell it.</summary>
    public string Name { get; }

    public IReadOnlySet<string> Entries => entries;

    internal HashSet<string> Set => entries;

    public bool Contains(string entry) => entries.Contains(entry);

    /// <summary>A change is in force at once, even if the disk then refuses it.</summary>
    internal Task AddAsync(IReadOnlyList<string> added)
    {
        entries.UnionWith(added);
        return SaveAsync("INSERT OR IGNORE INTO barred VALUES (?1, ?2)", [.. added]);
    }

    internal Task RemoveAsync(IReadOnlyList<string> removed)
    {
        entries.ExceptWith(removed);
        return SaveAsync("DELETE FROM barred WHERE list = ?1 AND entry = ?2", [.. removed]);
    }

    private Task SaveAsync(string statement, List<string> changed) =>
        database.Owed.SaveAsync(sql => changed.ForEach(entry => sql.Execute(statement, Name, entry)));
}

/// <summary>The DX calls, spotters, nodes and words whose traffic the node neither shows nor passes on.</summary>
public sealed class BarredLists(Database database)
{
    public BarredList Dx { get; } = new(database, "baddx");

    public BarredList Spotters { get; } = new(database, "badspotter");

    public BarredList Nodes { get; } = new(database, "badnode");

    public BarredList Words { get; } = new(database, "badword");

    /// <summary>A spotter is barred under every SSID and portable form.</summary>
    public bool BarsSpotter(string call) => Spotters.Entries.Count > 0 && Spotters.Contains(Callsign.Home(call));

    /// <summary>A barred word or stem in a text, as it is written there.</summary>
    public string? BarredWordIn(string text) =>
        Words.Entries.Count == 0 ? null : BarredWords.WholeIn(text, Words.Set) ?? BarredWords.StemIn(text, Words.Set);

    /// <summary>The same for a spot. Its call is not tried on stems, or KIL* would bar K1LZ.</summary>
    internal string? BarredWordIn(string comment, string call) =>
        Words.Entries.Count == 0 ? null : BarredWordIn(comment) ?? BarredWords.WholeIn(call, Words.Set);

    /// <summary>The entry for a DX call.</summary>
    /// <exception cref="RefusalException">It cannot be one.</exception>
    internal static string DxEntry(string word) => Callsign.IsSpottable(word.ToUpperInvariant())
        ? word.ToUpperInvariant()
        : throw new RefusalException($"'{UserText.Excerpt(word)}' cannot be a DX call");

    /// <summary>The entry for a node. What is forged need not be a proper call, so NOCALL will do.</summary>
    /// <exception cref="RefusalException">It cannot be one.</exception>
    internal static string NodeEntry(string word) => Callsign.TryParse(word, out var call) ? call
        : word.ToUpperInvariant() is var name && (Callsign.IsSpotter(name) || Callsign.IsSpottable(name)) ? name
        : throw new RefusalException($"'{UserText.Excerpt(word)}' is not a callsign");

    /// <inheritdoc cref="NodeEntry"/>
    internal static string SpotterEntry(string word) => Callsign.Home(NodeEntry(word.Replace("-#", "")));
}
