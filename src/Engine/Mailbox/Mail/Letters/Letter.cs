using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Letters;

/// <summary>The header of one message to one address, and what has become of it on this node.</summary>
/// <param name="Origin">The node or BBS where it was written.</param>
public sealed record Letter(string To, string From, string Subject, DateTime Written, string Origin)
{
    /// <summary>From this level on, all mail is open.</summary>
    public const int SysopLevel = 5;

    public int Number { get; init; }

    public bool IsPersonal { get; init; }

    public bool WantsReceipt { get; init; }

    public bool IsKept { get; init; }

    /// <summary>It was passed on from here once, and has come back.</summary>
    public bool HasReturned { get; init; }

    /// <summary>It came while the clock was in doubt, and neither travels nor expires until it has been dated anew.</summary>
    public bool IsUndated { get; init; }

    /// <summary>What followed <c>@</c>: the recipient's node or BBS, or a bulletin's area.</summary>
    public string? At { get; init; }

    /// <summary>The name by which BBSes know it.</summary>
    public string? Bid { get; init; }

    /// <summary>The neighbour that brought it.</summary>
    public string? Source { get; init; }

    public DateTime Arrived { get; init; }

    public int Size { get; init; }

    public int Reads { get; init; }

    public DateTime? Killed { get; init; }

    /// <summary>The neighbour that has been sent all of it but has not confirmed, and so may or may not have it.</summary>
    public (string Node, DateTime Since)? Pledge { get; init; }

    public bool AwaitsReader => IsPersonal && Reads == 0 && Killed is null;

    public string ReplySubject() => Subject.StartsWith("Re:", StringComparison.OrdinalIgnoreCase) ? Subject : $"Re: {Subject}";

    /// <summary>Makes a subject fit to store and to send.</summary>
    public static string CleanSubject(string text) => Columns.Cut(UserText.Clean(text).Trim(), 120).TrimEnd();

    /// <summary>Whether a word, in upper case, can stand in a header as a call or a bulletin address.</summary>
    public static bool IsAddress(string word) => word.Length is > 0 and <= 24
        && word.All(letter => char.IsAsciiLetterUpper(letter) || char.IsAsciiDigit(letter) || letter is '-' or '_' or '/');
}

/// <summary>A message with its text.</summary>
public sealed record Post(Letter Letter, IReadOnlyList<string> Lines)
{
    /// <summary>A further fingerprint, for a source whose repeats do not carry the same time.</summary>
    public string? KnownAs { get; init; }
}
