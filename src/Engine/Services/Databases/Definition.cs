using DxNode.Engine.Text;

namespace DxNode.Engine.Databases;

/// <summary>A database of keys and texts, as the sysop has defined it.</summary>
/// <param name="Name">In lower case.</param>
internal sealed record Definition(string Name, DateTime Created)
{
    private const int LongestName = 24;

    /// <summary>The node that holds it, if it is remote.</summary>
    public string? Node { get; init; }

    /// <summary>The command that answers in its place.</summary>
    public string? Command { get; init; }

    /// <summary>The databases that are searched after it.</summary>
    public IReadOnlyList<string> Chain { get; init; } = [];

    public DateTime Updated { get; init; } = Created;

    /// <exception cref="RefusalException">The word cannot be a database's name.</exception>
    public static string ParseName(string word) =>
        word.Length <= LongestName && word.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '-')
            ? word.ToLowerInvariant()
            : throw new RefusalException($"A database's name has up to {LongestName} letters, digits, - and _");
}
