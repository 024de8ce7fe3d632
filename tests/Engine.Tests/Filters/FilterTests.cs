using System.Text.Json;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Filters;

[TestClass]
public sealed class FilterTests : NodeTest
{
    [TestMethod]
    public void AllCapturedCasesGiveDXSpidersAnswer()
    {
        using var capture = JsonDocument.Parse(File.ReadAllText(Repository.Capture("dxspider/filters.json")));
        var cases = capture.RootElement.GetProperty("cases").EnumerateArray().ToList();
        var spots = capture.RootElement.GetProperty("spots").EnumerateArray().ToList();
        var users = cases.Select((_, n) => Node.LogIn($"G{n}AAA")).ToList();
        foreach (var (user, setUp) in users.Zip(cases))
        {
            foreach (var command in setUp.GetProperty("commands").EnumerateArray())
            {
                Assert.MatchesRegex("Filter . (updated|deleted)", user.Run(command.GetString()!));
            }
        }

        foreach (var spot in spots)
        {
            string Text(string name) => spot.GetProperty(name).GetString()!;
            Node.Spot(spot.GetProperty("freq").GetDouble(), Text("dx"), Text("by"), Text("comment"), Text("origin"));
        }

        Assert.HasCount(42, cases);
        foreach (var (user, setUp) in users.Zip(cases))
        {
            var expected = setUp.GetProperty("received").EnumerateArray()
                .Select(n => spots[n.GetInt32()].GetProperty("dx").GetString()).ToList();
            Assert.AreEqual(string.Join(' ', expected), Client.CallsIn(user.Text()), setUp.GetProperty("commands").ToString());
            Assert.AreEqual(string.Join(' ', Enumerable.Reverse(expected)), Client.CallsIn(user.Run("sh/mydx 100")));
        }
    }

    [TestMethod]
    [DataRow("on hf info ft8", "JA1XYZ")]
    [DataRow("on 50000/1400000 not (by_zone 14 or call_zone 14)", "W5OOO")]
    [DataRow("!on hf", "G4ABC/P W5OOO")]
    [DataRow("not not on 6m", "W5OOO")]
    [DataRow("on 2m or on 40m and info nothing", "G4ABC/P")]
    [DataRow("on cw", "K1ABC JA1XYZ")]
    [DataRow("freq 7005-7005.5", "")]
    [DataRow("on 7025", "K1ABC")]
    [DataRow("call */P,J?1*", "JA1XYZ G4ABC/P")]
    [DataRow("call {^[KW]\\d[A-O]{3}$}", "K1ABC W5OOO")]
    [DataRow("info {^up \\d}", "K1ABC")]
    [DataRow("info {tropo|ft8}", "JA1XYZ G4ABC/P")]
    [DataRow("info \"up 2\"", "K1ABC")]
    [DataRow("spotter DL , W6", "K1ABC G4ABC/P W5OOO")]
    [DataRow("cq JA", "JA1XYZ")]
    [DataRow("bycq W6", "K1ABC W5OOO")]
    [DataRow("call_zone K", "K1ABC W5OOO")]
    [DataRow("byitu 28", "G4ABC/P")]
    [DataRow("state nh,or", "K1ABC")]
    [DataRow("by_state CA", "K1ABC W5OOO")]
    [DataRow("channel DB0", "G4ABC/P")]
    public void AnExpressionPassesJustWhatItSays(string expression, string expected)
    {
        Node.Sysop.Run(@"set/usdb K1ABC NH Derry\nset/usdb W6XYZ CA Fresno");
        Assert.AreEqual("Filter 1 updated for G4AAA", User.Run("accept/spots " + expression).Split('\n')[0]);
        Node.Spot(7025, "K1ABC", comment: "UP 2");
        Node.Spot(14074, "JA1XYZ", "G3FED", "FT8");
        Node.Spot(144300, "G4ABC/P", "DL1ABC", "tropo", "DB0XYZ");
        Node.Spot(50313, "W5OOO");
        Assert.AreEqual(expected, Client.CallsIn(User.Text()));
    }

    [TestMethod]
    [DataRow("colour red", 0, "'colour' is not a keyword")]
    [DataRow("on hf and cal_zone 3", 10, "Did you mean call_zone?")]
    [DataRow("20m", 0, "Did you mean on 20m?")]
    [DataRow("on 20m,99m", 7, "'99m' is not a band")]
    [DataRow("on 20m/fm", 3, "20m has no sub-band 'fm'")]
    [DataRow("on hf and (by G or by M", 10, "never closed")]
    [DataRow("on hf)", 5, "closes nothing")]
    [DataRow("on hf and", 9, "A term is missing")]
    [DataRow("on hf or by", 11, "'by' needs a value")]
    [DataRow("zone 14,41", 8, "CQ zones run from 1 to 40")]
    [DataRow("dxcc 999", 5, "No country has the number 999")]
    [DataRow("dxcc Q9", 5, "not a number or a known prefix")]
    [DataRow("dxcc germany", 5, "not a number or a known prefix")]
    [DataRow("ft8", 0, "Did you mean mode ft8?")]
    [DataRow("k1abc", 0, "Did you mean call k1abc?")]
    [DataRow("state XX", 6, "not a US state")]
    [DataRow("info {a", 5, "brace is never closed")]
    [DataRow("info {(a}", 5, "regular expression is faulty")]
    [DataRow("info {[a}", 5, "(a [ is not closed)")]
    [DataRow("info {[z-a]}", 5, "(a range runs backwards)")]
    [DataRow(@"info {\q}", 5, "(what stands there has no meaning)")]
    [DataRow("info {(?=a)b}", 5, "look-around")]
    [DataRow("info {(.{99}){99}}", 5, "too large")]
    public void AFaultyFilterIsRefusedAtItsPlaceAndTheOldOneStays(string expression, int offset, string cause)
    {
        User.Run("acc/spots on 40m");
        var lines = User.Run("acc/spots " + expression).Split('\n');
        Assert.Contains(cause, lines[0]);
        Assert.AreEqual(("  " + expression, offset + 2), (lines[1], lines[2].IndexOf('^')));
        Assert.AreEqual("G4AAA : spots\n filter1 accept on 40m", User.Run("sh/filter"));
    }

