using System.Globalization;
using System.Text;

namespace DxNode.Appliance.Tty;

/// <summary>The line that is being typed, and the cursor in it.</summary>
internal sealed class TypedLine(int longest)
{
    private readonly List<Rune> runes = [];
    private int cursor;
    private int firstShown;

    public string Text
    {
        get => string.Concat(runes);
        set
        {
            runes.Clear();
            cursor = 0;
            Insert(value);
        }
    }

    public string BeforeCursor => string.Concat(runes[..cursor]);

    public bool IsEmpty => runes.Count == 0;

    public static int Width(string text) => text.EnumerateRunes().Sum(Width);

    public void Insert(string text)
    {
        // One more than the node takes is kept, so that it refuses an overlong line and never runs a part of one.
        foreach (var rune in text.EnumerateRunes().Where(rune => !Rune.IsControl(rune) && runes.Count <= longest))
        {
            runes.Insert(cursor++, rune);
        }
    }

    /// <summary>Applies a key that moves the cursor or deletes.</summary>
    public void Edit(KeyKind key)
    {
        var target = key switch
        {
            KeyKind.Left or KeyKind.Backspace => Math.Max(cursor - 1, 0),
            KeyKind.Right or KeyKind.Delete or KeyKind.EndOfFile => Math.Min(cursor + 1, runes.Count),
            KeyKind.Home or KeyKind.KillToStart => 0,
            KeyKind.End or KeyKind.KillToEnd => runes.Count,
            KeyKind.WordLeft or KeyKind.KillWord => WordEdge(-1),
            KeyKind.WordRight => WordEdge(1),
            _ => cursor,
        };
        if (key is KeyKind.Left or KeyKind.Right or KeyKind.Home or KeyKind.End or KeyKind.WordLeft or KeyKind.WordRight)
        {
            cursor = target;
            return;
        }

        runes.RemoveRange(Math.Min(cursor, target), Math.Abs(target - cursor));
        cursor = Math.Min(cursor, target);
    }

    /// <summary>The part that fits one row. A long line scrolls sideways, so that erasing a row always erases it all.</summary>
    public (string Text, int CursorFromEnd) View(int columns)
    {
        int Span(int from, int until) => runes[from..until].Sum(Width);

        if (cursor < firstShown || (cursor == firstShown && cursor > 0) || Span(firstShown, cursor) > columns)
        {
            firstShown = cursor - Fitting(runes.Take(cursor).Reverse(), columns / 2);
        }

        var end = cursor + Fitting(runes.Skip(cursor), columns - Span(firstShown, cursor));
        return (string.Concat(runes[firstShown..end]), Span(cursor, end));
    }

    // In one pass, since a whole line of accents fits any row.
    private static int Fitting(IEnumerable<Rune> runes, int columns) =>
        runes.TakeWhile(rune => (columns -= Width(rune)) >= 0).Count();

    // Accents take no column; East Asian scripts and emoji take two.
    private static int Width(Rune rune) => rune.Value switch
    {
        < 0x300 => 1,
        (>= 0x2E80 and <= 0xD7A3) or (>= 0xFF01 and <= 0xFF60) or >= 0x1F300 => 2,
        _ => Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.Format ? 0 : 1,
    };

    private int WordEdge(int step)
    {
        var (at, hasSeenWord) = (cursor, false);
        for (; step < 0 ? at > 0 : at < runes.Count; at += step)
        {
            var isSpace = Rune.IsWhiteSpace(runes[step < 0 ? at - 1 : at]);
            if (isSpace && hasSeenWord)
            {
                break;
            }

            hasSeenWord |= !isSpace;
        }

        return at;
    }
}
