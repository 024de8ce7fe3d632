using System.ComponentModel;
using System.Diagnostics;
using DxNode.Engine.Commands;
using DxNode.Engine.Languages;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Automation;

/// <summary>
/// Runs a local command's program: each word is one argument, no shell sees them, and it cannot run or talk for long.
/// </summary>
internal sealed class ProgramRunner(NodeSettings settings, EventLoop loop, Log log)
{
    private const int MostAtOnce = 4;
    private const int MostErrorBytes = 300;

    private int running;

    public async Task RunAsync(string name, string path, Request request)
    {
        if (running >= MostAtOnce)
        {
            throw new RefusalException("The node is busy with other programs; try again in a moment");
        }

        running++;
        try
        {
            var start = StartInfo(path, request);
            using var process = await Task.Run(() => Process.Start(start)!);
            if (await SuperviseAsync(process, request) is { } trouble)
            {
                log.Recurring($"The local command {name} {trouble}");
                throw new RefusalException($"Sorry, {name} did not finish properly");
            }
        }
        catch (Win32Exception fault)
        {
            log.Recurring(
                $"{path} cannot be run: {new Win32Exception(fault.NativeErrorCode).Message}. Check its #! line and line ends");
            throw new RefusalException($"Sorry, {name} cannot be run. The sysop's log has the details.");
        }
        finally
        {
            running--;
        }
    }

    /// <summary>Reads to the end, or to one byte past the limit.</summary>
    private static async Task<byte[]> ReadAsync(Stream stream, int most, bool drain, CancellationToken stop)
    {
        using var kept = new MemoryStream();
        var block = new byte[4096];
        try
        {
            while ((drain || kept.Length <= most)
                && await stream.ReadAsync(block, stop).ConfigureAwait(false) is > 0 and var count)
            {
                kept.Write(block, 0, (int)Math.Min(count, most + 1 - kept.Length));
            }
        }
        catch (OperationCanceledException)
        {
            // What it said in time still counts.
        }

        return kept.ToArray();
    }

    private ProcessStartInfo StartInfo(string path, Request request)
    {
        var start = new ProcessStartInfo(path, request.Words)
        {
            WorkingDirectory = settings.DataDirectory,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // The node's own environment holds the way to its supervisor.
        start.Environment.Clear();
        start.Environment["PATH"] = Environment.GetEnvironmentVariable("PATH");
        start.Environment["LANG"] = "C.UTF-8";
        start.Environment["DXNODE_NODE"] = settings.Call;
        start.Environment["DXNODE_CALL"] = request.Sender.Call;
        start.Environment["DXNODE_PRIVILEGE"] = $"{request.Sender.Privilege}";
        return start;
    }

    /// <returns>What went wrong, or null.</returns>
    private async Task<string?> SuperviseAsync(Process process, Request request)
    {
        var (mostBytes, longest) = (settings.Limits.ProgramOutputBytes, settings.Limits.ProgramTime);
        using var stop = new CancellationTokenSource();
        var deadline = loop.CreateTimer(stop.Cancel);
        deadline.Start(longest);
        process.StandardInput.Close();
        using var stdout = process.StandardOutput;
        using var stderr = process.StandardError;
        var errors = ReadAsync(stderr.BaseStream, MostErrorBytes, drain: true, stop.Token);
        var output = await ReadAsync(stdout.BaseStream, mostBytes, drain: false, stop.Token);
        if (output.Length <= mostBytes)
        {
            await Task.WhenAny(process.WaitForExitAsync(stop.Token));
            await errors;
        }

        var limit = output.Length > mostBytes ? (Phrase)$"{mostBytes / 1024} KiB of output"
            : stop.IsCancellationRequested ? (Phrase)$"{longest.TotalSeconds} s"
            : null;
        deadline.Stop();
        stop.Cancel();
        if (limit is not null)
        {
            await Task.Run(() => process.Kill(entireProcessTree: true));
        }

        // A cut in mid-line may also be a cut in mid-letter.
        var whole = limit is null ? output : output[..(Array.LastIndexOf(output, (byte)'\n') + 1)];
        var text = CharacterSet.ResolveLetterNames(new TextFile("", UserText.Decode(whole)).Text.TrimEnd());
        request.Reply(text.Length == 0 ? [] : text.Split('\n').Select(UserText.Printable));
        var complaint = UserText.Excerpt(UserText.Decode(await errors).Trim(), MostErrorBytes);
        if (limit is not null)
        {
            request.Say($"It was stopped at its limit of {limit}");
        }

        return limit is not null ? $"was stopped at its limit of {limit}"
            : process.ExitCode != 0 ? $"ended with status {process.ExitCode}{(complaint.Length > 0 ? ": " : "")}{complaint}"
            : null;
    }
}
