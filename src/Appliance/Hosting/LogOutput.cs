using System.Collections.Concurrent;
using DxNode.Engine.Logging;

namespace DxNode.Appliance.Hosting;

/// <summary>Writes the log from a thread of its own, so that a paused terminal or a full pipe cannot stop the node.</summary>
internal sealed class LogOutput : IDisposable
{
    private readonly BlockingCollection<string> lines = new(boundedCapacity: 10_000);
    private readonly bool toJournal = Environment.GetEnvironmentVariable("JOURNAL_STREAM") is not null;
    private readonly TimeProvider time;
    private readonly Thread thread;

    public LogOutput(TextWriter output, TimeProvider time)
    {
        this.time = time;
        thread = new Thread(() => Copy(output)) { Name = "log", IsBackground = true };
        thread.Start();
    }

    // The journal stamps each line itself, and takes a syslog level in front (sd-daemon(3)).
    public void Write(Severity severity, string message)
    {
        var (level, word) = severity switch
        {
            Severity.Error => (3, "error: "),
            Severity.Warning => (4, "warning: "),
            _ => (6, ""),
        };
        lines.TryAdd(toJournal ? $"<{level}>{message}" : $"{time.GetUtcNow():yyyy-MM-dd HH:mm:ss}Z {word}{message}");
    }

    /// <summary>Writes a line as it is.</summary>
    public void Print(string line) => lines.TryAdd(line);

    public void Dispose()
    {
        lines.CompleteAdding();
        thread.Join(TimeSpan.FromSeconds(2));
    }

    private void Copy(TextWriter output)
    {
        foreach (var line in lines.GetConsumingEnumerable())
        {
            try
            {
                output.WriteLine(line);
            }
            catch (IOException)
            {
                // The log's disk is full. There is nowhere left to say so, and the node must go on.
            }
        }
    }
}
