using DxNode.Engine.Network;
using DxNode.Engine.Spots;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Tests.Import;

/// <summary>After an import the node does what DXSpider did, or the report says what it does not.</summary>
[TestClass]
public sealed class SpiderSameJobTests : ImportTest
{
    public SpiderSameJobTests()
        : base("dxspider")
    {
        Old.Write(
            "local/DXVars.pm", "$mycall = 'GB7DUT';\n$myalias = 'G0SYS';\n$reqreg = 1;\n@my_cc = qw(G);\n$data = \"$root/d\";");
        Database("users", ("G4AAA", """{"sort":"U"}"""));
    }

    [TestMethod]
    public void BarredWordsStayLooseAndAFaultyEntryIsNamed()
    {
        Old.Write("local_data/badword.new", "RUBISH\nHAM_DX # advert\nTWO-WORDS\n");
        Old.Write("local_data/badspotter", "bless( { name => 'badspotter', NOCALL => 1, 'G4BAD-2' => 1, '??' => 1 }, 'DXHash' )");
        Assert.MatchesRegex(@"badspotter:1: '\?\?' is not a callsign\n.*badword.new:3: 'TWO-WORDS' is not one word", Import());
        Assert.AreEqual(SpotVerdict.BarredWord, Node.Spot(14025, "K1ABC", comment: "rubbish"));
        Assert.AreEqual(SpotVerdict.BarredWord, Node.Spot(14025, "K1ABC", comment: "ham_dx"));
        Assert.AreEqual(SpotVerdict.BarredSpotter, Node.Spot(14025, "K1ABC", by: "G4BAD"));
        Assert.AreEqual(SpotVerdict.Accepted, Node.Spot(14025, "K1ABC", comment: "advert"));
    }

    [TestMethod]
    public void CalledPartnersAndFeedsAreCalledAndAStandbyOnlyWhenItsJobSaysSo()
    {
        const string Crontab = """
            * * * * * start_connect('gb7aaa') if !connected('gb7aaa')
            * * * * * start_connect('gb7bbb') unless (connected('gb7aaa') or connected('gb7bbb'))
            0 8 * * * start_connect('gb7ccc')
            0 18 * * * disconnect('gb7ccc')
            0 * * * * start_connect('other') unless connected('gb7ddd')
            * * * * * start_connect('sk0mmr') unless connected('sk0mmr')

            """;
        Database("users", ("GB7AAA", """{"sort":"L"}"""), ("SK0MMR", """{"sort":"N"}"""), ("SK1MMR", """{"sort":"N"}"""));
        Old.Write("local_cmd/crontab", Crontab);
        Old.Write("scripts/startup", "set/rbn sk0mmr\nconn gb7eee\nset/var $RBN::minqual=1\nset/var $DXProt::senderverify = 2");
        Array.ForEach(
            ["gb7aaa", "gb7bbb", "gb7ccc", "gb7eee", "sk1mmr"], name => Old.Write($"connect/{name}", "connect telnet a.test 1"));
        Old.Write("connect/other", "connect telnet d.test 1\nclient gb7ddd telnet");
        Old.Write("connect/sk0mmr", "connect telnet rbn.test 7000\n'call:' 'gb7dut-9'\n'>' 'set/noft8'");
        Assert.Contains("the skimmer feed SK1MMR, which no job calls", Import());
        Assert.AreEqual(Crontab, Imported("crontab"));

        var node = Configuration.Load(Node.Files.File("dxnode.toml"), Node.Files.Path).Node;
        Assert.AreEqual(
            "GB7AAA=script:gb7aaa GB7BBB= GB7CCC= GB7DDD=script:other GB7EEE=script:gb7eee",
            string.Join(' ', node.Network.Partners.Select(partner => $"{partner.Call}={partner.Connect}")));
        var feed = node.Network.Feeds.Single();
        Assert.AreEqual(
            ("SK0MMR", "telnet://rbn.test:7000", "GB7DUT-9", "set/noft8"),
            (feed.Name, $"{feed.Connect}", feed.Login, feed.Commands.Single()));
        Assert.AreEqual((1, SpotterCheck.Drop), (feed.Skimmers, node.Network.VerifySpotters));
        Assert.DoesNotContain("not taken", Imported("scripts/startup"));
        Assert.AreEqual(("%C de %M %D %T dxspider >", true), (node.Prompt, node.Access.NeedsRegistration));
    }

    [TestMethod]
    public void TheReportNamesWhatChangesAndWhatStaysBehind()
    {
        Database(
            "users",
            ("G4AAA", """{"sort":"U","passwd":"one","buddies":["G4BBB"]}"""),
            ("G4AAA-2", """{"sort":"U","buddies":[]}"""),
            ("G4AAA-3", """{"sort":"U","passwd":"own"}"""),
            ("G4BBB-2", """{"sort":"U","bbs":"GB7BBS"}"""),
            ("GB7FAR", """{"sort":"S","lockout":1,"priv":1}"""),
            ("GB7FED", """{"sort":"S","startt":1,"wantpc16":0}"""),
            ("GB7OUT", """{"sort":"S","lockout":1,"startt":1}"""));
        Old.Write("db/dbs.pl", "{ buckmaster => bless( { remote => 'GB7FED' }, 'DXDb' ) }");
        Old.Write("db/oblast", "");
        var report = Import();
        string[] listings =
        [
            "asked for the password.*:\n +G4AAA-2\n", "buddy lists.*:\n +G4AAA\n", "home BBS.*:\n +G4BBB-2\n",
            "locked out.*:\n +GB7OUT\n", "never linked.*:\n +GB7FAR\n", "the databases in .*:\n +buckmaster oblast\n",
            "DXVars.pm that have no key here:\n +@my_cc\n", "unset/wantpc16 GB7FED",
            "Configuration: 1 taken, 0 here already, 4 not",
        ];
        Array.ForEach(listings, listing => Assert.MatchesRegex(listing, report));
    }

    [TestMethod]
    public void ListsOfAddressesAndANodesFilterOnThemComeOver()
    {
        Old.Write("local_data/badip.torexit", "198.51.100.7\n");
        Old.Write("filter/spots/in_gb7fed.pl", """{ "filter1":{ "reject":{ "user":"ip 192.0.2.1" } } }""");
        Assert.Contains("Filters: 1 taken, 0 here already, 0 not taken", Import());
        Assert.Contains("badip.torexit", Node.Sysop.Run("load/badip"));
        Assert.IsTrue(Node.Telnet("198.51.100.7").Connection.IsClosed);
    }

    [TestMethod]
    public void QslManagersComeFromTheSpotsAndFromDxSpidersOwnFileOnce()
    {
        var day = DateTime.UtcNow.Date.AddDays(-1);
        Old.Write(
            $"local_data/spots/{day.Year}/{day.DayOfYear:000}.dat",
            $"14025.0^4K9W^{ClusterTime.ToUnix(day)}^QSL via DL6KVA^F-12345");
        Database("dxqsl", ("3Y0K", """["3Y0K",[["M0OXO",7,1700000000,"G4AAA"],["HOME CALL",1,1700000000,"G4AAA"]]]"""));
        Import();
        Import();
        Assert.MatchesRegex("DL6KVA +1 .* F-12345\n.*\n.*M0OXO +7 .*\n.*HOMECALL +1 ", Node.Sysop.Run("sh/dxqsl 4k9w 3y0k"));
    }

    private void Database(string name, params (string, string)[] records) =>
        File.WriteAllBytes(Old.Write($"local_data/{name}.v{(name == "users" ? 3 : 1)}j", ""), BTreeFile.Of(records));
}
