using System.Text.Json;
using DxNode.EndToEnd.Tests.Web.Browsers;

namespace DxNode.EndToEnd.Tests.Web;

[TestClass]
[DoNotParallelize]
public sealed class TerminalPageTests
{
    private const string Box = "one('#line').type + ' ' + one('#line').value";
    private const string AsksBeforeLeaving = "!dispatchEvent(new Event('beforeunload', { cancelable: true }))";

    [TestMethod]
    public Task APasswordNeverShowsAndIsNeverKept() => BrowserTest.InEachAsync(async (browser, number) =>
    {
        using var busy = await BusyNode.StartAsync(listen: $"127.0.9.{number}:18081");
        await busy.Node.ConsoleAsync($"set/password G4ABC {WebNode.Password}");
        await using var tab = await browser.OpenAsync(busy.Page("#terminal"));
        await tab.SeeAsync("#link", "Live");
        await tab.EnterAsync("#line", "nonsense");
        await tab.SeeAsync("#screen", "is an invalid callsign\nDisconnected.");
        await tab.UntilAsync(Box, "text nonsense");

        // Ahead of its prompt, and wrong.
        await busy.Node.Process.SignalAsync("STOP");
        await tab.EnterAsync("#line", "g4abc");
        await tab.FillAsync("#line", "example-wrong");
        Assert.AreEqual("password example-wrong", await tab.EvaluateAsync(Box));
        await tab.PressAsync(Key.Enter);
        await busy.Node.Process.SignalAsync("CONT");
        await tab.SeeAsync("#screen", "that is not right\nDisconnected.");
        Assert.AreEqual("{}", await tab.EvaluateAsync("JSON.stringify(localStorage)"));

        await tab.FillAsync("#line", WebNode.Password);
        Assert.AreEqual($"password {WebNode.Password}", await tab.EvaluateAsync(Box));
        await tab.PressAsync(Key.Enter);
        await tab.SeeAsync("#screen", "Hello G4ABC");

        await tab.EnterAsync("#line", "set/echo");
        await tab.EnterAsync("#line", "set/password G4ABC example-argument");
        await tab.EnterAsync("#line", "set/pasword example-mistyped");
        await PasteAsync(tab, $"set/password\n{WebNode.Password}\nexample-pasted\nexample-pasted\n");
        await tab.SeeAsync("#screen", "Password changed");
        await tab.UntilAsync(Box, "text ");
        foreach (var line in (string[])["set/password", "set/echo", "set/echo"])
        {
            await tab.PressAsync(Key.ArrowUp);
            Assert.AreEqual($"text {line}", await tab.EvaluateAsync(Box));
        }

        // The node stops while one is typed.
        await tab.EnterAsync("#line", "set/password");
        await tab.UntilAsync("one('#screen').innerText.split('Enter old password').length", "3");
        await tab.FillAsync("#line", "example-");
        await busy.Node.Process.StopAsync();
        await tab.SeeAsync("#session", "Not connected");
        await tab.TypeAsync("pasted");
        Assert.AreEqual("password example-pasted", await tab.EvaluateAsync(Box));
        await busy.Node.StartAsync();
        await tab.PressAsync(Key.Enter);
        await tab.UntilAsync("one('#screen').innerText.split('Hello G4ABC').length", "3");

        Assert.DoesNotContain("example-", await tab.EvaluateAsync("document.body.innerHTML + JSON.stringify(sessionStorage)"));
        Assert.AreEqual("G4ABC", await tab.EvaluateAsync("Object.values(localStorage).join()"));
    });

