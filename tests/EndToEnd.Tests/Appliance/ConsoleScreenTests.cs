using System.Diagnostics;
using System.Text.RegularExpressions;

namespace DxNode.EndToEnd.Tests.Appliance;

/// <summary><c>dxnode console</c> on a real terminal emulator.</summary>
[TestClass]
public sealed class ConsoleScreenTests
{
    [TestMethod]
    public async Task TheTypedLineStaysWholeUnderSpotsAndTheHistoryOutlivesTheNode()
    {
        using var node = await new NodeProcess().StartAsync();
        async Task<string> TmuxAsync(params string[] arguments)
        {
            using var tmux = new ChildProcess(
                new ProcessStartInfo("tmux", ["-S", Path.Combine(node.DataDirectory, "tmux"), "-f", "/dev/null", .. arguments]));
            await tmux.WaitForExitAsync();
            return tmux.Output;
        }

        async Task ExpectAsync(string pattern, params string[] keys)
        {
            await TmuxAsync(["send-keys", .. keys]);
            var (screen, waited) = ("", Stopwatch.StartNew());
            while (!Regex.IsMatch(screen, pattern) && waited.Elapsed < ChildProcess.Patience)
            {
                screen = (await TmuxAsync("capture-pane", "-p", "-e")).TrimEnd();
            }

            Assert.MatchesRegex(pattern, screen);
        }

        var console = $"clear; {NodeProcess.Binary("linux-x64")} console --data {node.DataDirectory}; echo ended $?";
        await TmuxAsync("new-session", "-d", "-x", "90", "-y", "30", "env", "-u", "NO_COLOR", "sh");
        try
        {
            await ExpectAsync("dxnode >", console, "Enter");
            await ExpectAsync("show/version$", "sh/ver", "Tab");
            await node.ConsoleAsync("dx 14025 K1ABC");
            await ExpectAsync(@"\e\[36m\S*DX de G0SYS: .*K1ABC.*\n.*show/version$");
            await ExpectAsync(@"show/version *\ndxnode \d", "Enter");

            await ExpectAsync("nine$", "echo " + string.Concat(Enumerable.Repeat("one ", 40)) + "nine");
            await node.ConsoleAsync("dx 7005 JA1XYZ");
            await ExpectAsync(@"dxnode >\S*\n\S*DX de G0SYS: .*JA1XYZ.*\n.*one nine$");
            await ExpectAsync("ended 0", "C-c");
            await ExpectAsync(@"echo the shell echoes$", "echo the shell echoes");

            await node.Process.StopAsync();
            await node.StartAsync();
            await ExpectAsync(@"^Hello(.|\n)*dxnode >\S*$", "C-u", console, "Enter");
            await ExpectAsync("show/version$", "Up");
            await ExpectAsync("ended 0", "C-u", "C-d");
        }
        finally
        {
            await TmuxAsync("kill-server");
        }
    }
}
