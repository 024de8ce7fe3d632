using System.Text;
using DxNode.Engine.Connections;
using DxNode.Engine.Shares;
using DxNode.Engine.Text;

namespace DxNode.Engine.Users;

/// <summary>
/// The lines of a reply that have not gone to the outbox. They are kept as one run of UTF-8, since a short line takes thirty
/// times its length as a string, and are charged to the reader's share of memory.
/// </summary>
internal sealed class Pager(Spender reader, Outbox outbox)
{
    // UTF-8 never has it.
    private const byte EndOfLine = 0xFF;

    private readonly Hold held = reader.Hold(Share.Memory);
    private ReadOnlyMemory<byte> text;

    public int Count { get; private set; }

    public void Clear()
    {
        (text, Count) = (default, 0);
        held.Dispose();
    }

    /// <param name="word">Words the refusal that ends a reply for which the reader has no room.</param>
    public void Append(IReadOnlyCollection<string> lines, Func<Phrase, string> word)
    {
        if (lines.Count == 0)
        {
            return;
        }

        if (held.Resize(text.Length + SizeOf(lines)) is { } refusal)
        {
            var room = Share.Memory.Free / 2;
            lines = [.. lines.TakeWhile(line => (room -= line.Length + 1) > 0), word(refusal.Phrase)];
        }

        var (joined, length) = (new byte[text.Length + SizeOf(lines)], text.Length);
        text.CopyTo(joined);
        foreach (var line in lines)
        {
            length += Encoding.UTF8.GetBytes(line, joined.AsSpan(length));
            joined[length++] = EndOfLine;
        }

        (text, Count) = (joined, Count + lines.Count);
    }

    /// <summary>The next page. It is shorter if the reader has no room for it in the outbox.</summary>
    public List<OutboxItem> TakePage(int mostLines, int mostBytes)
    {
        var (page, bytes) = (new List<OutboxItem>(), 0);
        while (Count > 0 && page.Count < mostLines && bytes < mostBytes
            && (outbox.ReplyCost?.Reserve(bytes + (page.Count * Outbox.BytesPerItem)) is null || page.Count == 0))
        {
            var length = text.Span.IndexOf(EndOfLine);
            page.Add(new OutboxItem(Lane.Reply, text[..length].ToArray()));
            (text, Count, bytes) = (text[(length + 1)..], Count - 1, bytes + page[^1].Size);
        }

        if (Count == 0)
        {
            Clear();
        }

        return page;
    }

    private static int SizeOf(IEnumerable<string> lines) => lines.Sum(line => Columns.Width(line) + 1);
}
