using System.Text;
using DxNode.Engine.Text;

namespace DxNode.Engine.Import.Formats;

/// <summary>The old program's directory, which is only ever read.</summary>
internal sealed class SourceFolder(string root)
{
    private static readonly string[] LeftOvers = [".issue", ".o", ".bak", ".orig", "~"];

    public string Root => root;

    /// <summary>The first of these that exists.</summary>
    public string? Find(params IEnumerable<string> names) =>
        names.Select(name => Path.Combine(root, name)).FirstOrDefault(Path.Exists);

    public TextFile? Read(params IEnumerable<string> names) => Find(names) is { } path ? TextFile.Read(path) : null;

    /// <summary>The files of a folder in order, without hidden ones, old copies and the samples that were shipped.</summary>
    public List<string> Files(string folder, bool withSubfolders = false)
    {
        var options =
            new EnumerationOptions { RecurseSubdirectories = withSubfolders, MaxRecursionDepth = 6, IgnoreInaccessible = false };
        var path = Path.Combine(root, folder);
        return !Directory.Exists(path) ? [] :
        [
            .. Directory.EnumerateFiles(path, "*", options)
                .Where(file =>
                    !LeftOvers.Any(ending => file.EndsWith(ending, StringComparison.Ordinal)) && !file.Contains("/CVS/"))
                .Order(StringComparer.Ordinal),
        ];
    }

    /// <summary>The lines of a file of any size, each in its own coding, as in a log of what different people typed.</summary>
    public static IEnumerable<(int Number, string Text)> RawLines(string path) =>
        File.ReadLines(path, Encoding.Latin1).Select((line, at) => (at + 1, line));

    public static string Decode(string raw) => UserText.Decode(Encoding.Latin1.GetBytes(raw));
}
