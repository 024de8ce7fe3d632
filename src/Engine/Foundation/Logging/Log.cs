using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Logging;

public enum Severity
{
    Info,
    Warning,
    Error,
}

/// <summary>The sysop's log. Use it on the loop only.</summary>
public sealed class Log
{
    private const int MostRepeatKinds = 100;
    private static readonly TimeSpan SummaryInterval = TimeSpan.FromMinutes(1);

    private readonly Action<Severity, string> write;
    private readonly Dictionary<string, int> repeats = [];
    private readonly LoopTimer summary;
    private int unlisted;

    public Log(EventLoop loop, Action<Severity, string> write)
    {
        this.write = write;
        summary = loop.CreateTimer(SumUpRepeats);
    }

    /// <summary>Raised for each line but those of <see cref="Trace"/>.</summary>
    public event Action<Severity, string>? Written;

    public TraceClass Traced { get; set; }

    public void Info(string message) => Write(Severity.Info, message);

    public void Warning(string message) => Write(Severity.Warning, message);

    public void Error(string message) => Write(Severity.Error, message);

    /// <summary>
    /// Logs a detail if its class is switched on. A busy path tests <see cref="Traced"/> before it builds the text.
    /// </summary>
    public void Trace(TraceClass kind, string message)
    {
        if ((Traced & kind) is not TraceClass.None and var wanted)
        {
            write(Severity.Info, $"{wanted.ToString().ToLowerInvariant()}: {message}");
        }
    }

    /// <summary>For what a stranger can cause again and again: logs it once, then a count each minute.</summary>
    public void Recurring(string message)
    {
        if (repeats.TryGetValue(message, out var count))
        {
            repeats[message] = count + 1;
        }
        else if (repeats.Count < MostRepeatKinds)
        {
            repeats[message] = 0;
            Warning(message);
        }
        else
        {
            unlisted++;
        }

        if (!summary.IsRunning)
        {
            summary.Start(SummaryInterval);
        }
    }

    public void SumUpRepeats()
    {
        foreach (var (message, count) in repeats.ToList())
        {
            if (count == 0)
            {
                repeats.Remove(message);
                continue;
            }

            Warning($"{message} ({count} more in the last minute)");
            repeats[message] = 0;
            summary.Start(SummaryInterval);
        }

        if (unlisted > 0)
        {
            Warning($"{unlisted} further warnings in the last minute are not listed");
            unlisted = 0;
        }
    }

    private void Write(Severity severity, string message)
    {
        write(severity, message);
        Written?.Invoke(severity, message);
    }
}
