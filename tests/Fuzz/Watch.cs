using System.Security.Cryptography;
using System.Text;

namespace DxNode.Fuzz;

/// <summary>
/// Runs inputs, and keeps the shortest for each kind of finding with its stack. Hangs are judged by CPU time, since on
/// a busy machine the wall clock says nothing.
/// </summary>
internal sealed class Watch
{
    private static readonly TimeSpan Hang = TimeSpan.FromSeconds(10);

    private readonly Target target;
    private readonly string directory;
    private volatile byte[]? running;

    public Watch(Target target, string directory)
    {
        (this.target, this.directory) = (target, directory);
        Directory.CreateDirectory(Path.Combine(directory, "findings"));
        TaskScheduler.UnobservedTaskException += (_, lost) => Keep([], lost.Exception.ToString());
        new Thread(Guard) { IsBackground = true }.Start();
    }

    /// <returns>Whether it ran clean.</returns>
    public bool Run(byte[] input)
    {
        try
        {
            target.Run(running = input);
            return true;
        }
        catch (Exception fault)
        {
            Keep(input, fault.ToString());
            return false;
        }
        finally
        {
            running = null;
        }
    }

    private void Keep(byte[] input, string report)
    {
        var place = report.Split('\n').FirstOrDefault(line => line.StartsWith("   at DxNode", StringComparison.Ordinal));
        var kind = Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes($"{place}")))[..8];
        var path = Path.Combine(directory, "findings", kind);
        if (!File.Exists(path) || new FileInfo(path).Length > input.Length)
        {
            File.WriteAllBytes(path, input);
            File.WriteAllText(path + ".txt", report);
        }
    }

    private void Guard()
    {
        var (watched, since) = (running, TimeSpan.Zero);
        while (true)
        {
            Thread.Sleep(1000);
            var (input, used) = (running, Environment.CpuUsage.TotalTime);
            if (input is null || input != watched)
            {
                (watched, since) = (input, used);
            }
            else if (used - since > Hang)
            {
                Keep(input, $"One input took over {Hang.TotalSeconds} s of CPU time.");
                Environment.Exit(1);
            }
        }
    }
}
