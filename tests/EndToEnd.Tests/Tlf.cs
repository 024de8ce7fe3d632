using System.Diagnostics;

namespace DxNode.EndToEnd.Tests;

/// <summary>The contest logger tlf, in tmux.</summary>
internal static class Tlf
{
    /// <summary>Logs it in to a cluster, has spots posted until it shows a call, and returns its screen.</summary>
    public static async Task<string> WatchAsync(int port, ChildProcess cluster, string call, Func<int, Task> postSpot)
    {
        using var home = new ScratchDirectory();
        home.Write("logcfg.dat", $"""
            RULES=qso
            CALL=G4TLF
            LOGFILE=qso.log
            TELNETHOST=127.0.0.1
            TELNETPORT={port}
            CLUSTERLOGIN=G4TLF
            CLUSTER
            BANDMAP

            """);
        string[] tmux = ["-S", home.File("tmux"), "-f", "/dev/null"];
        async Task<string> TmuxAsync(params string[] arguments)
        {
            using var process = new ChildProcess(new ProcessStartInfo("tmux", [.. tmux, .. arguments]));
            await process.WaitForExitAsync();
            return process.Output;
        }

        await TmuxAsync("new-session", "-d", "-x", "80", "-y", "25", "-c", home.Path, "tlf", "-f", home.File("logcfg.dat"));
        try
        {
            // tlf waits for a key on its first start, and does not map spots that come before its main screen.
            var (screen, waited) = ("", Stopwatch.StartNew());
            for (var n = 0; !screen.Contains(call) && waited.Elapsed < ChildProcess.Patience; n++)
            {
                await Task.Delay(500);
                screen = await TmuxAsync("capture-pane", "-p");
                await (screen.Contains("Press any key") ? TmuxAsync("send-keys", "Space") : Task.CompletedTask);
                await (cluster.Output.Contains("G4TLF connected") ? postSpot(n) : Task.CompletedTask);
            }

            return screen;
        }
        finally
        {
            await TmuxAsync("kill-server");
        }
    }
}
