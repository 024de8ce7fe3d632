using DxNode.EndToEnd.Tests.Web.Browsers;

namespace DxNode.EndToEnd.Tests.Web;

[TestClass]
[DoNotParallelize]
public sealed class BandMapPageTests
{
    [TestMethod]
    public Task ItHasTheWholeHalfHourAndALateSpotMovesNobodyBack() => BrowserTest.InEachAsync(async browser =>
    {
        using var busy = await BusyNode.StartAsync();
        await busy.SpotAsync(14300, "3Y0K");
        await busy.SpotAsync(14250, "3Y0K", minutesAgo: 20);
        await using var tab = await browser.OpenAsync(busy.Page("#spots?band=20m"));
        await tab.SeeAsync("#map", "VP8NEAR");
        await tab.SeeAsync("#map-reach", "last 30 minutes");

        await busy.SpotAsync(14260, "3Y0K", minutesAgo: 20);
        await busy.SpotAsync(14340, "ZL9MARK");
        await tab.SeeAsync("#map", "ZL9MARK");
        Assert.AreEqual(
            "14300.0", await tab.EvaluateAsync("all('#map [title^=\"3Y0K\"]').map(name => name.title.split(' ')[2]).join()"));

        await tab.EnterAsync("#filter", "on 14024-14026");
        await tab.SeeAsync("#live-count", "on 14024-14026");
        await tab.SeeAsync("#live", "VP8NEAR");
        Assert.DoesNotContain("3Y0K", await tab.SeeAsync("#map", "VP8NEAR"));
    });

    [TestMethod]
    public Task NamesStandBesideTheirTicksAndHoldStill() => BrowserTest.InEachAsync(async browser =>
    {
        using var busy = await BusyNode.StartAsync();
        await using var tab = await browser.OpenAsync(busy.Page());
        await tab.SeeAsync("#bands [aria-pressed=true]", "40m");
        await tab.SeeAsync("#zoom", "kHz");
        await tab.EnterAsync("#go", "14.025");
        await tab.SeeAsync("#map .marked", "14025");
        await tab.PressAsync("#zoom-in");
        await tab.SeeAsync("#zoom", "0.5 kHz");
        Assert.AreEqual((await tab.CentreOfAsync("#map .marked")).Y, (await tab.CentreOfAsync("#map [title^=VP8NEAR]")).Y, 1);
        Assert.AreEqual((await tab.CentreOfAsync("#map")).Y, (await tab.CentreOfAsync("#map .marked")).Y, 2);

        const string Places =
            "all('#map .row a').map(name => (box => [name.text, box.x, box.y])(name.getBoundingClientRect())).join(' ')";
        var before = (await tab.EvaluateAsync(Places)).Split(' ');
        await busy.SpotAsync(14002, "ZL9LOW");
        await busy.SpotAsync(14024.9, "ZL9NEXT");
        await tab.SeeAsync("#map", "ZL9NEXT");
        Assert.IsGreaterThan(400, before.Length);
        CollectionAssert.IsSubsetOf(before, (await tab.EvaluateAsync(Places)).Split(' '));

        // A crowd on one frequency is behind a button.
        for (var n = 0; n < 9; n++)
        {
            await busy.SpotAsync(14026, $"JA{n}CROWD");
        }

        await tab.UntilAsync("one('#map [data-row=\"28052\"] .more').innerText", "+6");
        await tab.ClickAsync("#map [data-row='28052'] .more");
        Assert.HasCount(10, (await tab.SeeAsync("#map .crowd", "JA8CROWD")).Split("CROWD"));
        await tab.PressAsync(Key.Escape);
        await tab.UntilAsync("all('#map .crowd').length", "0");

        await tab.ClickAsync("#map [title^=VP8NEAR]");
        await tab.SeeAsync("#found", "VP8NEAR");
        await tab.EvaluateAsync("history.back()");
        await tab.SeeAsync("#map .marked", "14025");
        await tab.PressAsync("#map [title^=ZL9NEXT]");
        await tab.SeeAsync("#found", "ZL9NEXT");
    });

    [TestMethod]
    public Task APhoneKeepsPaneBandAndPlaceInTheAddressAndHasRoomOnItsSide() => BrowserTest.InEachAsync(async browser =>
    {
        using var busy = await BusyNode.StartAsync();
        await using var tab = await browser.OpenAsync(busy.Page(), Screen.Phone);
        await tab.SeeAsync("#live-count", "500");
        await tab.ClickAsync("#pane-choice [value=map]");
        await tab.SeeAsync("#zoom", "kHz");
        await tab.ClickAsync("#bands [value='20m']");
        await tab.SeeAsync("#map", "VP8NEAR");
        await tab.EnterAsync("#go", "vp8");
        await tab.UntilAsync("location.hash", "#spots?pane=map&band=20m&at=14025&zoom=1");

        await tab.EvaluateAsync("void one('#map').scrollBy(0, 3000)");
        await tab.UntilAsync("Math.round(new URLSearchParams(location.hash).get('at'))", "14125");
        await tab.ReloadAsync();
        await tab.SeeAsync("#map", "14125");
        Assert.AreEqual((await tab.CentreOfAsync("#map")).Y, (await tab.CentreOfAsync("#map [data-row='14125']")).Y, 3);

        await tab.ResizeAsync(Screen.PhoneOnItsSide);
        await tab.UntilAsync("innerHeight === 360 && one('#map').clientHeight > 240");
        await tab.UntilAsync("one('main').scrollHeight - one('main').clientHeight", "0");
    });
}
