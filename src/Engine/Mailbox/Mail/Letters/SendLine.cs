using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Letters;

/// <summary>What follows <c>send</c>, from a user, a BBS or a file: <c>noprivate rr ALL @ WW &lt; G4ABC $12_GB7BBS</c>.</summary>
internal sealed record SendLine
{
    public IReadOnlyList<string> Addresses { get; init; } = [];

    public bool IsBulletin { get; init; }

    public bool WantsReceipt { get; init; }

    public int? CopyOf { get; init; }

    public string? At { get; init; }

    public string? From { get; init; }

    public string? Bid { get; init; }

    /// <summary>Reads a whole line that starts with S, SP, SB, ST or SEND.</summary>
    /// <returns>Null if it starts with anything else.</returns>
    public static SendLine? ParseCommand(string line) => UserText.FirstWord(line.ToUpperInvariant()) switch
    {
        ("S" or "SEND", var rest) => Parse(rest),

        // A BBS may well write to an address such as C or RR.
        ("SP" or "ST", var rest) => Parse(rest, line.Contains('$')),
        ("SB", var rest) => Parse(rest, line.Contains('$') || line.Contains('@')) with { IsBulletin = true },
        _ => null,
    };

    /// <exception cref="RefusalException">A word cannot be part of a header.</exception>
    public static SendLine Parse(string text, bool isBare = false)
    {
        var words = new Queue<string>(UserText.Words(
            text.ToUpperInvariant().Replace(',', ' ').Replace("@", " @ ").Replace("<", " < ").Replace("$", " $")));
        var (line, addresses, copies) = (new SendLine(), new List<string>(), false);
        while (words.TryDequeue(out var word))
        {
            var mayQualify = addresses.Count == 0 && !isBare;
            switch (word)
            {
                case "@" when words.TryDequeue(out var at) && at.Length <= 64:
                    line = line with { At = at };
                    break;
                case "<" when words.TryDequeue(out var from):
                    line = line with { From = Address(from) };
                    break;
                case ['$', .. { Length: <= 32 } bid]:
                    line = line with { Bid = bid.Length > 0 ? bid : null };
                    break;
                case "RR" when mayQualify:
                    line = line with { WantsReceipt = true };
                    break;
                case "C" or "CC" or "COPY" when mayQualify:
                    copies = true;
                    break;
                case var _ when mayQualify && copies && line.CopyOf is null && UserText.TryNumber(word, out var number):
                    line = line with { CopyOf = number };
                    break;
                case var _ when mayQualify && Qualifier(word) is { } isBulletin:
                    line = line with { IsBulletin = isBulletin };
                    break;
                default:
                    addresses.Add(Address(word));
                    break;
            }
        }

        return copies && line.CopyOf is null
            ? throw new RefusalException("Sorry, a copy needs a message number")
            : line with { Addresses = addresses };
    }

    public static string Address(string word) => Callsign.TryParse(word, out var call) ? call
        : Letter.IsAddress(word) ? word
        : throw new RefusalException($"Sorry, '{UserText.Excerpt(word)}' is neither a callsign nor a bulletin address");

    /// <returns>True for a word that asks for a bulletin, false for one that asks for personal mail, else null.</returns>
    private static bool? Qualifier(string word) => word switch
    {
        "B" or "BULLETIN" => true,
        "P" => false,
        { Length: >= 3 } start when "NOPRIVATE".StartsWith(start, StringComparison.Ordinal) => true,
        { Length: >= 3 } start when "PRIVATE".StartsWith(start, StringComparison.Ordinal) => false,
        _ => null,
    };
}
