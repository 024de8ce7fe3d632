using System.Text;

namespace DxNode.Engine.Text;

/// <summary>Text from a file, on its way to a user's terminal.</summary>
public static class Prose
{
    private const int TabStop = 8;

    /// <summary>The lines, with their tabs expanded and without control characters or a blank end.</summary>
    public static IEnumerable<string> Lines(string text) =>
        text.TrimEnd() is { Length: > 0 } kept ? kept.Split('\n').Select(line => UserText.Clean(Expand(line)).TrimEnd()) : [];

    private static string Expand(string line)
    {
        var cells = line.Split('\t');
        var expanded = new StringBuilder(cells[0]);
        foreach (var cell in cells.Skip(1))
        {
            expanded.Append(' ', TabStop - (expanded.Length % TabStop)).Append(cell);
        }

        return expanded.ToString();
    }
}
