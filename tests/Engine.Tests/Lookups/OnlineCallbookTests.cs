using DxNode.Engine.Lookups;

namespace DxNode.Engine.Tests.Lookups;

[TestClass]
public sealed class OnlineCallbookTests : OnlineTest
{
    private const string Password = "p&ss;wörd +";

    private readonly WebServer qrz;
    private readonly WebServer hamQth;
    private int keys;

    public OnlineCallbookTests()
    {
        (qrz, hamQth) = (new WebServer(PlayQrz), new WebServer(PlayHamQth));
        Configure(new LookupSettings { Qrz = At(qrz) });
    }

    [TestCleanup]
    public void StopServers()
    {
        qrz.Dispose();
        hamQth.Dispose();
    }

    [TestMethod]
    public async Task NothingIsAskedUntilTheSysopGivesAnAccount()
    {
        Configure(new LookupSettings());
        foreach (var command in new[] { "sh/qrz", "sh/wm7d", "sh/db0sdx", "sh/cba" })
        {
            Assert.AreEqual("The sysop has not set up an online callbook on this node", await AskAsync($"{command} k1abc"));
        }
    }

    [TestMethod]
    public async Task QrzIsLoggedInToOnceAndItsAnswersAreKept()
    {
        const string Listing = """
            Call         : K1ABC
            Name         : Zoë O'Neil & Co
            Street       : 1 Main St
            Town         : Derry NH 03038
            Locator      : FN42IV
            QSL via      : W1XYZ
            QSL by       : LoTW
            Note         : A subscription is required to obtain the complete data
            Data from QRZ.com
            """;
        Assert.AreEqual(Listing, await AskAsync("sh/qrz k1abc-2"));
        Assert.AreEqual(Listing, await AskAsync("sh/wm7d ea8/k1abc/p"));
        Assert.StartsWith("Zoë O'Neil & Co, K1ABC\n1 Main St\nDerry NH 03038\n", await AskAsync("sh/cba k1abc"));
        Assert.AreEqual("G9ZZZ is not listed at QRZ.com", await AskAsync("sh/qrz g9zzz"));
        await AskAsync("sh/qrz g9zzz");
        Assert.AreEqual("POST K1ABC EA8/K1ABC/P G9ZZZ", Asked(qrz));
        Assert.StartsWith("dxnode-", qrz.Questions.First().Values["agent"]);

        // A day later the cache has run out, and the server has dropped the key.
        World.Advance(TimeSpan.FromHours(25));
        keys++;
        Assert.AreEqual(Listing, await AskAsync("sh/qrz k1abc"));
        Assert.EndsWith("G9ZZZ K1ABC POST K1ABC", Asked(qrz));

        World.Advance(TimeSpan.FromHours(25));
        qrz.Dispose();
        Assert.AreEqual(Listing, await AskAsync("sh/qrz k1abc"));
        Assert.Contains("QRZ.com: no connection to 127.0.0.1; it is not asked again for 1m 0s", Node.Log);
    }

    [TestMethod]
    public async Task HamQthAnswersWhatQrzLacksAndItsSessionIsRenewedWithinTheHour()
    {
        Configure(new LookupSettings { Qrz = At(qrz), HamQth = At(hamQth) });
        Node.Spot(14010, "OK1AAA", comment: "via OK1MGR");
        Assert.MatchesRegex(
            "\nOK1AAA +OK1MGR .*\nCall +: OK1AAA\nName +: Petr\nTown +: Brno\nQSL by +: bureau\nData from HamQTH.com$",
            await AskAsync("sh/db0sdx ok1aaa"));
        Assert.AreEqual("G9ZZZ is not listed at QRZ.com, HamQTH.com", await AskAsync("sh/qrz g9zzz"));
        World.Advance(TimeSpan.FromMinutes(56));
        await AskAsync("sh/qrz ok1bbb");
        keys++;
        Assert.Contains("Petr", await AskAsync("sh/qrz ok1ccc"));
        Assert.AreEqual("GET OK1AAA G9ZZZ GET OK1BBB OK1CCC GET OK1CCC", Asked(hamQth));
    }

    [TestMethod]
    [DataRow("Username/password incorrect", 200, "", 60)]
    [DataRow("Connection refused", 200, "", 24 * 60)]
    [DataRow("HTTP status 429", 429, "Retry-After: 600\r\n", 10)]
    [DataRow("HTTP status 503", 503, "", 1)]
    [DataRow("HTTP status 307", 307, "Location: /elsewhere\r\n", 1)]
    public async Task AServiceThatRefusesIsLeftAlone(string error, int status, string headers, int minutes)
    {
        qrz.Respond = _ => new(QrzXml($"<Session><Error>{error}</Error></Session>"), status, headers);
        Assert.AreEqual($"QRZ.com cannot be asked just now: {error}", await AskAsync("sh/qrz k1abc"));
        qrz.Respond = PlayQrz;
        World.Advance((minutes * 60) - 1);
        Assert.EndsWith(error, await AskAsync("sh/qrz k1abc"));
        Assert.HasCount(1, qrz.Questions);
        World.Advance(1);
        Assert.Contains("Derry", await AskAsync("sh/qrz k1abc"));
    }

