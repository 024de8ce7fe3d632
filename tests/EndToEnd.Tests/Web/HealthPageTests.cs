using DxNode.EndToEnd.Tests.Web.Browsers;

namespace DxNode.EndToEnd.Tests.Web;

[TestClass]
[DoNotParallelize]
public sealed class HealthPageTests
{
    private const string Equipment = """
        [[port]]
        name = "2m"
        kiss = "/nowhere/tnc"
        [[port]]
        name = "70cm"
        kiss = "/nowhere/other"
        [[link]]
        call = "GB7OFF"
        from = "127.0.0.2"
        """;

    [TestMethod]
    public Task EachPortHasAGraphAndALoginEndsCleanly() => BrowserTest.InEachAsync(async browser =>
    {
        using var busy = await BusyNode.StartAsync(Equipment);
        await busy.Node.ConsoleAsync($"set/password G0SYS {WebNode.Password}");
        await using var tab = await browser.OpenAsync(busy.Page("#health"), Screen.Phone);
        Assert.Contains("Airtime on 2m", await tab.SeeAsync("#graphs", "Airtime on 70cm"));
        await tab.SeeAsync("#ports [data-label='Airtime, last minute']", "0% sent · 0% heard");
        await tab.SeeAsync("#links [data-label=Backlog]", "none");
        await tab.ClickAsync("#graphs svg");
        await tab.SeeAsync("#graphs output", "UTC: no record");

        Assert.MatchesRegex(@"(?s)GB7OFF\s+Down.*Log in to see why", await tab.TextAsync("#links"));
        Assert.Contains("no record", await tab.TextAsync("#graphs output"));
        await tab.ClickAsync("#links [data-login]");
        await tab.UntilAsync("document.activeElement.name", "call");
        await LogInAsync(tab, WebNode.Password);
        await busy.Node.ConsoleAsync("set/password G0SYS another-example-456");
        await tab.GoToAsync("history");
        await tab.GoToAsync("health");
        await tab.SeeAsync("#login-fault", "Your login has ended");

        await LogInAsync(tab, "another-example-456");
        await busy.Node.Process.SignalAsync("STOP");
        await tab.PressAsync("#log-out");
        Assert.DoesNotMatchRegex(@"127\.0\.0\.1|nowhere", await tab.EvaluateAsync("one('main').textContent"));
    });

    // Such a link needs a radio, so its figures are put into the node's answer.
    [TestMethod]
    public Task ALinkShowsItsBacklogAndWhatPackingSaves() => BrowserTest.InEachAsync(async browser =>
    {
        using var web = await WebNode.StartAsync(WebNode.Partner);
        using var partner = await web.FloodAsync(0);
        await using var tab = await browser.OpenAsync(new Uri(web.Page, "#health"));
        await tab.EvaluateAsync("""
            void (json => Response.prototype.json = async function () {
              const answer = await json.call(this);
              const slow =
                { backlog_bytes: 2048, backlog_seconds: 95, behind: 'by 95 s', packed_bytes: 1024, packed_text_bytes: 8192 };
              Object.keys(slow).forEach(key => answer.links?.[0][key] !== undefined && (answer.links[0][key] = slow[key]));
              return answer;
            })(Response.prototype.json)
            """);
        await tab.GoToAsync("history");
        await tab.GoToAsync("health");
        Assert.MatchesRegex(
            @"(?s)Behind.*2\.0 KiB · 1 min\s+88% of 8\.0 KiB.*Behind by 95 s", await tab.SeeAsync("#links", "88%"));
    });

    private static async Task LogInAsync(Tab tab, string password)
    {
        await tab.FillAsync("#login-form [name=call]", "G0SYS");
        await tab.EnterAsync("#login-form [name=password]", password);
        await tab.SeeAsync("#links", "127.0.0.1");
    }
}
