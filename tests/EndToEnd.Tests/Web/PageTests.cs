using DxNode.EndToEnd.Tests.Web.Browsers;

namespace DxNode.EndToEnd.Tests.Web;

/// <summary>The page on a quiet node, served by the native binary.</summary>
[TestClass]
[DoNotParallelize]
public sealed class PageTests
{
    [TestMethod]
    public Task ASpotArrivesLiveAndAFilterApplies() => BrowserTest.InEachAsync(async browser =>
    {
        using var web = await WebNode.StartAsync();
        await using var tab = await browser.OpenAsync(web.Page);
        await tab.SeeAsync("#live", "No spots yet");
        await web.Node.ConsoleAsync("dx 14025.5 OK1ABC up two");
        Assert.MatchesRegex(
            @"14025\.5\s+20m\s+CW\s+OK1ABC\s+Czech Republic\s+up two\s+G0SYS", await tab.SeeAsync("#live", "OK1ABC"));
        await tab.SeeAsync("#map .call", "OK1ABC");
        Assert.StartsWith("20m", await tab.TextAsync("#bands [aria-pressed=true]"));

        await tab.EnterAsync("#filter", "on 40m and mdoe cw");
        await tab.SeeAsync("#filter-fault", "Did you mean mode?");
        Assert.AreEqual("mdoe", await tab.TextAsync("#filter-fault mark"));
        Assert.Contains("OK1ABC", await tab.TextAsync("#live"));

        await tab.EnterAsync("#filter", "on 40m and mode cw");
        await tab.SeeAsync("#live", "No recent spot passes this filter");
        await web.Node.ConsoleAsync(@"dx 7150 JA1SSB \n dx 7005 JA1CW");
        Assert.DoesNotContain("JA1SSB", await tab.SeeAsync("#live", "JA1CW"));

        await tab.PressAsync("#pause");
        await web.Node.ConsoleAsync("dx 7006 VK2LATE");
        await tab.SeeAsync("#live-count", "1 waiting");
        Assert.DoesNotContain("VK2LATE", await tab.TextAsync("#live"));
        await tab.PressAsync("#pause");
        await tab.SeeAsync("#live", "VK2LATE");

        await tab.PressAsync("nav [href^=\"#history\"]");
        await tab.SeeAsync("#found-count", "4 spots");
        await tab.EnterAsync("#search", "dxcc JA day 0-1");
        await tab.SeeAsync("#found-count", "2 spots");
    });

    [TestMethod]
    public Task ATerminalLoginPostsASpotWhoseMarkupStaysText() => BrowserTest.InEachAsync(async browser =>
    {
        const string Markup = "<img src=x onerror=alert(1)>";
        using var web = await WebNode.StartAsync();
        await web.Node.ConsoleAsync($"set/password G4ABC {WebNode.Password}");
        await using var tab = await browser.OpenAsync(new Uri(web.Page, "#terminal"));
        await tab.SeeAsync("#link", "Live");
        await tab.EnterAsync("#line", "g4abc");
        await tab.SeeAsync("#screen", "password:");
        Assert.AreEqual("password", await tab.EvaluateAsync("document.querySelector('#line').type"));
        await tab.EnterAsync("#line", WebNode.Password);
        Assert.DoesNotContain(WebNode.Password, await tab.SeeAsync("#screen", "Hello G4ABC"));

        await tab.EnterAsync("#line", $"dx 14025 K1ABC {Markup}");
        await tab.SeeAsync("#screen .spot", Markup);
        await tab.PressAsync("nav [href^=\"#spots\"]");
        Assert.EndsWith("G4ABC", (await tab.SeeAsync("#live", Markup)).TrimEnd());
        await tab.PressAsync("#live .call");
        await tab.SeeAsync("#found", Markup);
        Assert.AreEqual("0", await tab.EvaluateAsync("document.querySelectorAll('main img').length"));

        // Were markup ever to get in, the policy would still keep it from running.
        Assert.AreEqual("script-src-attr", await tab.EvaluateAsync("""
            new Promise(report => {
              addEventListener('securitypolicyviolation', violation => report(violation.effectiveDirective));
              const button = document.body.appendChild(document.createElement('button'));
              const policy = trustedTypes.createPolicy('test', { createScript: text => text });
              window.ran = () => report('it ran');
              button.setAttribute('onclick', policy.createScript('ran()'));
              button.click();
            })
            """));
    });