    [TestMethod]
    [DataRow("<html><body>Log in to our Wi-Fi</body></html>", "is not the XML that was expected")]
    [DataRow("<QRZDatabase><Session><Key>1", "is not the XML that was expected")]
    [DataRow("<!DOCTYPE QRZDatabase [<!ENTITY a 'b'>]><QRZDatabase><Key>&a;</Key></QRZDatabase>",
        "is not the XML that was expected")]
    [DataRow(null, "is over the limit of 256 KiB")]
    public async Task AStrangeAnswerIsRefused(string? body, string reason)
    {
        qrz.Respond = _ => body ?? new string(' ', 300_000);
        Assert.AreEqual($"QRZ.com cannot be asked just now: its answer {reason}", await AskAsync("sh/qrz k1abc"));
    }

    [TestMethod]
    public async Task ASessionThatAlwaysEndsIsNotRenewedForEver()
    {
        qrz.Respond = question => QrzXml(question.Method == "POST" ? "<Key>1</Key>" : "<Error>Session Timeout</Error>");
        Assert.EndsWith("Session Timeout", await AskAsync("sh/qrz k1abc"));
        Assert.AreEqual("POST K1ABC", Asked(qrz));
    }

    [TestMethod]
    public async Task ASilentServiceHoldsUpOnlyThoseWhoAskAndNotPastTheLimit()
    {
        qrz.Respond = _ => null;
        var askers = Enumerable.Range(0, 11).Select(number => Node.LogIn($"G{number}BBB")).ToList();
        Assert.AreEqual(
            "QRZ.com is busy; try again in a moment", string.Concat(askers.Select(asker => asker.Run("sh/qrz k1abc"))));
        await UntilAsync(() => !qrz.Questions.IsEmpty);
        Node.Spot(14010, "JA1AA");
        Assert.Contains("JA1AA", askers[0].Text());
        Assert.Contains("JA1AA", User.Run("sh/dx"));
        askers[9].Read();
        World.Advance(9);
        Assert.AreEqual("", askers[0].Text());
        World.Advance(1);
        Assert.AreEqual("QRZ.com cannot be asked just now: no answer in 10 s", await AnswerAsync(askers[0]));
        Assert.EndsWith("no answer in 10 s", await AnswerAsync(askers[9]));
        Assert.HasCount(1, qrz.Questions);
    }

    [TestMethod]
    public async Task NeitherAUserNorTheNodeCanUseUpTheAccount()
    {
        Configure(new LookupSettings { Qrz = At(qrz), PerDay = 12 });
        await AskAsync("sh/qrz g1aa g2aa g3aa g4aa g5aa");
        await AskAsync("sh/qrz g1bb g2bb g3bb g4bb g5bb");
        Assert.AreEqual(
            "G1AA is not listed at QRZ.com\nThe limit is 10 online look-ups a minute", await AskAsync("sh/qrz g1aa g1cc"));
        World.Advance(60);
        Assert.EndsWith("its limit of 12 look-ups a day at QRZ.com", await AskAsync("sh/qrz g1cc g2cc g3cc"));
        Assert.AreEqual("'K1ABC&S=1' is not a callsign", await AskAsync("sh/qrz k1abc&s=1"));
        Assert.HasCount(13, qrz.Questions);
    }

    private static Account At(WebServer server) => new(server.Address, "G0SYS", Password);

    private static string Asked(WebServer server) =>
        string.Join(' ', server.Questions.Select(question => question.Values["callsign"] ?? question.Method));

    private static string QrzXml(string content) =>
        $"""<?xml version="1.0" ?><QRZDatabase version="1.34" xmlns="http://xmldata.qrz.com">{content}</QRZDatabase>""";

    private WebServer.Answer PlayQrz(WebServer.Question question) =>
        QrzXml((question.Values["s"], question.Values["callsign"]) switch
        {
            (null, _) when question.Values["password"] == Password => $"<Session><Key>k{keys}</Key></Session>",
            (var key, _) when key != $"k{keys}" => "<Session><Error>Session Timeout</Error></Session>",
            (var key, "K1ABC") => $"""
            <Callsign><grid>FN42iv</grid><name>O'Neil &amp; Co</name><call>K1ABC</call><fname>Zoë&#x1B;[2J</fname><new a="b"/>
            <addr1>1 Main&#10;St</addr1><addr2>Derry</addr2><state>NH</state><zip>03038</zip><country></country>
            <qslmgr>W1XYZ</qslmgr><lotw>1</lotw><eqsl>0</eqsl><email>zoe@example.org</email></Callsign>
            <Session><Key>{key}</Key><Message>A subscription is required to obtain the complete data</Message></Session>
            """,
            var (key, call) => $"<Session><Error>Not found: {call}</Error><Key>{key}</Key></Session>",
        });

    private WebServer.Answer PlayHamQth(WebServer.Question question) =>
        """<HamQTH version="2.8" xmlns="https://www.hamqth.com">"""
        + (question.Values["id"], question.Values["callsign"]) switch
        {
            (null, _) when question.Values["p"] == Password => $"<session><session_id>k{keys}</session_id></session>",
            (var key, _) when key != $"k{keys}" => "<session><error>Session does not exist or expired</error></session>",
            (_, ['O', 'K', ..] call) when question.Values["prg"] is not null =>
                $"<search><callsign>{call.ToLowerInvariant()}</callsign><nick>Petr</nick>"
                + "<qth>Brno</qth><qsl>Y</qsl><lotw>?</lotw></search>",
            _ => "<session><error>Callsign not found</error></session>",
        }
        + "</HamQTH>";
}
