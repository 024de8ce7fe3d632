using System.Runtime.InteropServices;

namespace DxNode.Engine.Packing;

/// <summary>
/// Predicts each byte of a text from what followed the same few bytes in earlier texts, of which the first are the tables'
/// samples. It searches those texts and keeps no index, so it needs no more memory than they do.
/// </summary>
internal sealed class TextModel(byte[] samples, Tally bytes)
{
    public const byte LineFeed = 10;

    private const int End = 256;
    private const int Symbols = 257;
    private const int Scale = 32768;
    private const int Window = 16384;
    private const int MostPlaces = 1024;
    private const int LongestMatch = 6;

    private readonly List<byte> history = [.. samples];

    /// <summary>In comments one digit stands for all, so that a report or a locator teaches the form of any other.</summary>
    public static byte Fold(byte value) => char.IsAsciiDigit((char)value) ? (byte)'0' : value;

    public byte[] CodeLine(Coder coder, byte[] line)
    {
        List<byte> text = [];
        while (Code(coder, text.Count < line.Length ? line[text.Count] : End) is not End and var symbol)
        {
            text.Add((byte)symbol);
            Coder.Checked(text.Count, PackedLine.Longest);
        }

        return [.. text];
    }

    public byte[] CodeComment(Coder coder, Tallies tallies, byte mode, byte[] comment)
    {
        history.Add(mode);
        List<byte> text = [];
        while (Code(coder, text.Count < comment.Length ? Fold(comment[text.Count]) : End) is not End and var symbol)
        {
            if (symbol == '0')
            {
                var digit = comment.ElementAtOrDefault(text.Count) - '0';
                symbol += coder.Pick(tallies[$"digit:{text.LastOrDefault()}"], digit);
            }

            text.Add((byte)symbol);
            Coder.Checked(text.Count, PackedSpot.LongestComment);
        }

        return [.. text];
    }

    private int Code(Coder coder, int symbol)
    {
        Span<int> weights = stackalloc int[Symbols];
        Predict(weights);
        symbol = coder.Pick(weights, symbol);
        bytes.Count(symbol);
        history.Add(symbol == End ? LineFeed : (byte)symbol);
        if (history.Count >= Window + Window / 4)
        {
            history.RemoveRange(0, history.Count - Window);
        }

        return symbol;
    }

    private void Predict(Span<int> weights)
    {
        Span<int> counts = stackalloc int[LongestMatch * Symbols];
        CountFollowers(counts);
        for (var symbol = 0; symbol < Symbols; symbol++)
        {
            weights[symbol] = bytes.Weights[symbol] * Scale / bytes.Total;
        }

        // Witten and Bell's blend: a context that has been followed by many different bytes leaves more to the shorter ones.
        for (; !counts.IsEmpty && counts[..Symbols].ContainsAnyExcept(0); counts = counts[Symbols..])
        {
            var (places, doubt) = (0, 0);
            foreach (var count in counts[..Symbols])
            {
                (places, doubt) = (places + count, doubt + (count > 0 ? 2 : 0));
            }

            for (var symbol = 0; symbol < Symbols; symbol++)
            {
                weights[symbol] = (counts[symbol] * Scale + doubt * weights[symbol]) / (places + doubt);
            }
        }

        foreach (ref var weight in weights)
        {
            weight++;
        }
    }

    /// <summary>Row n counts the symbols that came after the history's last n + 1 bytes.</summary>
    private void CountFollowers(Span<int> counts)
    {
        var past = CollectionsMarshal.AsSpan(history)[Math.Max(0, history.Count - Window)..];
        var at = past.Length - 1;
        for (var places = 0; places < MostPlaces && (at = past[..at].LastIndexOf(past[^1])) >= 0; places++)
        {
            var follower = past[at + 1] == LineFeed ? End : past[at + 1];
            for (var back = 0; back < LongestMatch && back <= at && past[at - back] == past[^(back + 1)]; back++)
            {
                counts[back * Symbols + follower]++;
            }
        }
    }
}
