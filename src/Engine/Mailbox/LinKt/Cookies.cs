using DxNode.Engine.Text;

namespace DxNode.Engine.LinKt;

/// <summary>The file <c>cookies</c>: sayings of one or more lines, with a line <c>@@</c> between them.</summary>
internal static class Cookies
{
    public const string FileName = "cookies";

    // LinKT asks for @@ at the top and bottom too. A file without them loses nothing.
    public static List<string> Parse(TextFile file)
    {
        var sayings = new List<List<string>> { new() };
        foreach (var line in file.Text.Split('\n'))
        {
            if (line.Trim() == "@@")
            {
                sayings.Add([]);
                continue;
            }

            sayings[^1].Add(line);
        }

        return [.. sayings.Select(lines => string.Join('\n', Prose.Lines(string.Join('\n', lines))).TrimStart('\n'))
            .Where(text => text.Length > 0)];
    }
}
