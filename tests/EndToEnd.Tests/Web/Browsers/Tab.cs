using System.Diagnostics;
using System.Text.Json;

namespace DxNode.EndToEnd.Tests.Web.Browsers;

internal enum Key
{
    Enter,
    Tab,
    Escape,
    ArrowUp,
}

internal readonly record struct Point(int X, int Y);

/// <summary>One page, used as a person would: by keyboard, mouse or finger, and by what it shows.</summary>
internal abstract class Tab : IAsyncDisposable
{
    /// <summary>Runs before the page's scripts. With <c>skipTime</c> a test need not wait for their timers.</summary>
    protected const string Preamble = """
        const [set, clear, timers] = [setTimeout, clearTimeout, new Map()];
        window.setTimeout = (run, delay = 0) => {
          const id = set(() => timers.delete(id) && run(), delay);
          timers.set(id, { run, due: performance.now() + delay });
          return id;
        };
        window.clearTimeout = id => timers.delete(id) && clear(id);
        window.skipTime = time => [...timers]
          .forEach(([id, { run, due }]) => due <= performance.now() + time && timers.delete(id) && run());
        window.one = selector => document.querySelector(selector);
        window.all = selector => [...document.querySelectorAll(selector)];
        """;

    /// <summary>What the page's scripts have thrown.</summary>
    public List<string> Faults { get; } = [];

    /// <summary>The value of an expression, which must not be an object, as a script would write it.</summary>
    public abstract Task<string> EvaluateAsync(string expression);

    /// <summary>Loads the page anew, at its present address.</summary>
    public abstract Task ReloadAsync();

    public abstract Task ResizeAsync(Screen screen);

    public abstract Task TypeAsync(string text);

    public abstract Task PressAsync(Key key);

    public abstract Task PointAsync(Point at);

    /// <summary>Taps, on a touch screen.</summary>
    public abstract Task ClickAsync(Point at);

    public abstract Task ChooseFileAsync(string selector, string path);

    public abstract ValueTask DisposeAsync();

    /// <summary>The text of an element, or nothing while it is not shown.</summary>
    public Task<string> TextAsync(string selector) =>
        EvaluateAsync($"(it => it?.checkVisibility() ? it.innerText ?? it.textContent : '')({One(selector)})");

    /// <summary>Waits until an element shows a text, and returns all that it shows.</summary>
    public async Task<string> SeeAsync(string selector, string text)
    {
        var shown = await PollAsync(() => TextAsync(selector), shown => shown.Contains(text, StringComparison.Ordinal));
        Assert.Contains(text, shown, $"{selector} shows: {shown}");
        return shown;
    }

    /// <summary>Waits until an expression has a value.</summary>
    public async Task UntilAsync(string expression, string value = "true") =>
        Assert.AreEqual(value, await PollAsync(() => EvaluateAsync(expression), found => found == value), expression);

    /// <summary>Types over what a field holds.</summary>
    public async Task FillAsync(string selector, string text)
    {
        await EvaluateAsync($"(field => (field.focus(), field.select()))({One(selector)})");
        await TypeAsync(text);
    }

    /// <summary>Types over what a field holds, and presses Enter.</summary>
    public async Task EnterAsync(string selector, string text)
    {
        await FillAsync(selector, text);
        await PressAsync(Key.Enter);
    }

    /// <summary>Works a link or a button from the keyboard.</summary>
    public async Task PressAsync(string selector)
    {
        await EvaluateAsync($"{One(selector)}.focus()");
        await PressAsync(Key.Enter);
    }

    public async Task GoToAsync(string view)
    {
        await PressAsync($"nav [href^='#{view}']");
        await UntilAsync($"one('#{view}-view').hidden", "false");
    }

    public async Task<Point> CentreOfAsync(string selector)
    {
        var centre = await EvaluateAsync(
            $"(box => [box.x + box.width / 2 | 0, box.y + box.height / 2 | 0].join())({One(selector)}.getBoundingClientRect())");
        return centre.Split(',') is [var x, var y] ? new(int.Parse(x), int.Parse(y)) : throw new FormatException(centre);
    }

    public async Task ClickAsync(string selector)
    {
        await EvaluateAsync($"void {One(selector)}.scrollIntoView({{ block: 'nearest' }})");
        await ClickAsync(await CentreOfAsync(selector));
    }

    protected static string One(string selector) => $"document.querySelector({JsonSerializer.Serialize(selector)})";

    protected static string Written(JsonElement result) => !result.TryGetProperty("value", out var value) ? ""
        : value.ValueKind == JsonValueKind.String ? value.GetString()! : value.GetRawText();

    private async Task<string> PollAsync(Func<Task<string>> read, Func<string, bool> isAwaited)
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(40))
        {
            var found = await read();
            Assert.IsEmpty(Faults, string.Join('\n', Faults));
            if (isAwaited(found) || waited.Elapsed > ChildProcess.Patience)
            {
                return found;
            }
        }
    }
}
