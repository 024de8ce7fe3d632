using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Delivery;

/// <summary>
/// One message in a file, in the form that BBSes and DXSpider use: a send line, the subject, the text, and /EX.
/// </summary>
internal sealed record MessageFile(SendLine Header, string Subject, IReadOnlyList<string> Lines)
{
    public static IEnumerable<string> Write(Post post) =>
    [
        $"{(post.Letter.IsPersonal ? "SP" : "SB")} {(post.Letter is { IsPersonal: true, WantsReceipt: true } ? "RR " : "")}"
            + $"{post.Letter.To}{(post.Letter.At is { } at ? $" @ {at}" : "")} < {post.Letter.From}",
        post.Letter.Subject,
        .. post.Lines.Select(MailText.Guard),
        "/EX",
    ];

    /// <summary>Reads all the messages of a file. The last may lack its /EX.</summary>
    /// <exception cref="RefusalException">The file is faulty.</exception>
    public static List<MessageFile> Parse(TextFile file, int mostBytes)
    {
        var (lines, messages) = (file.Text.TrimEnd().Split('\n'), new List<MessageFile>());
        for (var at = 0; at < lines.Length; at++)
        {
            if (lines[at].Trim() is "" or ['#', ..])
            {
                continue;
            }

            var header = ReadHeader(file, at + 1, lines[at]);
            var subject = ++at < lines.Length && !MailText.IsEndMark(lines[at])
                ? Letter.CleanSubject(lines[at])
                : throw file.Fault(at, "the subject must follow on the next line");
            var text = new MailText(mostBytes);
            while (++at < lines.Length && !MailText.IsEndMark(lines[at]) && !IsAbort(lines[at]))
            {
                text.Add(lines[at]);
                if (text.IsTooLong)
                {
                    throw file.Fault(at + 1, $"the message is over the limit of {mostBytes} bytes");
                }
            }

            if (at == lines.Length || !IsAbort(lines[at]))
            {
                messages.Add(new MessageFile(header, subject, text.Lines));
            }
        }

        return messages.Count > 0 ? messages : throw new RefusalException($"{file.Name} holds no message");
    }

    /// <summary>Cuts a long message into parts of about 5 kB, at a blank line if there is one, as slow links like them.</summary>
    public IEnumerable<MessageFile> Split()
    {
        List<List<string>> parts = [[]];
        var size = 0;
        foreach (var line in Lines)
        {
            if (size >= (line.Length == 0 ? 4800 : 6000))
            {
                parts.Add([]);
                size = 0;
            }

            parts[^1].Add(line);
            size += line.Length + 1;
        }

        return parts.Count == 1 ? [this] : parts.Select((part, at) =>
        {
            var mark = $" [{at + 1}/{parts.Count}]";
            return new MessageFile(Header, Columns.Cut(Subject, Fingerprint.SubjectLength - mark.Length) + mark, part);
        });
    }

    private static bool IsAbort(string line) => line.TrimEnd().Equals("/ABORT", StringComparison.OrdinalIgnoreCase);

    private static SendLine ReadHeader(TextFile file, int number, string line) => file.At(number, () =>
        SendLine.ParseCommand(UserText.Clean(line)) is { Addresses.Count: > 0, CopyOf: null } header
            ? header
            : throw new RefusalException("expected a line such as 'SP G4ABC' or 'SB ALL < G4ABC'"));
}
