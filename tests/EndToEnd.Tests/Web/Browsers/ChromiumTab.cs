using System.Text.Json;

namespace DxNode.EndToEnd.Tests.Web.Browsers;

/// <summary>A page in a browser context of its own, which ends with the socket.</summary>
internal sealed class ChromiumTab(JsonSocket socket) : Tab
{
    private static readonly int[] KeyCodes = [13, 9, 27, 38];

    private string? sessionId;
    private bool isTouch;
    private int lastId;
    private int loads;

    public async Task OpenAsync(Uri page, Screen screen)
    {
        var browserContextId = await CallAsync("Target.createBrowserContext", new { disposeOnDetach = true }, "browserContextId");
        var targetId = await CallAsync("Target.createTarget", new { url = "about:blank", browserContextId }, "targetId");
        sessionId = (await CallAsync("Target.attachToTarget", new { targetId, flatten = true }, "sessionId")).GetString();
        await CallAsync("Runtime.enable", new { });
        await CallAsync("Page.enable", new { });
        await CallAsync("Page.addScriptToEvaluateOnNewDocument", new { source = $"{{{Preamble}}}" });
        await CallAsync("Security.setIgnoreCertificateErrors", new { ignore = true });
        await CallAsync("Emulation.setFocusEmulationEnabled", new { enabled = true });
        await CallAsync("Emulation.setTouchEmulationEnabled", new { enabled = isTouch = screen.IsTouch });
        await ResizeAsync(screen);
        await LoadAsync("Page.navigate", new { url = page });
    }

    public override async Task<string> EvaluateAsync(string expression)
    {
        var result = await CallAsync("Runtime.evaluate", new { expression, awaitPromise = true }, "result");
        Assert.IsFalse(result.GetProperty("type").ValueEquals("object"), $"{expression}: {result}");
        return Written(result);
    }

    public override Task ReloadAsync() => LoadAsync("Page.reload", new { });

    public override Task ResizeAsync(Screen screen) => CallAsync(
        "Emulation.setDeviceMetricsOverride",
        new { width = screen.Width, height = screen.Height, deviceScaleFactor = 1, mobile = screen.IsTouch });

    public override Task TypeAsync(string text) => CallAsync("Input.insertText", new { text });

    public override async Task PressAsync(Key key)
    {
        var (windowsVirtualKeyCode, text) = (KeyCodes[(int)key], key == Key.Enter ? "\r" : "");
        await CallAsync("Input.dispatchKeyEvent", new { type = "keyDown", key = $"{key}", text, windowsVirtualKeyCode });
        await CallAsync("Input.dispatchKeyEvent", new { type = "keyUp", key = $"{key}", windowsVirtualKeyCode });
    }

    public override Task PointAsync(Point at) =>
        CallAsync("Input.dispatchMouseEvent", new { type = "mouseMoved", x = at.X, y = at.Y });

    public override async Task ClickAsync(Point at)
    {
        if (isTouch)
        {
            // Both halves go at once, or on a loaded machine the tap would be a long press.
            var touchPoints = new[] { new { x = at.X, y = at.Y } };
            await SendAsync("Input.dispatchTouchEvent", new { type = "touchStart", touchPoints });
            await CallAsync("Input.dispatchTouchEvent", new { type = "touchEnd", touchPoints = touchPoints[..0] });
            return;
        }

        await PointAsync(at);
        foreach (var type in new[] { "mousePressed", "mouseReleased" })
        {
            await CallAsync("Input.dispatchMouseEvent", new { type, x = at.X, y = at.Y, button = "left", clickCount = 1 });
        }
    }

    public override async Task ChooseFileAsync(string selector, string path)
    {
        var field = await CallAsync("Runtime.evaluate", new { expression = One(selector) }, "result");
        await CallAsync("DOM.setFileInputFiles", new { files = new[] { path }, objectId = field.GetProperty("objectId") });
    }

    public override ValueTask DisposeAsync()
    {
        socket.Dispose();
        return default;
    }

    private async Task LoadAsync(string method, object @params)
    {
        var before = loads;
        await CallAsync(method, @params);
        while (loads == before)
        {
            await ReceiveAsync();
        }
    }

    private async Task<int> SendAsync(string method, object @params)
    {
        var id = ++lastId;
        await socket.SendAsync(JsonSerializer.Serialize<object>(
            sessionId is null ? new { id, method, @params } : new { id, method, @params, sessionId }));
        return id;
    }

    private async Task<JsonElement> CallAsync(string method, object @params, string? member = null)
    {
        for (var id = await SendAsync(method, @params); ;)
        {
            var message = await ReceiveAsync();
            if (message.TryGetProperty("id", out var answered) && answered.GetInt32() == id)
            {
                Assert.IsTrue(message.TryGetProperty("result", out var result), $"{method}: {message}");
                return member is null ? result : result.GetProperty(member);
            }
        }
    }

    private async Task<JsonElement> ReceiveAsync()
    {
        var message = await socket.ReceiveAsync() ?? throw new IOException("Chromium has gone.");
        var name = message.TryGetProperty("method", out var method) ? method.GetString() : null;
        loads += name == "Page.loadEventFired" ? 1 : 0;
        Faults.AddRange(name == "Runtime.exceptionThrown" ? [message.ToString()] : []);
        return message;
    }
}
