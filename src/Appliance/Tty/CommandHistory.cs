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
    private Task? loading;
    private bool hasChanged;

    public IReadOnlyList<string> Lines => lines;

    public void Add(string line)
    {
        if (line.Trim().Length is > 0 and <= LongestLine && line != lines.LastOrDefault())
        {
            Insert(lines.Count, [line]);
            hasChanged = true;
        }
    }

    public Task LoadAsync(IWorker worker) => loading ??= path is null ? Task.CompletedTask : ReadAsync(worker);

    /// <summary>Call it when a session ends: a write for each line would wear the flash for nothing.</summary>
    public async Task SaveAsync(IWorker worker)
    {
        if (path is not null && hasChanged)
        {
            // A short session can end before the older lines have come, and must not write over them.
            await LoadAsync(worker);
            var text = string.Concat(lines.Select(line => line + "\n"));
            hasChanged = false;
            hasChanged = !await worker.RunAsync(() => TryWrite(text)) || hasChanged;
        }
    }

    private void Insert(int place, List<string> more)
    {
        lines.InsertRange(place, more);
        lines.RemoveRange(0, Math.Max(0, lines.Count - MostLines));
    }

    private async Task ReadAsync(IWorker worker) => Insert(0, await worker.RunAsync(Read));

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
