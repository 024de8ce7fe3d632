using System.Diagnostics;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace DxNode.EndToEnd.Tests.Web.Browsers;

/// <summary>The firefox-esr on the path, headless, driven through WebDriver BiDi. It takes one call at a time.</summary>
internal sealed partial class Firefox : IBrowser
{
    private readonly ScratchDirectory home = new();
    private readonly ChildProcess process;
    private JsonSocket? socket;
    private int lastId;

    private Firefox()
    {
        // With only loopback it would take itself to be offline, and on a loaded machine a tap for a long press.
        home.Write("user.js", """
            user_pref("network.manage-offline-status", false);
            user_pref("network.proxy.type", 0);
            user_pref("general.smoothScroll", false);
            user_pref("ui.prefersReducedMotion", 1);
            user_pref("ui.click_hold_context_menus.delay", 60000);
            user_pref("apz.max_tap_time", 60000);
            """);
        string[] arguments = ["--headless", "--no-remote", "--profile", home.Path, "--remote-debugging-port=0"];
        process = new ChildProcess(new ProcessStartInfo("firefox-esr", arguments) { Environment = { ["HOME"] = home.Path } });
    }

    /// <summary>Gets what the scripts of the open page throw.</summary>
    public List<string> Faults { get; set; } = [];

    public static async Task<IBrowser> StartAsync()
    {
        var browser = new Firefox();
        await browser.process.WaitForOutputAsync("WebDriver BiDi listening on ");
        browser.socket = await JsonSocket.OpenAsync(new Uri($"{Listening().Match(browser.process.Output).Groups[1]}/session"));
        await browser.CallAsync("session.new", new { capabilities = new { alwaysMatch = new { acceptInsecureCerts = true } } });
        await browser.CallAsync("session.subscribe", new { events = (string[])["log.entryAdded"] });
        return browser;
    }

    public Task<Tab> OpenAsync(Uri page, Screen? screen = null) => FirefoxTab.OpenAsync(this, page, screen ?? Screen.Desktop);

    public async Task<JsonElement> CallAsync(string method, object @params)
    {
        var id = ++lastId;
        await socket!.SendAsync(JsonSerializer.Serialize(new { id, method, @params }));
        while (await socket.ReceiveAsync() is { } message)
        {
            if (message.TryGetProperty("id", out var answered) && answered.GetInt32() == id)
            {
                Assert.IsTrue(message.TryGetProperty("result", out var result), $"{method}: {message}");
                return result;
            }

            // It logs more than what is thrown, such as a connection that fails, but only a throw has a stack.
            if (message.TryGetProperty("params", out var entry) && entry.GetProperty("type").ValueEquals("javascript")
                && entry.GetProperty("level").ValueEquals("error") && entry.TryGetProperty("stackTrace", out var stack)
                && stack.GetProperty("callFrames").GetArrayLength() > 0 && Thrown().IsMatch($"{entry.GetProperty("text")}"))
            {
                Faults.Add(entry.ToString());
            }
        }

        throw new IOException("Firefox has gone.");
    }

    // Killed, it would leave helpers that still write to the profile.
    public async ValueTask DisposeAsync()
    {
        await CallAsync("browser.close", new { });
        await process.WaitForExitAsync();
        socket!.Dispose();
        process.Dispose();
        home.Dispose();
    }

    [GeneratedRegex(@"WebDriver BiDi listening on (\S+)")]
    private static partial Regex Listening();

    [GeneratedRegex(@"^\w*Error\b")]
    private static partial Regex Thrown();
}
