using System.Text;
using DxNode.Engine.Connections;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Tty;

/// <summary>
/// For a person: echo, editing, history, completion and colour. The typed line has the bottom row, and what arrives
/// goes in above it.
/// </summary>
/// <param name="palette">Null for no colour.</param>
internal sealed class LineEditor(CommandHistory history, Completer completer, Palette? palette, int columns, int longest)
    : IDiscipline
{
    private const string EraseRow = "\r\e[K";
    private const int Narrowest = 20;

    private readonly KeyReader keys = new();
    private readonly TypedLine line = new(longest);
    private readonly List<byte> output = [];
    private string prompt = "";
    private (string Text, int CursorFromEnd) shown = ("", 0);
    private int stepsBack;
    private string draft = "";

    public byte[] Type(ReadOnlySpan<byte> bytes)
    {
        var entered = new StringBuilder();
        foreach (var key in keys.Read(bytes))
        {
            Press(key, entered);
        }

        return Encoding.UTF8.GetBytes(entered.ToString());
    }

    public void Show(OutboxItem item)
    {
        if (!item.EndsLine)
        {
            prompt = UserText.Clean(UserText.Decode(item.Text));
            return;
        }

        Erase();
        var colour = palette?.ColourOf(item);
        Write(colour is null ? "" : $"\e[{colour}m");
        output.AddRange(item.Text);
        Write(colour is null ? "\r\n" : "\e[m\r\n");
    }

    public byte[] TakeOutput()
    {
        Draw();
        byte[] taken = [.. output];
        output.Clear();
        return taken;
    }

    private void Press(Key key, StringBuilder entered)
    {
        switch (key.Kind)
        {
            case KeyKind.Text:
                line.Insert(char.ConvertFromUtf32(key.Value));
                break;
            case KeyKind.EndOfFile when line.IsEmpty && prompt.Length == 0 && completer.IsAtCommandPrompt:
                line.Text = "bye";
                entered.Append(Enter(remember: false)).Append('\n');
                break;
            case KeyKind.Enter:
                // Of pasted lines only the first is known to be a command; the next may answer its question for a password.
                entered.Append(Enter(remember: prompt.Length == 0 && entered.Length == 0)).Append('\n');
                break;
            case KeyKind.Cancel:
                (line.Text, stepsBack) = ("", 0);
                break;
            case KeyKind.Up or KeyKind.Down when prompt.Length == 0:
                Recall(stepsBack + (key.Kind == KeyKind.Up ? 1 : -1));
                break;
            case KeyKind.Tab when prompt.Length == 0:
                Complete();
                break;
            case KeyKind.ClearScreen:
                Write("\e[H\e[2J");
                shown = ("", 0);
                break;
            case KeyKind.Resize when key.Value > 0:
                columns = Math.Clamp(key.Value, Narrowest, 1000);
                break;
            case KeyKind.NoColour:
                palette = null;
                break;
            default:
                line.Edit(key.Kind);
                break;
        }
    }

    private string Enter(bool remember)
    {
        var text = line.Text;
        var whole = prompt + (completer.AwaitsSecret ? "" : text);
        if (shown.Text != whole)
        {
            Erase();
            Write(whole);
        }

        Write("\r\n");
        if (remember && completer.MayRemember(text))
        {
            history.Add(text);
        }

        (line.Text, prompt, shown, stepsBack) = ("", "", ("", 0), 0);
        return text;
    }

    private void Recall(int steps)
    {
        if (steps >= 0 && steps <= history.Lines.Count)
        {
            draft = stepsBack == 0 ? line.Text : draft;
            (line.Text, stepsBack) = (steps == 0 ? draft : history.Lines[^steps], steps);
        }
    }

    private void Complete()
    {
        var before = line.BeforeCursor;
        var (start, choices) = completer.Complete(before);
        if (choices.Count == 0)
        {
            Write("\a");
            return;
        }

        var common = choices.Aggregate((a, b) => a[..a.AsSpan().CommonPrefixLength(b)]);
        if (choices.Count == 1 || common.Length > before.Length - start)
        {
            foreach (var _ in before[start..].EnumerateRunes())
            {
                line.Edit(KeyKind.Backspace);
            }

            line.Insert(choices.Count == 1 && !common.EndsWith('/') ? common + " " : common);
            return;
        }

        Erase();
        var width = choices.Max(choice => choice.Length) + 2;
        foreach (var row in choices.Chunk(Math.Max(1, (columns - 1) / width)))
        {
            Write(string.Concat(row.Select(choice => choice.PadRight(width))).TrimEnd() + "\r\n");
        }
    }

    // Plain typing costs a byte a key, which matters at 1200 baud. The last column stays free, where terminals differ.
    private void Draw()
    {
        var room = Math.Max(columns - 1 - TypedLine.Width(prompt), Narrowest / 2);
        var (text, back) = completer.AwaitsSecret ? ("", 0) : line.View(room);
        text = prompt + text;
        if ((text, back) == shown)
        {
            return;
        }

        if (shown.CursorFromEnd == 0 && text.StartsWith(shown.Text, StringComparison.Ordinal))
        {
            Write(text[shown.Text.Length..]);
        }
        else if (shown is ([.. var kept, < '\u007F'], 0) && kept == text)
        {
            Write("\b \b");
        }
        else
        {
            Write(EraseRow + text);
        }

        Write(back > 0 ? $"\e[{back}D" : "");
        shown = (text, back);
    }

    private void Erase()
    {
        Write(shown.Text.Length > 0 ? EraseRow : "");
        shown = ("", 0);
    }

    private void Write(string text) => output.AddRange(Encoding.UTF8.GetBytes(text));
}
