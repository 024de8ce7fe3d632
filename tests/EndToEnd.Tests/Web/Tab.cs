using System.Diagnostics;
using System.Text.Json;

namespace DxNode.EndToEnd.Tests.Web;

/// <summary>One page in a browser context of its own, used as a person would: by the keyboard and by what it shows.</summary>
internal sealed class Tab : IDisposable
{
    private readonly JsonSocket socket;
    private string? sessionId;
    private int lastId;

    private Tab(JsonSocket socket) => this.socket = socket;

    /// <summary>What the page's scripts have thrown.</summary>
    public List<string> Faults { get; } = [];

    public static async Task<Tab> OpenAsync(Uri debugger, Uri page, int width)
    {
        var tab = new Tab(await JsonSocket.OpenAsync(debugger));
        var browserContextId =
            await tab.CallAsync("Target.createBrowserContext", new { disposeOnDetach = true }, "browserContextId");
        var targetId = await tab.CallAsync("Target.createTarget", new { url = "about:blank", browserContextId }, "targetId");
        tab.sessionId = (await tab.CallAsync("Target.attachToTarget", new { targetId, flatten = true }, "sessionId")).GetString();
        await tab.CallAsync("Runtime.enable", new { });
        await tab.CallAsync("Emulation.setFocusEmulationEnabled", new { enabled = true });
        await tab.CallAsync(
            "Emulation.setDeviceMetricsOverride", new { width, height = 800, deviceScaleFactor = 1, mobile = false });
        await tab.CallAsync("Page.navigate", new { url = page });
        return tab;
    }

    public async Task<string> EvaluateAsync(string expression)
    {
        var result = await CallAsync("Runtime.evaluate", new { expression, awaitPromise = true }, "result");
        Assert.IsFalse(result.GetProperty("type").ValueEquals("object"), $"{expression}: {result}");
        return result.TryGetProperty("value", out var value) ? value.ToString() : "";
    }

    /// <summary>The text of an element, or nothing while it is not shown.</summary>
    public Task<string> TextAsync(string selector) => EvaluateAsync(
        $"(it => it?.checkVisibility() ? it.innerText ?? it.textContent : '')(document.querySelector('{selector}'))");

    /// <summary>Waits until an element shows a text, and returns all that it shows.</summary>
    public async Task<string> SeeAsync(string selector, string text)
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(40))
        {
            var shown = await TextAsync(selector);
            Assert.IsEmpty(Faults, string.Join('\n', Faults));
            if (shown.Contains(text, StringComparison.Ordinal) || waited.Elapsed > ChildProcess.Patience)
            {
                Assert.Contains(text, shown, $"{selector} shows: {shown}");
                return shown;
            }
        }
    }

    /// <summary>Types over what a field holds, and presses Enter.</summary>
    public async Task EnterAsync(string selector, string text)
    {
        await EvaluateAsync($"(field => (field.focus(), field.select()))(document.querySelector('{selector}'))");
        await CallAsync("Input.insertText", new { text });
        await PressEnterAsync();
    }

    /// <summary>Works a link or a button from the keyboard.</summary>
    public async Task PressAsync(string selector)
    {
        await EvaluateAsync($"document.querySelector('{selector}').focus()");
        await PressEnterAsync();
    }

    public void Dispose() => socket.Dispose();

    private async Task PressEnterAsync()
    {
        await CallAsync(
            "Input.dispatchKeyEvent", new { type = "keyDown", key = "Enter", text = "\r", windowsVirtualKeyCode = 13 });
        await CallAsync("Input.dispatchKeyEvent", new { type = "keyUp", key = "Enter", windowsVirtualKeyCode = 13 });
    }

    private async Task<JsonElement> CallAsync(string method, object @params, string? member = null)
    {
        var id = ++lastId;
        await socket.SendAsync(JsonSerializer.Serialize<object>(
            sessionId is null ? new { id, method, @params } : new { id, method, @params, sessionId }));
        while (await socket.ReceiveAsync() is { } message)
        {
            if (message.TryGetProperty("id", out _))
            {
                Assert.IsTrue(message.TryGetProperty("result", out var result), $"{method}: {message}");
                return member is null ? result : result.GetProperty(member);
            }

            if (message.GetProperty("method").ValueEquals("Runtime.exceptionThrown"))
            {
                Faults.Add(message.ToString());
            }
        }

        throw new IOException("Chromium has gone.");
    }
}
