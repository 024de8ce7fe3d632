using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Radio;

/// <summary>
/// Finds spot lines in what other stations send to each other or to everyone. On a link a line may span frames. Its parts are
/// joined only if the frames' numbers show that none was missed, or two half spots would make a false one.
/// </summary>
internal sealed class Overhearer(PortOptions own, Action<string> take)
{
    private const int MostLinks = 64;
    private const int LongestLine = 400;

    // Eight frames on, the numbers repeat.
    private static readonly TimeSpan LongestGap = TimeSpan.FromSeconds(10);

    private readonly Dictionary<(Address From, Address To), Unfinished> unfinished = [];

    public void Hear(ReadOnlyMemory<byte> bytes, TimeSpan now)
    {
        if (!FrameCodec.TryDecodeOverheard(bytes, out var frame) || frame.Pid != Pid.Text || own.IsOurs(frame.Source))
        {
            return;
        }

        if (frame.Kind == FrameKind.UI)
        {
            Offer(TakeWholeLines(frame.Info.Span));
        }
        else if (frame.Kind == FrameKind.I && !own.IsOurs(frame.Destination))
        {
            Follow(frame, now);
        }
    }

    private void Follow(Frame frame, TimeSpan now)
    {
        var link = (frame.Source, frame.Destination);
        var before = unfinished.TryGetValue(link, out var found) && now - found.Heard <= LongestGap ? found : null;
        var step = (frame.SendNumber - before?.Number) & (frame.Extended ? 127 : 7);
        if (step == 0)
        {
            // A repeat, or a digipeater's copy.
            return;
        }

        var rest = TakeWholeLines([.. step == 1 ? before!.Text : [], .. frame.Info.Span]);
        if (found is null && unfinished.Count >= MostLinks)
        {
            unfinished.Remove(unfinished.MinBy(entry => entry.Value.Heard).Key);
        }

        unfinished[link] = new Unfinished(rest.Length <= LongestLine ? rest.ToArray() : [], frame.SendNumber, now);
    }

    /// <summary>Returns what follows the last line end.</summary>
    private ReadOnlySpan<byte> TakeWholeLines(ReadOnlySpan<byte> text)
    {
        for (; text.IndexOfAny("\r\n"u8) is >= 0 and var end; text = text[(end + 1)..])
        {
            Offer(text[..end]);
        }

        return text;
    }

    private void Offer(ReadOnlySpan<byte> bytes)
    {
        if (UserText.Clean(UserText.Decode(bytes)).Trim() is var line && line.StartsWith("DX de ", StringComparison.Ordinal))
        {
            take(line);
        }
    }

    private sealed record Unfinished(byte[] Text, int Number, TimeSpan Heard);
}
