using DxNode.EndToEnd.Tests.Web.Browsers;

namespace DxNode.EndToEnd.Tests.Web;

[TestClass]
[DoNotParallelize]
public sealed class ProxyPageTests
{
    [TestMethod]
    public Task EveryViewWorksBehindNginxWithTlsAndAPrefix() => BrowserTest.InEachAsync(async (browser, number) =>
    {
        var page = new Uri($"https://127.0.9.{number}:18443/cluster/");
        using var busy = await BusyNode.StartAsync($"url = \"{page}\"\nproxy = \"127.0.0.1\"");
        await busy.Node.ConsoleAsync($"set/password G0SYS {WebNode.Password}");
        using var nginx = await Nginx.StartAsync(page, busy.Web.Page);
        await using var tab = await browser.OpenAsync(new Uri(page, "#spots?band=20m"));
        await tab.SeeAsync("#map", "VP8NEAR");
        await busy.SpotAsync(14300, "ZL9LIVE");
        await tab.SeeAsync("#live", "ZL9LIVE");
        await tab.PressAsync("#map [title^=VP8NEAR]");
        await tab.SeeAsync("#found", "VP8NEAR");

        await tab.GoToAsync("terminal");
        await tab.EnterAsync("#line", "G0SYS");
        await tab.EnterAsync("#line", WebNode.Password);
        await tab.SeeAsync("#screen .spot", "DX de W6XYZ");

        await tab.GoToAsync("health");
        await tab.FillAsync("#login-form [name=call]", "G0SYS");
        await tab.EnterAsync("#login-form [name=password]", WebNode.Password);
        await tab.SeeAsync("#users", "G0SYS");

        // More than nginx takes unless it is told to.
        using var files = new ScratchDirectory();
        await LogPageTests.LogInAsync(tab, "G0SYS");
        var log = files.Write("log.adi", string.Concat(Enumerable.Repeat(LogPageTests.Contact, 30_000)));
        await LogPageTests.UploadAsync(tab, log);
        await tab.SeeAsync("#log-report", "30000 counted");

        // nginx now answers in the node's place, with a page of its own.
        await busy.Node.Process.StopAsync();
        await tab.SeeAsync("#outage", "The node does not answer.");
    });
}
