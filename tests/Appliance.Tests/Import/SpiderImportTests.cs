using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Text;
using Microsoft.Data.Sqlite;

namespace DxNode.Appliance.Tests.Import;

[TestClass]
public sealed class SpiderImportTests : ImportTest
{
    private const string Zoe = """
        {"call":"G4AAA","sort":"U","name":"ZoÃ«","qth":"Köln","qra":"JO30LW","lat":null,"startt":1,"lastin":1700000000,
        "wantwx":0,"wantdxcq":1,"group":["local","FOC"],"email":["zoe@example.org"],"registered":1}
        """;

    private readonly DateTime yesterday = DateTime.UtcNow.Date.AddDays(-1);

    public SpiderImportTests()
        : base("dxspider")
    {
        Old.Write("local/DXVars.pm", """
            package main;
            # $mycall = "GB7OLD";
            $mycall = "GB7DUT";  # ours
            $myalias = 'G0SYS';
            $myqth = "The \"Hill\"";
            """);
        Old.Write("local/Listeners.pm", "@listen = (\n [\"0.0.0.0\", 7300],\n # [\"::\", 7301],\n);");
        Users(("G4AAA", Zoe));
    }

    [TestMethod]
    public void UsersPasswordsAndPartnersComeOver()
    {
        var visits = string.Join(',', Enumerable.Repeat("[1,2,\"198.51.100.7\"]", 40));
        Users(
            ("G4AAA", Zoe),
            ("G4BBB", """{"sort":"U","passwd":"op\"en"}"""),
            ("G4CCC", """{"sort":"U","lockout":1}"""),
            ("GB7FAR", """{"sort":"S","lockout":1,"priv":1}"""),
            ("GB7FED", $$"""{"sort":"S","startt":1,"priv":1,"isolate":1,"connlist":[{{visits}}]}"""),
            ("JUNK", "{}"),
            ("M0BAD", """{"name":"""));
        var report = Import();
        Assert.Contains("JUNK is not a callsign", report);
        Assert.Contains("the record of M0BAD:1: what starts here has no closing }", report);
        Assert.MatchesRegex("(?s)Zoë.*Köln.*JO30LW", Node.LogIn("G4AAA").Run("sh/st"));
        Assert.Contains("Hello G4BBB", Node.LogIn("G4BBB").Run("op\"en"));
        Assert.IsTrue(Node.LogIn("G4CCC").Connection.IsClosed);

        var configuration = Configuration.Load(Node.Files.File("dxnode.toml"), Node.Files.Path);
        var partner = configuration.Node.Network.Partners.Single();
        Assert.AreEqual(
            ("GB7DUT", "G0SYS", "The \"Hill\""), (configuration.Node.Call, configuration.Node.Sysop, configuration.Node.Qth));
        Assert.AreEqual(
            ("GB7FED", true, "198.51.100.7/32"), (partner.Call, partner.IsIsolated, $"{partner.FromNetworks.Single()}"));
        Assert.HasCount(1, configuration.Telnet);
    }

    [TestMethod]
    public void ADamagedUserFileGivesWayToTheExport()
    {
        File.WriteAllBytes(Old.File("local_data/users.v3j"), BTreeFile.Of(("G4AAA", Zoe))[..1600]);
        Assert.Contains("Type export_users", Import());
        Old.Write(
            "data/user_asc", "#!/usr/bin/perl\n__DATA__\nG4AAA\tbless( {name => 'J%FCrgen O\\'Neil',sort => 'U'}, 'DXUser' )\n");
        Assert.Contains("users.v3j is damaged or cut short", Import());
        Assert.Contains("Jürgen O'Neil", User().Run("sh/st"));
    }

    [TestMethod]
    public void AUserGetsTheSameSpotsThroughFiltersOfEitherForm()
    {
        Old.Write("filter/spots/G4AAA.pl", """
            { "filter1":{ "accept":{ "asc":"($r->[0]>=14000)", "code":null, "user":"on 20m" },
                "reject":{ "user":"info {^q\\w+}" } },
              "filter2":{ "accept":{ "user":"ip 192.0.2.1" } }, "name":"G4AAA.pl", "sort":"spots" }
            """);
        Old.Write("filter/spots/user_default.pl", """
            bless( { filter0 => { reject => { user => ' by_dxcc 226', code => sub { "DUMMY" } } }, sort => 'spots' }, 'Filter' )
            """);
        Old.Write("filter/spots/in_gb7fed.pl", "$in = [ [ 0, 0, 'd', 0, 1 ] ];");
        var report = Import();
        Assert.Contains("G4AAA.pl, accept 2: 'ip 192.0.2.1'", report);
        Assert.Contains("in_gb7fed.pl: it is in", report);
        var (zoe, other) = (User(), Node.LogIn("G4BBB"));
        Node.Spot(14025, "K1AA");
        Node.Spot(14026, "K1BB", by: "G3FED", comment: "QSL");
        Node.Spot(7025, "K1CC", by: "G3FED");
        Assert.AreEqual(("K1AA", "K1BB K1CC"), (Client.CallsIn(zoe.Text()), Client.CallsIn(other.Text())));
    }

