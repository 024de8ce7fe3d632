using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Tty;

/// <summary>The commands that have been typed, oldest first.</summary>
/// <param name="path">Where they outlive the node, or null for a history that ends with its session.</param>
internal sealed class CommandHistory(string? path = null)
{
    private const int MostLines = 500;
    private const int LongestLine = 500;

    private readonly List<string> lines = [];
    private bool isLoaded = path is null;
    private bool hasChanged;

    public IReadOnlyList<string> Lines => lines;

    public void Add(string line)
    {
        if (line.Trim().Length is > 0 and <= LongestLine && line != lines.LastOrDefault())
        {
            lines.Add(line);
            lines.RemoveRange(0, Math.Max(0, lines.Count - MostLines));
            hasChanged = true;
        }
    }

    public async Task LoadAsync(IWorker worker)
    {
        if (!isLoaded)
        {
            isLoaded = true;
            lines.InsertRange(0, await worker.RunAsync(Read));
        }
    }

    /// <summary>Call it when a session ends: a write for each line would wear the flash for nothing.</summary>
    public async Task SaveAsync(IWorker worker)
    {
        if (path is not null && hasChanged)
        {
            var text = string.Concat(lines.Select(line => line + "\n"));
            hasChanged = false;
            hasChanged = !await worker.RunAsync(() => TryWrite(text)) || hasChanged;
        }
    }

    private List<string> Read()
    {
        try
        {
            return [.. TextFile.Read(path!).Lines(commentMarks: "").Select(line => line.Text).TakeLast(MostLines)];
        }
        catch (RefusalException)
        {
            return [];
        }
    }

    private bool TryWrite(string text)
    {
        try
        {
            using var file = new StreamWriter(path!, new FileStreamOptions
            {
                Mode = FileMode.Create,
                Access = FileAccess.Write,
                UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite,
            });
            file.Write(text);
            return true;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // The database reports a bad disk, and the console must work on one.
            return false;
        }
    }
}
