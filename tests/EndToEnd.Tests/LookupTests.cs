using System.IO.Compression;

namespace DxNode.EndToEnd.Tests;

/// <summary>HTTP, XML, zip and time zones in the native binary, where trimming could have broken them.</summary>
[TestClass]
public sealed class LookupTests
{
    [TestMethod]
    public async Task AUserLooksUpACallAndAContestOnLocalServers()
    {
        using var server = new LocalServer();
        using var node = await new NodeProcess($"""
            [lookup]
            contests = "http://{server.EndPoint}/contests.ics"

            [lookup.hamqth]
            user = "G0SYS"
            password = "a&b"
            url = "http://{server.EndPoint}/xml.php"
            """).StartAsync();
        using var user = await node.LogInAsync("G4AAA");

        var reply = user.RunAsync("sh/qrz ok1aaa");
        await AnswerAsync(server, "/xml.php?u=G0SYS&p=a%26b ", "<HamQTH><session><session_id>7</session_id></session></HamQTH>");
        await AnswerAsync(
            server, "?id=7&callsign=OK1AAA&prg=", "<HamQTH><search><callsign>ok1aaa</callsign><qth>Brno</qth></search></HamQTH>");
        Assert.Contains("Town         : Brno", await reply);

        reply = user.RunAsync("sh/contest jul2027");
        await AnswerAsync(server, "GET /contests.ics ", """
            BEGIN:VCALENDAR
            BEGIN:VEVENT
            DTSTART;TZID=Europe/London:20270706T200000
            SUMMARY:Two metres
            END:VEVENT
            END:VCALENDAR
            """);
        Assert.StartsWith("Tue  6 Jul 1900Z", await reply);
    }

    [TestMethod]
    public async Task TheSysopImportsTheFccsZip()
    {
        using var node = await new NodeProcess().StartAsync();
        using (var zip = ZipFile.Open(Path.Combine(node.DataDirectory, "l_amat.zip"), ZipArchiveMode.Create))
        using (var writer = new StreamWriter(zip.CreateEntry("EN.dat").Open()))
        {
            writer.WriteLine("EN|1|||K1ABC|L|L1|Doe, Jo|Jo||Doe|||||1 Main St|Derry|NH|03038|");
        }

        Assert.StartsWith("1 US call imported", await node.ConsoleAsync("load/usdb"));
        Assert.Contains("K1ABC New-Hampshire: 290 degs", await node.ConsoleAsync("show/heading k1abc"));
    }

    private static async Task AnswerAsync(LocalServer server, string expected, string body)
    {
        using var client = await server.AcceptAsync();
        Assert.Contains(expected, await client.ReadUntilAsync("\r\n\r\n"));
        await client.SendAsync($"HTTP/1.1 200 OK\r\nContent-Length: {body.Length}\r\n\r\n{body}");
    }
}
