using DxNode.EndToEnd.Tests.Web.Browsers;

namespace DxNode.EndToEnd.Tests.Web;

[TestClass]
[DoNotParallelize]
public sealed class ListPageTests
{
    private const string FirstCall = "one('#live .call').text";
    private const string FoundCalls = "all('#found .call').map(call => call.text).join()";

    [TestMethod]
    public Task RowsHoldStillUnderTheMouseAndTheKeyboard() => BrowserTest.InEachAsync(async browser =>
    {
        using var busy = await BusyNode.StartAsync();
        await using var tab = await browser.OpenAsync(busy.Page());
        await tab.SeeAsync("#live-count", "500");
        var aim = await tab.CentreOfAsync("#live tr:nth-child(5) .comment");
        await tab.PointAsync(aim);
        await tab.SeeAsync("#live-count", "held");
        var call = await CallAtAsync(tab, aim);
        await AwaitMoreAsync(tab);
        await tab.ClickAsync(aim);
        await tab.UntilAsync("one('#search').value", $"exact {call}");

        await tab.PointAsync(new(5, 5));
        await tab.EvaluateAsync("history.back()");
        await tab.UntilAsync($"{FirstCall} !== '{await tab.EvaluateAsync(FirstCall)}'");

        await tab.EvaluateAsync("one('#pause').focus()");
        await tab.PressAsync(Key.Tab);
        await tab.PressAsync(Key.Tab);
        await tab.SeeAsync("#live-count", "held");
        var focused = await tab.CentreOfAsync("#live a:focus");
        await AwaitMoreAsync(tab);
        Assert.AreEqual(focused, await tab.CentreOfAsync("#live a:focus"));

        await busy.SpotAsync(14025, "ZL9WAIT");
        await tab.EvaluateAsync("one('#filter').focus()");
        await tab.SeeAsync("#live", "ZL9WAIT");
    });

    [TestMethod]
    public Task ATapOpensTheRowThatWasAimedAtAndADateFitsAPhone() => BrowserTest.InEachAsync(async browser =>
    {
        using var busy = await BusyNode.StartAsync();
        busy.IsFeeding = false;
        await busy.SpotAsync(10368100, "VP2E/DL1ABC/P", comment: "RTTY");
        await using var tab = await browser.OpenAsync(busy.Page("#spots?filter=not+on+20m"), Screen.Phone);
        await tab.SeeAsync("#live-count", "500");
        await tab.UntilAsync("one('#place').textContent", "IO91WM");
        var aim = await tab.CentreOfAsync("#live tr:nth-child(3) .country");
        var call = await CallAtAsync(tab, aim);

        // The rows move while the finger is on its way, however long a loaded machine takes over that.
        await tab.EvaluateAsync("void (time => performance.now = () => time)(performance.now())");
        await busy.SpotAsync(7025, "ZL9MOVE");
        await tab.SeeAsync("#live", "ZL9MOVE");
        Assert.AreNotEqual(call, await CallAtAsync(tab, aim));
        await tab.ClickAsync(aim);
        await tab.UntilAsync("one('#search').value", $"exact {call}");

        await tab.EvaluateAsync("void (now => Date.now = () => now() + 400 * 86_400_000)(Date.now)");
        await tab.EvaluateAsync("history.back()");
        await tab.UntilAsync(@"/^\d+ \w+ \d{4} \d\d:\d\d$/.test(one('#live tbody .time').innerText)");
        Assert.AreEqual("0", await tab.EvaluateAsync("""
            all('#live tbody tr').slice(0, 9).filter(row => {
              const boxes = [...row.querySelectorAll('.frequency, .call, .tag, .time')].map(part => part.getBoundingClientRect());
              return boxes.some(a => a.right > innerWidth || boxes.some(b =>
                a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom - 4 && b.top < a.bottom - 4));
            }).length
            """));
    });

