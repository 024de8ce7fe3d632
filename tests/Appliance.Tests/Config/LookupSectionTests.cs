using DxNode.Appliance.Cli;
using DxNode.Engine.Lookups;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Tests.Config;

[TestClass]
public sealed class LookupSectionTests
{
    [TestMethod]
    public void NothingIsOnUntilItIsConfigured()
    {
        Assert.AreEqual(new LookupSettings(), Parse(""));
        var settings = Parse("""
            [lookup]
            contests = "webcal://example.org/c.ics"
            seconds = 5
            qrz = { user = "G0SYS", password = "secret" }
            """);
        Assert.AreEqual(new Account(new Uri("https://xmldata.qrz.com/xml/current/"), "G0SYS", "secret"), settings.Qrz);
        Assert.AreEqual(("https", 5, null), (settings.Contests?.Scheme, settings.TimeLimit.Seconds, settings.HamQth));
        Assert.DoesNotContain("secret", settings.ToString());
    }

    [TestMethod]
    [DataRow("[lookup.hamqth]\nuser = \"G0SYS\"", ":3: [lookup.hamqth] needs a line such as password")]
    [DataRow("[lookup]\ncontests = \"example.org\"", ":4: contests = \"example.org\": this is not a web address")]
    [DataRow("[lookup.qrs]\nuser = \"G0SYS\"", "the nearest is 'qrz'")]
    public void AFaultNamesItsLine(string text, string fault) =>
        Assert.Contains(fault, Assert.Throws<RefusalException>(() => Parse(text)).Message);

    [TestMethod]
    public void CheckFindsFaultsInElementsCallbooksAndCalendars()
    {
        using var data = new ScratchDirectory();
        data.Write("dxnode.toml", "[node]\ncall = \"GB7DUT\"");
        data.Write("keps", "AO-07\n1 07530U 74089B   26354.50000000");
        data.Write("callb/local/club.c", "G4AAA ,Ann\nBob");
        data.Write("contests.ics", "BEGIN:VCALENDAR\nBEGIN:VEVENT\nEND:VEVENT\nEND:VCALENDAR");
        using var errors = new StringWriter();
        Assert.AreEqual(1, CommandLine.Run(["check", "--data", data.Path], TextWriter.Null, errors));
        Assert.MatchesRegex(@"club.c:2: expected.*\n.*contests.ics:2: .*DTSTART\n.*keps:2: AO-07: line 2", errors.ToString());
    }

    private static LookupSettings Parse(string text) =>
        Configuration.Parse(new TextFile("dxnode.toml", $"[node]\ncall = \"GB7DUT\"\n{text}"), "/data").Node.Lookups;
}
