using DxNode.Engine.Lookups;

namespace DxNode.Engine.Tests.Lookups;

[TestClass]
public sealed class ContestTests : OnlineTest
{
    private static readonly string Winter = Calendar(
        "SUMMARY:Ten Metres\\, mixed\\; worl\n d wide\nDTSTART:20261212T000000Z\nDTEND:20261213T235900Z\n"
            + "BEGIN:VALARM\nSUMMARY:Wake up\nEND:VALARM",
        "SUMMARY;LANGUAGE=de;X-A=\"a:b\":Weihnachtsgrüße\nDTSTART;TZID=Europe/Berlin:20261226T093000\nDURATION:PT2H30M",
        "SUMMARY:Straight keys\nDTSTART;VALUE=DATE:20261231\nDTEND;VALUE=DATE:20270102",
        "SUMMARY:Off\nSTATUS:CANCELLED\nDTSTART:20261227T000000Z");

    [TestMethod]
    public async Task TheCalendarIsFetchedOnceAndOutlivesItsServer()
    {
        using var server = new WebServer(_ => Winter);
        Configure(new LookupSettings { Contests = server.Address });
        Assert.AreEqual(
            """
            Sat 12 Dec 0000Z - Sun 13 Dec 2359Z  Ten Metres, mixed; world wide
            Sat 26 Dec 0830Z - Sat 26 Dec 1100Z  Weihnachtsgrüße
            Thu 31 Dec       - Fri  1 Jan        Straight keys
            """,
            await AskAsync("sh/contest dec2026"));
        Assert.StartsWith("Sat 26 Dec", await AskAsync("sh/contest"));
        foreach (var month in new[] { "jan", "27 January", "jan 27", "2027-01", "1/2027", "2027 jan", "JAN27" })
        {
            Assert.EndsWith("Jan        Straight keys", await AskAsync($"sh/contest {month}"), month);
        }

        Assert.AreEqual("The calendar has no contests for Mar-2003", await AskAsync("sh/contest 03 march"));
        Assert.StartsWith("'13 2026' is not a month", await AskAsync("sh/contest 13 2026"));
        Assert.HasCount(1, server.Questions);

        World.Advance(TimeSpan.FromHours(6));
        server.Respond = _ => Winter[..200];
        Assert.MatchesRegex("^The calendar cannot be renewed just now.*\nSat 26 Dec", await AskAsync("sh/contest"));
        Assert.ContainsSingle(line => line.Contains("its answer is not a calendar in iCalendar form, or is cut short"), Node.Log);
    }

    [TestMethod]
    [DataRow("RRULE:FREQ=WEEKLY", "2 9 16 23 30")]
    [DataRow("RRULE:FREQ=WEEKLY;INTERVAL=2;BYDAY=TU,TH", "2 4 16 18 30")]
    [DataRow("RRULE:FREQ=WEEKLY;COUNT=10", "2 9")]
    [DataRow("RRULE:FREQ=DAILY;INTERVAL=7;UNTIL=20270316T190000Z", "2 9 16")]
    [DataRow("RRULE:FREQ=MONTHLY;BYDAY=1TU,-1SU", "2 28")]
    [DataRow("RRULE:FREQ=MONTHLY", "5")]
    [DataRow("RRULE:FREQ=MONTHLY;BYMONTHDAY=-1", "31")]
    [DataRow("RRULE:FREQ=YEARLY;BYMONTH=3;BYDAY=SA;BYSETPOS=-2", "20")]
    [DataRow("RRULE:FREQ=WEEKLY\nEXDATE:20270309T190000Z,20270316T190000Z\nRDATE:20270304T100000Z", "2 4 23 30")]
    public void RepeatsAreFollowed(string rule, string daysOfMarch)
    {
        Node.Files.Write("contests.ics", Calendar($"SUMMARY:Activity\nDTSTART:20270105T190000Z\nDURATION:PT1H\n{rule}"));
        Assert.AreEqual(daysOfMarch, string.Join(' ', User.Run("sh/contest mar").Split('\n').Select(row => row[4..6].Trim())));
    }

    [TestMethod]
    public void ARepeatFollowsSummerTimeAndMayBeMoved()
    {
        Node.Files.Write("contests.ics", Calendar(
            "UID:1\nSUMMARY:UKAC\nDTSTART;TZID=Europe/London:20270316T200000\nRRULE:FREQ=WEEKLY",
            "UID:1\nSUMMARY:UKAC, moved\nRECURRENCE-ID;TZID=Europe/London:20270323T200000\nDTSTART:20270324T200000Z"));
        Assert.AreEqual(
            "Tue 16 Mar 2000Z, Wed 24 Mar 2000Z, Tue 30 Mar 1900Z",
            string.Join(", ", User.Run("sh/contest mar").Split('\n').Select(row => row[..16])));
    }

    [TestMethod]
    public void AnEventThatCannotBeReadIsCountedAndLogged()
    {
        Assert.AreEqual("The sysop has not set up a contest calendar on this node", User.Run("sh/contest"));
        var path = Node.Files.Write("contests.ics", Calendar(
            "DTSTART:20261232", "DTSTART;TZID=Mars/Olympus:20261225T100000", "DTSTART:20261225\nRRULE:FREQ=SECONDLY",
            "DTSTART:20261225"));
        Assert.EndsWith("?\nEvents in the calendar that could not be read: 3", User.Run("sh/contest"));
        Assert.Contains($"{path}:3: this event is left out: '20261232' is not a time", Node.Log);
    }

    private static string Calendar(params string[] events) => string.Concat(
        ["BEGIN:VCALENDAR\nVERSION:2.0\n", .. events.Select(lines => $"BEGIN:VEVENT\n{lines}\nEND:VEVENT\n"), "END:VCALENDAR\n"])
            .ReplaceLineEndings("\r\n");
}
