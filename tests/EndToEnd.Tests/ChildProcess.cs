using System.Diagnostics;
using System.Text;

namespace DxNode.EndToEnd.Tests;

/// <summary>A program that a test has started. Its output is gathered, and it ends with the test.</summary>
internal sealed class ChildProcess : IDisposable
{
    private readonly StringBuilder output = new();
    private readonly Process process;

    public ChildProcess(ProcessStartInfo start)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        process = Process.Start(start)!;
        process.OutputDataReceived += Gather;
        process.ErrorDataReceived += Gather;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    /// <summary>How long anything may take before a test gives up. Generous, since no test is about speed.</summary>
    public static TimeSpan Patience { get; } = TimeSpan.FromSeconds(60);

    public int Id => process.Id;

    public StreamWriter Input => process.StandardInput;

    public string Output
    {
        get
        {
            lock (output)
            {
                return output.ToString();
            }
        }
    }

    public async Task WaitForOutputAsync(string text)
    {
        var waited = Stopwatch.StartNew();
        while (!Output.Contains(text, StringComparison.Ordinal))
        {
            if (process.HasExited || waited.Elapsed > Patience)
            {
                await (process.HasExited ? process.WaitForExitAsync() : Task.CompletedTask);
                Assert.Contains(text, Output);
            }

            await Task.Delay(20);
        }
    }

    public async Task<int> WaitForExitAsync()
    {
        await process.WaitForExitAsync().WaitAsync(Patience);
        return process.ExitCode;
    }

    /// <summary>Sends a signal such as TERM or KILL, and returns the exit code.</summary>
    public async Task<int> StopAsync(string signal = "TERM")
    {
        await SignalAsync(signal);
        return await WaitForExitAsync();
    }

    public async Task SignalAsync(string signal)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -{signal} {Id}"]);
        await kill.WaitForExitAsync();
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }

    private void Gather(object sender, DataReceivedEventArgs line)
    {
        lock (output)
        {
            output.Append(line.Data is null ? "" : line.Data + "\n");
        }
    }
}
