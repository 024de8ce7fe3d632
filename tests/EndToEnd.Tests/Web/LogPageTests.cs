using DxNode.EndToEnd.Tests.Web.Browsers;

namespace DxNode.EndToEnd.Tests.Web;

[TestClass]
[DoNotParallelize]
public sealed class LogPageTests
{
    public const string Contact = "<call:5>K1ABC <band:3>40m <mode:2>CW <qso_date:8>20200101 <eor>\n";

    private const string LiveMark = "one('#live [href$=ZL9LIVE] + .need')";

    [TestMethod]
    public Task AnUploadedLogMarksWhatIsNeededUntilItIsErased() => BrowserTest.InEachAsync(async browser =>
    {
        using var files = new ScratchDirectory();
        using var busy = await BusyNode.StartAsync();
        await busy.Node.ConsoleAsync($"set/password G4ABC {WebNode.Password}");
        await using var tab = await browser.OpenAsync(busy.Page("#spots?filter=need+dxcc+on+14025"));
        await tab.SeeAsync("#filter-note", "until you log in");

        await LogInAsync(tab, "G4ABC");
        await UploadAsync(tab, files.Write("letter.txt", "Dear sysop"));
        await tab.SeeAsync("#log-fault", "Nothing is changed: that file has no contact in ADIF");
        await UploadAsync(tab, files.Write("log.adi", $"{Contact}<band:3>20m <mode:2>CW <eor>\n{Contact}"));
        Assert.MatchesRegex(
            "2 counted, .* 1 faulty and skipped\nRecord 2, line 2", await tab.SeeAsync("#log-report", "Contacts"));
        Assert.MatchesRegex(@"All\s+cw\s+40m\s+Worked\s+1\s+1\s+1\s+Confirmed\s+0", await tab.TextAsync("#worked"));
        Assert.DoesNotContain("United States", await tab.SeeAsync("#needed", "Falkland Islands"));

        await tab.GoToAsync("spots");
        await tab.SeeAsync("#live-count", "1 spot · need dxcc");
        await tab.SeeAsync("#map .need-dxcc", "VP8NEAR");
        await tab.EnterAsync("#filter", "on 14020-14030");
        await tab.SeeAsync("#live-count", "on 14020-14030");
        await busy.SpotAsync(14026, "ZL9LIVE");
        await tab.UntilAsync($"{LiveMark}?.dataset.need", "dxcc");
        await tab.SeeAsync("#live [data-need=band]", "BAND");

        // What is marked by hand elsewhere shows at once.
        using var user = await TelnetUser.ConnectAsync(busy.Node.Listeners[0]);
        await user.RunAsync($"G4ABC-2\r\n{WebNode.Password}");
        await user.RunAsync("set/worked ZL9");
        await tab.UntilAsync($"{LiveMark}?.dataset.need", "band");
        await tab.GoToAsync("history");
        await tab.EnterAsync("#search", "need dxcc 14025");
        await tab.SeeAsync("#found-count", "1 spot");
        await tab.SeeAsync("#found [data-need]", "DXCC");

        await tab.GoToAsync("log");
        await tab.SeeAsync("#worked-count", "2 of");
        await tab.EvaluateAsync("void (window.confirm = () => true)");
        await tab.PressAsync("#log-erase");
        await tab.SeeAsync("#worked", "Nothing is marked as worked");
        await tab.GoToAsync("history");
        await tab.SeeAsync("#search-note", "until you upload a log");

        await busy.Node.ConsoleAsync("set/password G4ABC another-example-456");
        await tab.ReloadAsync();
        await tab.SeeAsync("#login-ended", "Your login has ended");
    });

    internal static async Task LogInAsync(Tab tab, string call)
    {
        await tab.GoToAsync("log");
        await tab.FillAsync("#user-login [name=call]", call);
        await tab.EnterAsync("#user-login [name=password]", WebNode.Password);
        await tab.SeeAsync("#log-call", call);
    }

    internal static async Task UploadAsync(Tab tab, string path)
    {
        await tab.ChooseFileAsync("#log-file", path);
        await tab.PressAsync("#log-send");
    }
}
