using System.Text.Json;

namespace DxNode.EndToEnd.Tests.Web.Browsers;

/// <summary>A page in a user context of its own.</summary>
internal sealed class FirefoxTab(Firefox browser, string userContext, string context, bool isTouch) : Tab
{
    // Firefox sends a finger's events to any page, but cannot tell one page that its screen is a touch screen.
    private const string TouchScreen = """
        const match = matchMedia.bind(window);
        window.matchMedia = query => match(query === '(pointer: coarse)' ? 'all' : query);
        """;

    // WebDriver's codes for the keys.
    private const string KeyCodes = "\uE007\uE004\uE00C\uE013";

    public static async Task<Tab> OpenAsync(Firefox browser, Uri page, Screen screen)
    {
        var userContext = (await browser.CallAsync("browser.createUserContext", new { })).GetProperty("userContext").GetString()!;
        var context = (await browser.CallAsync("browsingContext.create", new { type = "tab", userContext }))
            .GetProperty("context").GetString()!;
        var tab = new FirefoxTab(browser, userContext, context, screen.IsTouch);
        browser.Faults = tab.Faults;
        var functionDeclaration = $"() => {{ {Preamble} {(screen.IsTouch ? TouchScreen : "")} }}";
        await browser.CallAsync("script.addPreloadScript", new { functionDeclaration, contexts = new[] { context } });
        await tab.ResizeAsync(screen);
        await browser.CallAsync("browsingContext.navigate", new { context, url = page, wait = "complete" });
        return tab;
    }

    public override async Task<string> EvaluateAsync(string expression)
    {
        var result = await RunAsync(expression);
        var type = result.GetProperty("type").GetString();
        Assert.IsTrue(type is "string" or "number" or "boolean" or "undefined", $"{expression}: {result}");
        return Written(result);
    }

    public override Task ReloadAsync() => browser.CallAsync("browsingContext.reload", new { context, wait = "complete" });

    public override Task ResizeAsync(Screen screen) => browser.CallAsync(
        "browsingContext.setViewport", new { context, viewport = new { width = screen.Width, height = screen.Height } });

    public override Task TypeAsync(string text) => ActAsync(new
    {
        type = "key",
        id = "keyboard",
        actions = text.SelectMany(value => new[] { new { type = "keyDown", value }, new { type = "keyUp", value } }),
    });

    public override Task PressAsync(Key key) => TypeAsync($"{KeyCodes[(int)key]}");

    public override Task PointAsync(Point at) => MoveAsync(at);

    public override Task ClickAsync(Point at) =>
        MoveAsync(at, new { type = "pointerDown", button = 0 }, new { type = "pointerUp", button = 0 });

    public override async Task ChooseFileAsync(string selector, string path)
    {
        var sharedId = (await RunAsync(One(selector))).GetProperty("sharedId");
        await browser.CallAsync("input.setFiles", new { context, element = new { sharedId }, files = new[] { path } });
    }

    public override async ValueTask DisposeAsync() => await browser.CallAsync("browser.removeUserContext", new { userContext });

    private async Task<JsonElement> RunAsync(string expression)
    {
        var answer =
            await browser.CallAsync("script.evaluate", new { expression, target = new { context }, awaitPromise = true });
        Assert.IsTrue(answer.TryGetProperty("result", out var result), $"{expression}: {answer}");
        return result;
    }

    private Task<JsonElement> MoveAsync(Point at, params object[] then) => ActAsync(new
    {
        type = "pointer",
        id = "pointer",
        parameters = new { pointerType = isTouch ? "touch" : "mouse" },
        actions = then.Prepend(new { type = "pointerMove", x = at.X, y = at.Y }),
    });

    private Task<JsonElement> ActAsync(object source) =>
        browser.CallAsync("input.performActions", new { context, actions = new[] { source } });
}
