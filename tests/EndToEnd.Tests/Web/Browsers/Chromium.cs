using System.Diagnostics;
using System.Text.RegularExpressions;

namespace DxNode.EndToEnd.Tests.Web.Browsers;

/// <summary>The chromium on the path, headless, driven through its DevTools protocol.</summary>
internal sealed partial class Chromium : IBrowser
{
    private readonly ScratchDirectory profile = new();
    private readonly ChildProcess process;

    private Chromium() => process = new ChildProcess(new ProcessStartInfo(
        "chromium",
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", "--no-proxy-server", "--disable-dev-shm-usage",
            "--force-prefers-reduced-motion", "--remote-debugging-port=0", $"--user-data-dir={profile.Path}",

            // It will not start as root with its sandbox.
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            "about:blank",
        ]));

    private Uri Debugger => new(Listening().Match(process.Output).Groups[1].Value);

    public static async Task<IBrowser> StartAsync()
    {
        var browser = new Chromium();
        await browser.process.WaitForOutputAsync("DevTools listening on ");
        return browser;
    }

    public async Task<Tab> OpenAsync(Uri page, Screen? screen = null)
    {
        var tab = new ChromiumTab(await JsonSocket.OpenAsync(Debugger));
        await tab.OpenAsync(page, screen ?? Screen.Desktop);
        return tab;
    }

    // Killed, it would leave helpers that still write to the profile.
    public async ValueTask DisposeAsync()
    {
        using (var socket = await JsonSocket.OpenAsync(Debugger))
        {
            await socket.SendAsync("""{"id":1,"method":"Browser.close"}""");
            await process.WaitForExitAsync();
        }

        process.Dispose();
        profile.Dispose();
    }

    [GeneratedRegex(@"DevTools listening on (\S+)")]
    private static partial Regex Listening();
}
