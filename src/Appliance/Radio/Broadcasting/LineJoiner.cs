using DxNode.Ax25.Frames;

namespace DxNode.Appliance.Radio.Broadcasting;

/// <summary>
/// Finds the lines of text in overheard frames. On a link a line may span frames. Its parts are joined only if the frames'
/// numbers show that none was missed, or two half spots would make a false one.
/// </summary>
internal sealed class LineJoiner
{
    private const int MostLinks = 64;
    private const int LongestLine = 400;

    // Eight frames on, the numbers repeat.
    private static readonly TimeSpan LongestGap = TimeSpan.FromSeconds(10);

    private readonly Dictionary<(Address From, Address To), Unfinished> unfinished = [];

    /// <summary>The lines that a UI frame holds, or that an I frame ends.</summary>
    public List<byte[]> Take(Frame frame, TimeSpan now)
    {
        if (frame.Kind == FrameKind.UI)
        {
            return Split(frame.Info.Span);
        }

        var link = (frame.Source, frame.Destination);
        var before = unfinished.TryGetValue(link, out var found) && now - found.Heard <= LongestGap ? found : null;
        var step = (frame.SendNumber - before?.Number) & (frame.Extended ? 127 : 7);
        if (step == 0)
        {
            // A repeat, or a digipeater's copy.
            return [];
        }

        var lines = Split([.. step == 1 ? before!.Text : [], .. frame.Info.Span]);
        if (found is null && unfinished.Count >= MostLinks)
        {
            unfinished.Remove(unfinished.MinBy(entry => entry.Value.Heard).Key);
        }

        unfinished[link] = new Unfinished(lines[^1].Length <= LongestLine ? lines[^1] : [], frame.SendNumber, now);
        return lines[..^1];
    }

    /// <summary>The last part is what follows the last line end.</summary>
    private static List<byte[]> Split(ReadOnlySpan<byte> text)
    {
        List<byte[]> parts = [];
        foreach (var part in text.SplitAny("\r\n"u8))
        {
            parts.Add(text[part].ToArray());
        }

        return parts;
    }

    private sealed record Unfinished(byte[] Text, int Number, TimeSpan Heard);
}
