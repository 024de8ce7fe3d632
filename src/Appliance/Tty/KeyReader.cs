using System.Buffers;
using System.Text;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Tty;

internal enum KeyKind
{
    Text,
    Enter,
    Tab,
    Backspace,
    Delete,
    Left,
    Right,
    WordLeft,
    WordRight,
    Home,
    End,
    Up,
    Down,
    KillWord,
    KillToStart,
    KillToEnd,
    Cancel,
    EndOfFile,
    ClearScreen,

    /// <summary>No key, but xterm's report of its size. The value is the number of columns.</summary>
    Resize,

    /// <summary>No key, but the console client's wish for plain text.</summary>
    NoColour,
}

/// <param name="Value">The code point of text.</param>
internal readonly record struct Key(KeyKind Kind, int Value = 0);

/// <summary>Turns what a VT100 or a descendant sends into keys, however the bytes are split.</summary>
internal sealed class KeyReader
{
    public const string NoColour = "\e[0m";

    private const int LongestSequence = 24;

    private readonly List<byte> unfinished = [];
    private byte previous;

    public static string SizeReport(int rows, int columns) => $"\e[8;{rows};{columns}t";

    public List<Key> Read(ReadOnlySpan<byte> bytes)
    {
        var keys = new List<Key>();
        foreach (var next in bytes)
        {
            if (!(next == '\n' && previous == '\r'))
            {
                Step(next, keys);
            }

            previous = next;
        }

        return keys;
    }

    private static KeyKind? Control(byte code) => (char)(code ^ 0x40) switch
    {
        'M' or 'J' => KeyKind.Enter,
        'I' => KeyKind.Tab,
        'H' or '?' => KeyKind.Backspace,
        'A' => KeyKind.Home,
        'E' => KeyKind.End,
        'B' => KeyKind.Left,
        'F' => KeyKind.Right,
        'P' => KeyKind.Up,
        'N' => KeyKind.Down,
        'W' => KeyKind.KillWord,
        'U' => KeyKind.KillToStart,
        'K' => KeyKind.KillToEnd,
        'C' => KeyKind.Cancel,
        'D' => KeyKind.EndOfFile,
        'L' => KeyKind.ClearScreen,
        _ => null,
    };

    private static Key? Escaped(string sequence) => sequence switch
    {
        "[A" or "OA" => new(KeyKind.Up),
        "[B" or "OB" => new(KeyKind.Down),
        "[C" or "OC" => new(KeyKind.Right),
        "[D" or "OD" => new(KeyKind.Left),
        "[H" or "OH" or "[1~" or "[7~" => new(KeyKind.Home),
        "[F" or "OF" or "[4~" or "[8~" => new(KeyKind.End),
        "[3~" => new(KeyKind.Delete),
        "[1;5D" or "[1;3D" or "b" => new(KeyKind.WordLeft),
        "[1;5C" or "[1;3C" or "f" => new(KeyKind.WordRight),
        "[0m" => new(KeyKind.NoColour),
        _ when sequence.Split(';') is ["[8", _, [.. var digits, 't']] && UserText.TryNumber(digits, out var columns) =>
            new(KeyKind.Resize, columns),
        _ => null,
    };

    private void Step(byte next, List<Key> keys)
    {
        if (unfinished is [0x1B, ..] && next is >= 0x20 and < 0x7F && unfinished.Count < LongestSequence)
        {
            unfinished.Add(next);
            if (unfinished.Count == 2 ? next is not ((byte)'[' or (byte)'O') : next >= 0x40)
            {
                keys.AddRange(Escaped(Encoding.ASCII.GetString([.. unfinished[1..]])) is { } key ? [key] : []);
                unfinished.Clear();
            }

            return;
        }

        if (unfinished is [>= 0x80, ..] && next is >= 0x80 and < 0xC0)
        {
            unfinished.Add(next);
            if (Rune.DecodeFromUtf8([.. unfinished], out var rune, out _) == OperationStatus.Done)
            {
                keys.Add(new(KeyKind.Text, rune.Value));
                unfinished.Clear();
            }

            if (unfinished.Count < 4)
            {
                return;
            }

            next = 0;
        }

        // What turns out not to be UTF-8 is Latin-1.
        keys.AddRange(unfinished.Where(code => code >= 0x80).Select(code => new Key(KeyKind.Text, code)));
        unfinished.Clear();
        if (next is 0x1B or (>= 0xC2 and <= 0xF4))
        {
            unfinished.Add(next);
        }
        else if (next is >= 0x20 and not 0x7F)
        {
            keys.Add(new(KeyKind.Text, next));
        }
        else if (Control(next) is { } kind)
        {
            keys.Add(new(kind));
        }
    }
}