    [TestMethod]
    public Task OlderPagesFollowOnAndBackFindsThemAsTheyWere() => BrowserTest.InEachAsync(async browser =>
    {
        using var busy = await BusyNode.StartAsync();
        await using var tab = await browser.OpenAsync(busy.Page("#history?search=K"));
        await tab.SeeAsync("#found-count", "the latest 100");
        foreach (var count in (int[])[200, 300])
        {
            await busy.SpotAsync(7001, $"K{count}NEWER");
            await tab.PressAsync("#older");
            await tab.SeeAsync("#found-count", $"the latest {count}");
        }

        var calls = await tab.EvaluateAsync(FoundCalls);
        var newest = Enumerable.Range(0, 26 * 26 * 10).First(n => calls.StartsWith(BusyNode.Call(n), StringComparison.Ordinal));
        Assert.AreEqual(string.Join(',', Enumerable.Range(0, 300).Select(n => BusyNode.Call(newest - n))), calls);

        await tab.PressAsync(Key.Tab);
        Assert.AreEqual(BusyNode.Call(newest - 201), await tab.EvaluateAsync("document.activeElement.text"));
        var place = await tab.CentreOfAsync("#found a:focus");
        await tab.PressAsync(Key.Enter);
        await tab.SeeAsync("#found-count", "1 spot");
        await tab.EvaluateAsync("history.back()");
        await tab.UntilAsync(FoundCalls, calls);
        Assert.AreEqual(place, await tab.CentreOfAsync("#found a:focus"));

        await tab.EnterAsync("#search", "K");
        await tab.SeeAsync("#found", "K300NEWER");
        await tab.EnterAsync("#search", "VP8 real");
        await tab.SeeAsync("#search-note", "real");
    });

    [TestMethod]
    public Task ASearchGivesUpOnASilentNodeAndRunsWhenItIsBack() => BrowserTest.InEachAsync(async browser =>
    {
        using var busy = await BusyNode.StartAsync();
        await using var tab = await browser.OpenAsync(busy.Page("#history"));
        await tab.SeeAsync("#link", "Live");
        await busy.Node.Process.SignalAsync("STOP");
        await tab.EnterAsync("#search", "VP8");
        await tab.SeeAsync("#found-count", "searching");
        await tab.UntilAsync("skipTime(30_000), one('#search-fault').innerText", "The node does not answer.");

        await busy.Node.Process.SignalAsync("CONT");
        await tab.SeeAsync("#found", "VP8NEAR");
        await tab.UntilAsync("document.body.innerText.includes('does not answer')", "false");
    });

    [TestMethod]
    public Task AFilterIsMadeByClickingAndARefusedOneNamesTheOneInForce() => BrowserTest.InEachAsync(async browser =>
    {
        using var busy = await BusyNode.StartAsync();
        await busy.SpotAsync(14030, "G4POTA", comment: "POTA GB-0001");
        await busy.SpotAsync(14031, "G4HOME");
        await busy.SpotAsync(14032, "W1POTA", comment: "POTA US-1044");
        await using var tab = await browser.OpenAsync(busy.Page("#spots?filter=by+W6+or+by+W7"));
        await tab.ClickAsync("#filter-help-toggle");
        foreach (var chip in (string[])["20m", "40m", "cw", "eu", "pota", "40m"])
        {
            await tab.ClickAsync($"#choices [value='{chip}']");
        }

        const string Filter = "on 20m and mode cw and call_cont eu and activity pota and (by W6 or by W7)";
        await tab.SeeAsync("#live-count", $"1 spot · {Filter}");
        await tab.SeeAsync("#live", "G4POTA");

        using var user = await busy.Node.LogInAsync("G4ABC");
        await user.RunAsync(await tab.TextAsync("#radio-line"));
        Assert.MatchesRegex(@"(?m)\A[^<]*G4POTA[^<]*<W6XYZ>[^<]*\z", await user.RunAsync("sh/mydx"));

        await tab.EnterAsync("#filter", "info {[a}");
        await tab.SeeAsync("#filter-fault", "(a [ is not closed)");
        Assert.AreEqual($"Still filtered by {Filter}.", await tab.TextAsync("#in-force"));
    });

    private static Task<string> CallAtAsync(Tab tab, Point at) =>
        tab.EvaluateAsync($"document.elementFromPoint({at.X}, {at.Y}).closest('tr').querySelector('.call').text");

    private static async Task AwaitMoreAsync(Tab tab)
    {
        const string Waiting = "(parseInt(one('#catch-up').textContent) || 0)";
        await tab.UntilAsync($"{Waiting} > {await tab.EvaluateAsync(Waiting)} + 2");
    }
}