    [TestMethod]
    public void OldSpotsGoBeforeTheNodesOwnAndNoneIsDoubled()
    {
        Node.Spot(14025, "K5NOW");
        var now = ClusterTime.StartOfMinute(World.Loop.UtcNow);
        Spots(yesterday.AddDays(-400), "K0OLD");
        Spots(yesterday.AddDays(-1), "K1AA", "K2AA");
        Spots(now, "K5NOW");
        Assert.Contains("Spots: 2 taken, 1 here already, 1 not taken", Import());
        File.AppendAllText(Spots(yesterday.AddDays(-1), "K1AA", "K2AA", "K3AA"), "14025.0^K");
        Spots(yesterday, "K4AA");
        Assert.Contains(".dat:4: this is not a spot", Import());
        Assert.AreEqual("K5NOW K4AA K3AA K2AA K1AA", Client.CallsIn(User().Run("sh/dx")));

        // Long searches and trimming go by the order of the rows.
        using var rows = new SqliteConnection($"Data Source={Node.Files.File("dxnode.db")};Pooling=false");
        using var query = new SqliteCommand("SELECT group_concat(dx, ' ' ORDER BY id) FROM spots", rows);
        rows.Open();
        Assert.AreEqual("K1AA K2AA K3AA K4AA K5NOW", query.ExecuteScalar());
    }

    [TestMethod]
    public void SolarReportsComeOverOnce()
    {
        var hour = ClusterTime.ToUnix(yesterday);
        Old.Write("local_data/wwv/2026/12.dat", $"W0MU^{hour}^150^8^2^Quiet^GB7FED^0\n");
        Old.Write("local_data/wcy/2026/12.dat", $"{hour}^151^9^3^4^95^qui^act^no^DK0WCY^DB0SUE-7\n");
        Import();
        Assert.Contains("WWV and WCY: 0 taken, 2 here already", Import());
        Assert.MatchesRegex(@"150 +8 +2 Quiet +<W0MU>$", User().Run("sh/wwv"));
        Assert.MatchesRegex(@"151 +9 +3 +4 +95 qui +act +no +<DK0WCY>$", User().Run("sh/wcy"));
    }

    [TestMethod]
    public void ARepeatFollowsTheSourceButUndoesNothingDoneHere()
    {
        Message(7, "G4AAA", reads: 0);
        Message(8, "G4AAA", reads: 0);
        Old.Write("local_data/motd", @"Old \n text");
        Old.Write("local_data/baddx", "bless( { name => 'baddx', TEST => 1, 'K1-X' => 2 }, 'DXHash' )");
        Import();
        Assert.Contains(@"Old \n text", Node.Telnet().Run("G4BBB"));
        User().Run("set/name Mine\r\nkill 8");
        Node.Sysop.Run("unset/baddx TEST\r\nkill/expunge 8");
        Assert.DoesNotMatchRegex(": [1-9][0-9]* taken", Import());

        Users(("G4AAA", Zoe.Replace("Köln", "Bonn")));
        Message(7, "G4AAA", reads: 1);
        Old.Write("local_data/motd", "New");
        Assert.Contains("the user G4AAA: this node has another, which stays", Import());
        Assert.Contains("Mine", User().Run("sh/st"));
        Assert.MatchesRegex(@"^     7-p .* Subject 7$", Node.Sysop.Run("dir"));
        Assert.DoesNotContain("TEST", Node.Sysop.Run("sh/baddx"));
        Assert.AreEqual("New\n", Imported("motd"));
    }