    [TestMethod]
    public Task ADraftIsGuardedASilentLineIsNoticedAndByeLeavesNothing() => BrowserTest.InEachAsync(async (browser, number) =>
    {
        using var busy = await BusyNode.StartAsync(listen: $"127.0.9.{number}:18082");
        await using var tab = await browser.OpenAsync(busy.Page("#terminal"));
        await LogInAsync(tab);
        Assert.AreEqual("false", await tab.EvaluateAsync(AsksBeforeLeaving));
        await PasteAsync(tab, "send G0SYS\nA subject\nPrivate words\n");
        await tab.SeeAsync("#screen", "Private words");
        await tab.UntilAsync(AsksBeforeLeaving);

        await tab.FillAsync("#line", "half a line");
        await busy.Node.Process.StopAsync();
        await tab.SeeAsync("#screen", "Your text was not saved");
        Assert.AreEqual("text half a line", await tab.EvaluateAsync(Box));
        await busy.Node.StartAsync();
        await tab.PressAsync(Key.Enter);
        await tab.SeeAsync("#session", "Connected");
        await tab.UntilAsync(Box, "text half a line");

        await tab.EnterAsync("#line", "bye");
        Assert.DoesNotContain("Private", await tab.SeeAsync("#screen", "the screen is cleared"));
        await tab.PressAsync(Key.ArrowUp);
        Assert.AreEqual("text G4ABC", await tab.EvaluateAsync(Box));

        await LogInAsync(tab);
        await busy.Node.Process.SignalAsync("STOP");
        await tab.UntilAsync("skipTime(7000), one('#session').innerText", "No answer");
        await busy.Node.Process.SignalAsync("CONT");
        await tab.SeeAsync("#session", "Connected");
        await busy.Node.Process.SignalAsync("STOP");
        await tab.PressAsync("#hang-up");
        Assert.AreEqual("Not connected", await tab.TextAsync("#session"));
    });

    [TestMethod]
    public Task ProseWrapsTablesKeepTheirColumnsAndTheOutputIsFollowed() => BrowserTest.InEachAsync(async browser =>
    {
        const string AtEnd = "(it => it.scrollHeight - it.scrollTop - it.clientHeight < 2)(one('#screen'))";
        using var busy = await BusyNode.StartAsync();
        await using var tab = await browser.OpenAsync(busy.Page("#terminal"));
        await LogInAsync(tab);
        await tab.EnterAsync("#line", $"echo {string.Concat(Enumerable.Repeat("words ", 60))}end");
        await tab.EnterAsync("#line", "sh/dx 60");
        await tab.UntilAsync("one('#screen').innerText.split('<W6XYZ>').length", "61");
        Assert.AreEqual("0", await tab.EvaluateAsync("one('#screen').scrollWidth - one('#screen').clientWidth"));

        await tab.ResizeAsync(new(360, 400));
        await tab.UntilAsync("innerWidth", "360");
        await busy.SpotAsync(14025, "ZL9LAST");
        await tab.SeeAsync("#screen", "ZL9LAST");
        await tab.UntilAsync(AtEnd);
        Assert.AreEqual("true", await tab.EvaluateAsync("""
            all('#screen div').filter(line => line.innerText.endsWith('<W6XYZ>'))
              .every(row => row.clientHeight < 24 && row.innerText.length === 77)
            """));

        await tab.EvaluateAsync("""
            new Promise(done => {
              one('#screen').addEventListener('scroll', () => one('#screen').scrollTop === 0 && done());
              one('#screen').scrollTop = 0;
              const again = setInterval(() => one('#screen').scrollTop ? one('#screen').scrollTop = 0 : clearInterval(again), 50);
            })
            """);
        await busy.SpotAsync(14025, "ZL9MORE");
        await tab.SeeAsync("#screen", "ZL9MORE");
        Assert.AreEqual("0", await tab.EvaluateAsync("one('#screen').scrollTop"));
    });

    private static async Task LogInAsync(Tab tab)
    {
        await tab.SeeAsync("#link", "Live");
        await tab.EnterAsync("#line", "G4ABC");
        await tab.SeeAsync("#screen .prompt", "dxnode >");
    }

    // A headless browser has no clipboard that a test could fill.
    private static Task<string> PasteAsync(Tab tab, string text) => tab.EvaluateAsync($$"""
        one('#line').dispatchEvent(
          Object.assign(new Event('paste'), { clipboardData: { getData: () => {{JsonSerializer.Serialize(text)}} } }))
        """);
}
