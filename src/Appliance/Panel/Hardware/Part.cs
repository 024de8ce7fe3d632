using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;

namespace DxNode.Appliance.Panel.Hardware;

/// <summary>
/// A device that may be missing, or come and go. It is opened when needed, an outage is one line in the log, and no
/// fault of it reaches the node.
/// </summary>
/// <param name="worker">Where its I/O runs.</param>
internal sealed class Part<T>(string name, Func<T> open, IWorker worker, EventLoop loop, Log log) : IDisposable
    where T : class, IDisposable
{
    private static readonly TimeSpan RetryTime = TimeSpan.FromMinutes(1);

    private T? device;
    private TimeSpan retryAt;

    /// <summary>Why it does not work, or null.</summary>
    public string? Outage { get; private set; }

    public string State => $"{name}: {(Outage is null ? "working" : $"not working. {Outage}")}";

    /// <param name="afresh">Has it set up again first.</param>
    /// <returns>False if the device is not there.</returns>
    public async Task<bool> UseAsync(Action<T> use, bool afresh = false)
    {
        if (loop.Now < retryAt)
        {
            return false;
        }

        var outage = await worker.RunAsync(() => Try(use, afresh));
        if (outage is not null && Outage is null)
        {
            log.Warning($"{name} does not work, and the node goes on without. {outage}");
        }
        else if (outage is null && Outage is not null)
        {
            log.Info($"{name} works again");
        }

        // One error on a bus beside a transmitter is no reason to stay away for a minute.
        retryAt = outage is not null && Outage is not null ? loop.Now + RetryTime : default;
        return (Outage = outage) is null;
    }

    public void Dispose()
    {
        device?.Dispose();
        device = null;
    }

    // The drivers throw many kinds of exception for what is only absent hardware.
    private string? Try(Action<T> use, bool afresh)
    {
        try
        {
            if (afresh)
            {
                Dispose();
            }

            use(device ??= open());
            return null;
        }
        catch (Exception fault)
        {
            Dispose();
            return fault.Message.ReplaceLineEndings(" ").TrimEnd('.');
        }
    }
}
