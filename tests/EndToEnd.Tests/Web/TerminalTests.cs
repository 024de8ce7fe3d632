using System.Net.WebSockets;
using System.Text;

namespace DxNode.EndToEnd.Tests.Web;

/// <summary>The terminal's standing, tried from loopback, where a proxy would be.</summary>
[TestClass]
public sealed class TerminalTests
{
    [TestMethod]
    public async Task TheSysopsCallAndAPartnersAddressEarnNothing()
    {
        using var web = await WebNode.StartAsync(WebNode.Partner);
        using var sysop = await OpenAsync(web);
        Assert.Contains("Not Allowed", await TypeAsync(sysop, "G0SYS\nset/privilege 9 G4ABC\nbye"));
        using var partner = await OpenAsync(web);
        Assert.Contains("is not known to be it", await TypeAsync(partner, "GB7FED"));

        var refusal = await Assert.ThrowsAsync<WebSocketException>(() => OpenAsync(web, ("Origin", "https://other.example")));
        Assert.Contains("403", refusal.Message);
    }

    [TestMethod]
    public async Task ItCountsWithTelnetAndLoopbackIsNotExempt()
    {
        using var web = await WebNode.StartAsync(
            "proxy = \"127.0.0.1\"\n[limits]\ntelnet_sessions = 3\nsessions_per_address = 1");
        using var telnet = await web.Node.LogInAsync("G4ABC");
        using var local = await OpenAsync(web);
        Assert.AreEqual("Sorry, the limit is 1 connections from one address\n", await TypeAsync(local, ""));

        using var first = await OpenAsync(web, ("X-Forwarded-For", "192.0.2.1"));
        using var second = await OpenAsync(web, ("X-Forwarded-For", "192.0.2.2"));
        await Task.WhenAll(first.ReceiveAsync(), second.ReceiveAsync());
        using var third = await OpenAsync(web, ("X-Forwarded-For", "192.0.2.3"));
        Assert.Contains("its limit of 3 connections", await TypeAsync(third, ""));

        await first.SendAsync("G4WEB\n");
        await web.Node.Process.WaitForOutputAsync("G4WEB connected from 192.0.2.1");
        first.Dispose();
        await web.Node.Process.WaitForOutputAsync("G4WEB disconnected");
        await web.Node.ConsoleAsync("set/badip 192.0.2.1");
        var blocked = await Assert.ThrowsAsync<WebSocketException>(() => OpenAsync(web, ("X-Forwarded-For", "192.0.2.1")));
        Assert.Contains("403", blocked.Message);
    }

    [TestMethod]
    public async Task LettersSurviveWhateverSetTheUserHasChosen()
    {
        using var web = await WebNode.StartAsync();
        using var terminal = await OpenAsync(web);
        var text = await TypeAsync(terminal, $"G4ABC\nset/charset din\nset/name Jürgen [x]\n{new string('x', 5000)}\nbye");
        Assert.Contains("Jürgen [x]", text);
        Assert.Contains("over the limit of 4096 bytes", text);
    }

    [TestMethod]
    public async Task ATerminalThatStallsLosesOldSpotsAndIsTold()
    {
        using var web = await WebNode.StartAsync($"{WebNode.Partner}\n[limits]\noutput_kib = 64");
        using var terminal = await OpenAsync(web);
        await terminal.SendAsync("G4ABC\n");
        await web.Node.Process.WaitForOutputAsync("G4ABC connected");
        using var partner = await web.FloodAsync(8000);
        var text = new StringBuilder();
        for (var part = ""; !part.Contains(" 7999 "); text.Append(part))
        {
            part = (await terminal.ReceiveAsync())!.Value.GetProperty("text").GetString()!;
        }

        Assert.Contains("spots were skipped", text.ToString());
    }

    private static Task<JsonSocket> OpenAsync(WebNode web, params (string, string)[] headers) =>
        JsonSocket.OpenAsync(new Uri(web.Page, "api/terminal"), headers);

    /// <summary>Sends lines, and returns all that comes until the node hangs up.</summary>
    private static async Task<string> TypeAsync(JsonSocket terminal, string lines)
    {
        await terminal.SendAsync(lines + "\n");
        var text = "";
        while (await terminal.ReceiveAsync() is { } message)
        {
            text += message.GetProperty("text").GetString();
        }

        return text;
    }
}