    [TestMethod]
    public void TablesAndScriptsAreRewrittenAndWhatCannotRunIsListedWithoutItsArguments()
    {
        Old.Write("msg/forward.pl",
            "@forward = (\n'B','O','K1XX','I',0,\n'B','T','(?=X)','F',0,\n'B','T',undef,'F',[qw(GB7A GB7B-1)],\n);");
        Old.Write("msg/badmsg.pl", "@badmsg = ('B', 'S', `touch ran`);");
        Old.Write("msg/distro/CLUB.pl", "qw(G4AAA\n G4BBB)");
        Old.Write(
            "local_data/hop_table.pl", "$def_hopcount = 5;\n%hopcount = (11 => 10);\n%nodehops = ('GB7A-1' => { 11 => 8 });");
        Old.Write("local_data/bands.pl", "%bands = ('20m' => bless({ band => [14000, 14350], cw => [14000, 14060] }, 'Bands'));\n"
            + "%regions = (hf => [qw(20m 11m)]);");
        Old.Write("local_cmd/Aliases",
            "%alias = ('t' => ['^top$', 'show/dx 5', 'x', '^tip(\\d)', 'show/dx $1', 'x', '^z', 'zap', 'x']);");
        Old.Write("local_cmd/crontab", "0 * * * * start_connect('gb7a')\n0 3 * * * Spot::daily()\n* * * * * mrtg all");
        Old.Write("local_cmd/show/mine.pl", "1;");
        Old.Write("scripts/startup", "top\nset/var $Internet::qrz_pw = 'sesame'\nzap sesame");
        Old.Write("connect/gb7a", "connect telnet a.example.org 7300\n'login' 'gb7dut'\n");
        var report = Import();
        Assert.AreEqual("bulletin origin \"K1XX\" ignore\nbulletin to * forward GB7A GB7B-1\n", Imported("msg/forward"));
        Assert.AreEqual(
            ("G4AAA\nG4BBB\n", "default 5\nPC11 10\nGB7A-1 PC11 8\n"), (Imported("msg/distro/CLUB"), Imported("hops")));
        Assert.MatchesRegex("^band 20m 14000-14350 cw=14000-14060 ssb=.* ft8=.*\ngroup hf 20m\n$", Imported("bands"));
        Assert.AreEqual("top = show/dx 5\n^tip(\\d) = show/dx $1\n", Imported("aliases"));
        Assert.EndsWith("\n* * * * * mrtg all\n", Imported("crontab"));
        Assert.StartsWith("top\n# not taken: set/var", Imported("scripts/startup"));
        Assert.AreEqual(File.ReadAllText(Old.File("connect/gb7a")), Imported("connect/gb7a"));
        string[] places =
            ["forward.pl:3: ", "badmsg.pl:1: this is not plain data", "Aliases:1: ", "crontab:2: ", "mine.pl: ", "startup:3: "];
        Array.ForEach(places, place => Assert.Contains(place, report));
        Assert.DoesNotContain("sesame", report);
        Assert.Contains("All is sound", Run(0, "check", "--data", Node.Files.Path));
    }

    [TestMethod]
    public void ADryRunReportsTheSameAndChangesNothing()
    {
        Message(7, "ALL", reads: 0);
        Spots(yesterday, "K1AA");
        Run(0, "import", "dxspider", Old.Path, "--dry-run", "--data", Old.File("absent"));
        Assert.IsFalse(Path.Exists(Old.File("absent")));

        var rehearsal = "";
        string Contents() => string.Concat(
            Directory.GetFiles(Node.Files.Path).Order().Select(file => file + Convert.ToHexString(File.ReadAllBytes(file))));
        Node.Restart(() =>
        {
            var before = Contents();
            rehearsal = Run(0, "import", "dxspider", Old.Path, "--data", Node.Files.Path, "--dry-run");
            Assert.AreEqual(before, Contents());
        });
        Assert.StartsWith(rehearsal.Replace("to take", "taken").Split("This was a dry run")[0], Import());
    }

    [TestMethod]
    public void TheSysopsConfigurationStaysAndAWrongDirectoryIsRefused()
    {
        const string Own = "[node]\ncall = \"GB7OWN\"\n";
        Node.Files.Write("dxnode.toml", Own);
        Assert.Contains("is left as it is", Import());
        Assert.AreEqual(Own, Imported("dxnode.toml"));
        Assert.Contains("GB7DUT", Imported("dxnode.toml.imported"));
        Assert.Contains(
            "is not DXSpider's directory", Run(1, "import", "dxspider", Old.File("local"), "--data", Node.Files.Path));
        Assert.Contains("write import dxspider DIR", Run(2, "import", Old.Path));
        using var running = Hosting.DataDirectory.Claim(Node.Files.Path);
        Assert.Contains("Another dxnode is running", Run(1, "import", "dxspider", Old.Path, "--data", Node.Files.Path));
    }

    private Client User() => Node.LogIn("G4AAA");

    private void Users(params (string, string)[] records) =>
        File.WriteAllBytes(Old.Write("local_data/users.v3j", ""), BTreeFile.Of(records));

    private void Message(int number, string to, int reads) => Old.Write(
        $"msg/m{number:000000}",
        $"=== {number}^{to}^G3FED^{ClusterTime.ToUnix(yesterday)}^1^Subject {number}^GB7FED^{reads}^0^0^0^0\n=== GB7FED\nText\n");

    private string Spots(DateTime start, params string[] calls) => Old.Write(
        $"local_data/spots/{start.Year}/{start.DayOfYear:000}.dat",
        string.Concat(calls.Select((call, at) =>
            $"14025.0^{call}^{ClusterTime.ToUnix(start.AddMinutes(at))}^up^W6XYZ^226^226^GB7FED^8^5^6^3^^\n")));
}
