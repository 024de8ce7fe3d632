using DxNode.EndToEnd.Tests;
using DxNode.Engine.Text;

namespace DxNode.Benchmarks.Load;

/// <summary>What the kernel counts for a process; see proc(5).</summary>
internal sealed class ProcessFigures(int id)
{
    /// <summary>Without clean pages of code, which the kernel can take back at any time.</summary>
    public double PrivateMiB => Figure($"/proc/{id}/status", "RssAnon:") / 1024.0;

    public double ResidentMiB => Figure($"/proc/{id}/status", "VmRSS:") / 1024.0;

    public double PeakMiB => Figure($"/proc/{id}/status", "VmHWM:") / 1024.0;

    /// <summary>Whole pages that it has made the disk write.</summary>
    public long WrittenBytes => Figure($"/proc/{id}/io", "write_bytes:");

    public long WakeUps =>
        Directory.GetDirectories($"/proc/{id}/task").Sum(thread => Figure($"{thread}/status", "voluntary_ctxt_switches:"));

    public double CpuSeconds =>
        UserText.Words(File.ReadAllText($"/proc/{id}/stat").Split(')')[^1])[11..13].Sum(long.Parse) / 100.0;

    /// <summary>The time for which the main thread, which is the node's loop, has had a processor.</summary>
    public double LoopMilliseconds => long.Parse(UserText.Words(File.ReadAllText($"/proc/{id}/schedstat"))[0]) / 1e6;

    /// <summary>The kernel keeps no peak of private memory, so this looks every 10 ms until something is done.</summary>
    public async Task<double> PeakPrivateMiBAsync(Task until)
    {
        var peak = PrivateMiB;
        for (; !until.IsCompleted; await Task.Delay(10))
        {
            peak = Math.Max(peak, PrivateMiB);
        }

        return peak;
    }

    private static long Figure(string path, string name) =>
        long.Parse(UserText.Words(File.ReadLines(path).First(line => line.StartsWith(name, StringComparison.Ordinal)))[1]);
}

internal static class ChildProcessFigures
{
    extension(ChildProcess process)
    {
        public double PrivateMiB => new ProcessFigures(process.Id).PrivateMiB;
    }
}