    [TestMethod]
    public Task ThePageRecoversWhenTheNodeRestarts() => BrowserTest.InEachAsync(async (browser, number) =>
    {
        // An address of its own, so that no other test can take the port meanwhile.
        using var web = await WebNode.StartAsync(listen: $"127.0.9.{number}:18080");
        await web.Node.ConsoleAsync("dx 14025 K1OLD");
        await using var tab = await browser.OpenAsync(new Uri(web.Page, "#spots?filter=on+20m"));
        await tab.SeeAsync("#live", "K1OLD");
        await tab.PressAsync("nav [href^=\"#terminal\"]");
        await tab.SeeAsync("#session", "Not connected");
        await tab.EnterAsync("#line", "G4ABC");
        await tab.SeeAsync("#screen", "Hello G4ABC");

        Assert.AreEqual(0, await web.Node.Process.StopAsync());
        await tab.SeeAsync("#outage", "The node does not answer");
        await tab.SeeAsync("#screen", "GB7DUT is shutting down\nDisconnected.");

        await web.Node.StartAsync();
        await web.Node.ConsoleAsync(@"dx 7025 K1LOW \n dx 14026 K1GAP");
        await tab.SeeAsync("#link", "Live");
        await tab.PressAsync("#send");
        await tab.SeeAsync("#session", "Connected");
        await tab.PressAsync("nav [href^=\"#spots\"]");
        await web.Node.ConsoleAsync("dx 14027 K1NEW");
        await tab.SeeAsync("#live", "K1NEW");
        Assert.AreEqual(
            "K1NEW,K1GAP,K1OLD",
            await tab.EvaluateAsync("[...document.querySelectorAll('#live .call')].map(dx => dx.text).join()"));
        Assert.AreEqual("", await tab.TextAsync("#outage"));
    });

    [TestMethod]
    public Task HistoryIsReadAPageAtATime() => BrowserTest.InEachAsync(async browser =>
    {
        using var web = await WebNode.StartAsync(WebNode.Partner);
        using var partner = await web.FloodAsync(130);
        await using var tab = await browser.OpenAsync(new Uri(web.Page, "#history?search=K1"));
        await tab.SeeAsync("#found-count", "the latest 100");
        await tab.PressAsync("#older");
        await tab.SeeAsync("#found-count", "130 spots");
        Assert.AreEqual("K1AAA", await tab.TextAsync("#found tbody tr:last-child .call"));
    });

    [TestMethod]
    public Task HealthFitsAPhoneAndShowsWhoIsOnOnlyToTheSysop() => BrowserTest.InEachAsync(async browser =>
    {
        using var web = await WebNode.StartAsync(WebNode.Partner);
        using var partner = await web.FloodAsync(3);
        using var user = await web.Node.LogInAsync("G4ABC");
        await web.Node.ConsoleAsync($"set/password G0SYS {WebNode.Password}");
        await using var tab = await browser.OpenAsync(new Uri(web.Page, "#health"), new(360, 800));
        await tab.SeeAsync("#links", "GB7FED");
        await tab.SeeAsync("#graphs", "peak 1");
        Assert.DoesNotMatchRegex(@"G4ABC|127\.0\.0\.1", await tab.SeeAsync("main", "1 by telnet"));

        await tab.EnterAsync("#login-form [name=call]", "g0sys");
        await tab.EnterAsync("#login-form [name=password]", WebNode.Password);
        Assert.Contains("127.0.0.1", await tab.SeeAsync("#users", "G4ABC"));
        Assert.AreEqual(
            "0", await tab.EvaluateAsync("(main => main.scrollWidth - main.clientWidth)(document.querySelector('main'))"));

        await tab.PressAsync("#log-out");
        Assert.DoesNotMatchRegex(@"G4ABC|127\.0\.0\.1", await tab.SeeAsync("main", "Sysop login"));
    });

    [TestMethod]
    public Task AnotherSitesPageCannotOpenTheTerminal() => BrowserTest.InEachAsync(async browser =>
    {
        using var web = await WebNode.StartAsync();
        using var other = new LocalSite();
        await using var tab = await browser.OpenAsync(other.Page);
        await tab.SeeAsync("body", LocalSite.Text);
        var attempt = $$"""
            new Promise(report => Object.assign(new WebSocket('ws://{{web.Page.Authority}}/api/terminal'),
              { onopen: () => report('open'), onerror: () => report('refused') }))
            """;
        Assert.AreEqual("refused", await tab.EvaluateAsync(attempt));
        await web.Node.Process.WaitForOutputAsync($"A page at http://{other.Page.Authority} ");
    });
}
