using DxNode.Engine.Connections;
using DxNode.Engine.Shares;
using DxNode.Engine.Text;

namespace DxNode.Engine.Users;

/// <summary>The lines of a reply that have not gone to the outbox. They are charged to the reader's share of memory.</summary>
internal sealed class Pager(Spender reader, Outbox outbox)
{
    private Hold? held;
    private LineRun? text;

    public int Count => text?.Count ?? 0;

    public void Clear()
    {
        held?.Dispose();
        (text, held) = (null, null);
    }

    /// <param name="word">Words the refusal that ends a reply for which the reader has no room.</param>
    public void Append(IEnumerable<string> reply, Func<Phrase, string> word)
    {
        var lines = LineRun.Of(reply);
        (text, held) = (text ?? [], held ?? reader.Hold(Share.Memory));
        var room = Share.Memory.Free / 2;
        text.AddRange(held.Resize(text.Bytes + lines.Bytes) is { } refusal
            ? lines.TakeWhile(line => (room -= line.Length + 1) > 0).Append(word(refusal.Phrase))
            : lines);
    }

    /// <summary>The next page, or null. It is shorter if the reader has no room for it in the outbox.</summary>
    public LineRun? TakePage(int mostLines, int mostBytes)
    {
        var page = text?.TakeLines(mostLines, mostBytes);
        if (page is not null && outbox.ReplyCost?.Reserve(page.Bytes) is not null)
        {
            page.AddRange(text!);
            (text, page) = (page, page.TakeLines(mostLines, (int)Share.Memory.Free / 2));
        }

        held?.Resize(text!.Bytes);
        if (Count == 0)
        {
            Clear();
        }

        return page is { Count: > 0 } ? page : null;
    }
}