    [TestMethod]
    public void DepthAndPatternsAreLimited()
    {
        Limit(new Limits { FilterPatterns = 5 });
        static string Nested(int depth) => $"acc/spots {new string('(', depth)}all{new string(')', depth)}";
        Assert.StartsWith("Filter 1 updated", User.Run(Nested(32)));
        Assert.Contains("at most 32 deep", User.Run(Nested(2000)));
        Assert.StartsWith("Filter 1 updated", User.Run("acc/spots info {^a},{^b},{^c},{^d},{plain|words}"));
        Assert.StartsWith("Filter 1 updated", User.Run("acc/spots info {^e},{^f},{^g},{^h}"));
        Assert.Contains("at most 4 regular expressions", Node.LogIn("G4AAA-2").Run("rej/ann info {^a}"));
        Assert.Contains("limit of 5 regular expressions", Node.LogIn("G4BBB").Run("acc/spots info {^a},{^b}"));
    }

    [TestMethod]
    public void AStateTermWithoutAUsTableMatchesNothingAndSaysSo()
    {
        Assert.Contains("no US call table", User.Run("acc/spots state NH"));
        Node.Spot(7025, "K1ABC");
        Assert.IsEmpty(User.Read());
    }

    [TestMethod]
    public void FiltersOfEveryKindSurviveARestartAndClearBySlot()
    {
        User.Run(
            @"acc/spots 2 on vhf\nrej/spots 2 by G\nrej/spots 0 info ft8\nacc/ann dest 6MUK or wx 1\nrej/wwv by_zone 4\nacc/wcy all");
        Node.Restart();
        var again = Node.LogIn("G4AAA");
        Assert.AreEqual(
            """
            G4AAA : spots
             filter0 reject info ft8
             filter2 reject by G
             filter2 accept on vhf
            G4AAA : announce
             filter1 accept dest 6MUK or wx 1
            G4AAA : wwv
             filter1 reject by_zone 4
            G4AAA : wcy
             filter1 accept all
            """,
            again.Run("sh/filter"));
        again.Run(@"clear/spots 2\nclear/ann all\nclear/wwv\nclear/wcy 1");
        Node.Restart();
        Assert.AreEqual("G4AAA : spots\n filter0 reject info ft8", Node.Sysop.Run("sh/filter g4aaa"));
    }

    [TestMethod]
    public void AllStoredFiltersTogetherHaveALimit()
    {
        var wordy = $"info {new string('x', 100)}{new string(' ', 3900)}and on hf";
        var answers = Enumerable.Range(0, 1100).Select(n => Node.Sysop.Run($"accept/spots G{n / 10}AAA {n % 10} {wordy}"));
        Assert.IsInRange(900, 1099, answers.ToList().FindIndex(answer => answer.Contains("limit of 8 MiB of filters")));
        Assert.DoesNotContain("limit", Node.Sysop.Run("accept/spots G1AAA 1 on hf"));
    }

    [TestMethod]
    public void AUserFallsBackToTheBareCallsFilterAndThenToTheDefault()
    {
        var (withSsid, stranger) = (Node.LogIn("G4AAA-2"), Node.LogIn("G4BBB"));
        User.Run("acc/spots on 40m");
        Node.Sysop.Run("acc/spots user_default on 20m");
        Node.Spot(7025, "K1ABC");
        Node.Spot(14025, "K2ABC");
        Assert.AreEqual(("K1ABC", "K2ABC"), (Client.CallsIn(withSsid.Text()), Client.CallsIn(stranger.Text())));
        Assert.Contains("The filter of user_default applies", User.Run("clear/spots all"));
    }

    [TestMethod]
    [DataRow("acc/spots G4BBB on hf")]
    [DataRow("rej/spots user_default all")]
    [DataRow("clear/spots input all")]
    [DataRow("clear/route GB7FED all")]
    [DataRow("sh/filter G4BBB")]
    public void OnlyASysopTouchesOtherFilters(string command) => Assert.AreEqual("Not Allowed", User.Run(command));

    [TestMethod]
    public void AnInputFilterStopsWhatAUserPosts()
    {
        Assert.AreEqual("Filter 3 updated for G4AAA (input)", Node.Sysop.Run("rej/spots input g4aaa 3 on vhf"));
        Assert.Contains("input filter stops it", User.Run("dx 144.3 K1ABC"));
        Assert.StartsWith("DX de", User.Run("dx 14025 K1ABC"));
    }
}
