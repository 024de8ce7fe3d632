using System.Text.RegularExpressions;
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
public sealed partial class BarredLists(Database database)
{
    public BarredList Dx { get; } = new(database, "baddx");

    public BarredList Spotters { get; } = new(database, "badspotter");

    public BarredList Nodes { get; } = new(database, "badnode");

    public BarredList Words { get; } = new(database, "badword");

    /// <summary>A spotter is barred under every SSID and portable form.</summary>
    public bool BarsSpotter(string call) => Spotters.Entries.Count > 0 && Spotters.Contains(Callsign.Home(call));

    /// <summary>The first barred word that stands whole in a text.</summary>
    public string? BarredWordIn(string text) =>
        Words.Entries.Count == 0
            ? null
            : Word().Matches(text.ToUpperInvariant()).Select(word => word.Value).FirstOrDefault(Words.Contains);

    internal static bool IsWord(string text) => Word().Match(text).Length == text.Length;

    [GeneratedRegex(@"[\p{L}\p{N}]+")]
    private static partial Regex Word();
}
