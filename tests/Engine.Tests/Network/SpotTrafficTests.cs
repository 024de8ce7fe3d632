using System.Text;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Network;

[TestClass]
public sealed class SpotTrafficTests : LinkTest
{
    [TestMethod]
    public void ASpotReachesEachNeighbourInItsFormAndARefusedOneNeither()
    {
        Node.Sysop.Run("set/baddx FR0G");
        var (fed, old) = (LinkPc9x("GB7FED"), LinkOldStyle("GB7OLD"));
        fed.Read();
        var user = Node.LogIn("G9AAA", "198.51.100.9");
        Assert.StartsWith("DX de G9AAA:", user.Run("dx 50110.0 PY9ZZZ"));
        Assert.AreEqual("Sorry, this is a duplicate", user.Run("dx 50110.0 PY9ZZZ"));
        Assert.AreEqual("Sorry, the spot is not sent: FR0G is barred on this node", user.Run("dx 50110.0 FR0G"));
        Assert.AreEqual("PY9ZZZ", Client.CallsIn(user.Run("sh/dx")));
        Assert.AreEqual(
            "PC92^GB7DUT^T^A^^1G9AAA^H99^\nPC61^50110.0^PY9ZZZ^21-Dec-2026^0316Z^ ^G9AAA^GB7DUT^198.51.100.9^H30^~", fed.Read());
        Assert.AreEqual("PC16^GB7DUT^G9AAA - 1^H15^\nPC11^50110.0^PY9ZZZ^21-Dec-2026^0316Z^ ^G9AAA^GB7DUT^H30^~", old.Read());
    }

    [TestMethod]
    [DataRow("")]
    [DataRow("127.0.0.1")]
    [DataRow("192.168.1.2")]
    [DataRow("172.31.0.1")]
    [DataRow("100.64.0.1")]
    [DataRow("fd00::1")]
    [DataRow("fe80::1")]
    public void ASpotFromRadioOrBehindNatCarriesNoAddress(string address)
    {
        var fed = LinkPc9x("GB7FED");
        (address.Length == 0 ? Node.CallByRadio("G4RRR-2") : Node.LogIn("G4RRR-2", address)).Run("dx 14025 K1ABC a^b");
        Assert.AreEqual(
            "PC92^GB7DUT^T^A^^1G4RRR-2^H99^\nPC11^14025.0^K1ABC^21-Dec-2026^0316Z^a~b^G4RRR-2^GB7DUT^H30^~", fed.Read());
    }

    [TestMethod]
    [DataRow("café", "caf\u00C3\u00A9")]
    [DataRow("grüße", "grüße")]
    [DataRow("it’s é – 5 € 😀", "it's é - 5 EUR ?")]
    [DataRow("Спасибо z Łodzi", "Spasibo z Lodzi")]
    public void TextGoesOutWithoutTheBytesThatDXSpiderDrops(string comment, string bytes)
    {
        var fed = LinkPc9x("GB7FED");
        User.Run("dx 14025 K1ABC " + comment);
        Assert.Contains($"^0316Z^{bytes}^G4AAA^", fed.Read());
    }

    [TestMethod]
    [DataRow("PC61^14025.0^K1ABC^NOW^TEXT^G3FED^GB7FED^192.0.2.10^H30^~")]
    [DataRow("PC11^14025.0^K1ABC^NOW^TEXT^G3FED^GB7FED^H30^~")]
    [DataRow("PC93^GB7FED^11761^*^G3FED^*^TEXT^H99^")]
    [DataRow("PC23^21-Dec-2026^03^150^8^2^TEXT^W0MU^GB7FED^H30^~")]
    [DataRow("PC41^G3FED^2^TEXT^H30^~")]
    [DataRow("PC34^GB7TWO^GB7FED^TEXT^~")]
    public void RelayedTextAlsoGoesWithoutThoseBytes(string sentence)
    {
        var (fed, two) = (LinkPc9x("GB7FED"), LinkPc9x("GB7TWO"));
        fed.Client.Send(sentence.Replace("NOW", fed.Now).Replace("TEXT", "Grüße 5 €") + "\r\n");
        Assert.Contains("^Grüße 5 EUR^", two.Read());
    }

    [TestMethod]
    public void ALatin1SpotThatComesBackInUtf8IsShownOnceAndNoLinkDrops()
    {
        var (listener, fed) = (User, LinkPc9x("GB7FED"));
        Node.LogIn("G4BBB").Send(Encoding.Latin1.GetBytes("dx 14025.0 ZL9ZZZ grüße 20°\r\n"));
        fed.Client.Send($"PC61^14025.0^ZL9ZZZ^{fed.Now}^grüße 20°^G4BBB^GB7FED^192.0.2.10^H30^~\r\n");
        fed.Spot("K1MARK");
        Assert.AreEqual("ZL9ZZZ K1MARK", Client.CallsIn(listener.Text()));
    }

    [TestMethod]
    public void EveryDropIsCountedByLinkAndReasonWithItsExample()
    {
        Network = Network with { ExcludedZones = [25] };
        Node.Sysop.Run(
            @"set/baddx FR0G\nset/badspotter G3BAD\nset/badword grunge\nset/badnode GB7BAD\nrej/spots GB7FED input info junk");
        Node.Sysop.Run("rej/spots node_default call VK");
        var (user, fed, two) = (User, LinkPc9x("GB7FED"), LinkPc9x("GB7TWO"));
        fed.Spot("K1ABC");
        fed.Spot("K1ABC");
        fed.Spot("FR0G");
        fed.Spot("K2ABC", by: "G3BAD-2");
        fed.Spot("K3ABC", "grunge");
        fed.Spot("K4ABC", "junk");
        fed.Spot("K5ABC", by: "JA1XYZ");
        fed.Spot("VK6ABC");
        fed.Spot("K7ABC", hops: 1);
        fed.Spot("K8ABC", "bell\a");
        fed.Send($"PC11^14025.0^K9ABC^{fed.Now}^x^G3FED^GB7BAD^H9^~");
        fed.Send("PC11^14025.0^K9ABC^20-Dec-2026^0316Z^x^G3FED^GB7FED^H9^~");
        fed.Send("PC11^14025.0^K9ABC^31-Feb-2026^0316Z^x^G3FED^GB7FED^H9^~");
        fed.Send(new string('x', 70_000));
        Assert.AreEqual(("K1ABC VK6ABC K7ABC", 1), (Client.CallsIn(user.Text()), two.Read().Split('\n').Length));
        Assert.AreEqual(
            """
            Link            Count Way Reason
            GB7FED              2 in  malformed
            GB7FED              1 in  overlong
            GB7FED              1 in  duplicate
            GB7FED              1 in  too old
            GB7FED              1 in  input filter
            GB7FED              1 in  barred dx
            GB7FED              1 in  barred spotter
            GB7FED              1 in  barred node
            GB7FED              1 in  barred word
            GB7FED              1 in  excluded zone
            GB7TWO              1 out output filter
            GB7TWO              1 out out of hops
            """,
            Node.Sysop.Run("sh/drops"));
        Assert.Contains(
            "31-Feb-2026^0316Z^x^G3FED^GB7FED^H9^~ (field 3 of PC11 is not a date and time)", Node.Sysop.Run("sh/drops gb7fed"));
    }

    [TestMethod]
    public void HopCountsFollowTheTableAndTheCommandsAndNeverRise()
    {
        Node.Files.Write("hops", "default 20\nPC11 12 # spots\ngb7two pc11 8\n");
        Node.Sysop.Run(@"load/hops\nset/hops gb7clx spots 0");
        var (fed, two, old, clx) = (LinkPc9x("GB7FED"), LinkPc9x("GB7TWO"), LinkOldStyle("GB7OLD"), LinkOldStyle("GB7CLX"));
        static string Hops(ScriptedPartner partner) =>
            string.Join(' ', partner.Read().Split('\n').Where(line => line.Contains("^K"))
                .Where(line => line[2] != '9').Select(line => line.Split('^')[^2]));

        User.Run("dx 14025 K1ABC");
        fed.Spot("K2ABC", hops: 30);
        fed.Spot("K3ABC", hops: 4);
        Assert.AreEqual(("H12", "H8 H8 H3", "H12 H29 H3", ""), (Hops(fed), Hops(two), Hops(old), Hops(clx)));
        Node.Sysop.Run(@"unset/hops gb7clx spots\nset/hops node_default spot 5");
        fed.Spot("K4ABC");
        Assert.AreEqual(("H5", "H5"), (Hops(two), Hops(clx)));
        Assert.AreEqual("node_default spots hops: 5", Node.Sysop.Run("sh/hops node_default spots"));
        Node.Files.Write("hops", "\nPC11 lots");
        Assert.Contains("hops:2: expected a line such as", Node.Sysop.Run("load/hops"));
    }

    [TestMethod]
    public void NothingCrossesAnIsolatedLinkUnlessItsOwnFilterSays()
    {
        var (user, fed) = (User, LinkPc9x("GB7FED"));
        var iso = CallIn("GB7ISO");
        Assert.DoesNotContain("pc9x", iso.Read());
        iso.Send("PC19^1^GB7ISO^0^5457^1^GB7FAR^0^5457^H10^\r\nPC16^GB7ISO^G3ISO - 1^H10^\r\nPC20^");
        Assert.AreEqual("PC19^1^GB7DUT^0^5457^H15^\nPC16^GB7DUT^G4AAA - 1^H15^\nPC22^", iso.Read());
        Node.Sysop.Run("acc/spots node_default all");
        iso.Spot("K1ISO");
        fed.Spot("K1FED");
        Assert.AreEqual(("K1ISO K1FED", "", ""), (Client.CallsIn(user.Text()), fed.Read(), iso.Read()));
        Assert.AreEqual("Node         Callsigns\nGB7DUT       G4AAA\nGB7FED\nGB7ISO       G3ISO", user.Run("sh/c"));

        Node.Sysop.Run("acc/spots GB7ISO origin GB7DUT");
        fed.Spot("K2FED");
        user.Run("dx 14025 K2DUT");
        Assert.MatchesRegex(@"^PC61\^14025.0\^K2DUT[^\n]*$", iso.Read());
        Assert.AreEqual("GB7ISO", Node.Sysop.Run("sh/isolate"));
        Node.Sysop.Run("unset/isolate gb7iso");
        Assert.IsTrue(iso.IsClosed);
        Assert.Contains("pc9x", CallIn("GB7ISO").Read());
    }

    [TestMethod]
    public void AStalledPartnerLosesOldSpotsGetsItsPingAnsweredFirstAndHoldsUpNobody()
    {
        Limits = new Limits { OutputBytes = 10_000 };
        var (user, fed, stalled) = (User, LinkPc9x("GB7FED"), LinkPc9x("GB7TWO"));
        stalled.Client.IsStalled = true;
        for (var n = 0; n < 600; n++)
        {
            fed.Spot($"K{n}ABC");
            World.Advance(1 / 60.0);
        }

        Assert.HasCount(600, user.Read());
        stalled.Send("PC51^GB7DUT^GB7TWO^1^");
        stalled.Client.IsStalled = false;
        var sentences = stalled.Read().Split('\n');
        Assert.AreEqual("PC51^GB7TWO^GB7DUT^0^", sentences[0]);
        Assert.Contains("K599ABC", sentences[^1]);
        Assert.Contains($"GB7TWO     {601 - sentences.Length,10} out backlog", Node.Sysop.Run("sh/drops"));
    }

    [TestMethod]
    public void AFloodFromOnePartnerTakesTurnsWithEveryoneElse()
    {
        var (user, fed) = (User, LinkPc9x("GB7FED"));
        var flood = Enumerable.Range(0, 2000).Select(n => $"PC11^14025.0^K{n}ABC^{fed.Now}^x^G3FED^GB7FED^H9^~\r\n");
        fed.Client.Connection.Receive(Encoding.ASCII.GetBytes(string.Concat(flood)));
        user.Send("echo mine\r\n");
        var lines = user.Read();
        Assert.IsLessThan(3, lines.IndexOf("mine"));
        Assert.HasCount(2002, lines);
    }

    [TestMethod]
    public void MergeSuppliesOurLatestAndStoresOnlyWhatWeAskedForAndLack()
    {
        var (user, fed) = (User, LinkPc9x("GB7FED"));
        Array.ForEach(["K1AAA", "K1BBB", "K1CCC"], dx => fed.Spot(dx));
        fed.Send("PC23^21-Dec-2026^03^150^8^2^Quiet^W0MU^GB7FED^H30^~");
        fed.Send("PC25^GB7DUT^GB7FED^2^1^");
        Assert.AreEqual(
            """
            PC26^14025.0^K1BBB^21-Dec-2026^0316Z^up^G3FED^GB7FED^ ^~
            PC26^14025.0^K1CCC^21-Dec-2026^0316Z^up^G3FED^GB7FED^ ^~
            PC27^21-Dec-2026^03^150^8^2^Quiet^W0MU^GB7FED^ ^~
            """,
            fed.Read());

        user.Read();
        const string Past = "PC26^7005.0^JA1OLD^20-Dec-2026^0316Z^x^G3FED^GB7DUT^ ^~";
        fed.Send(Past.Replace("JA1OLD", "JA1UNASKED"));
        Node.Sysop.Run("merge gb7fed 20/5");
        Assert.AreEqual("PC25^GB7FED^GB7DUT^20^5^", fed.Read());
        fed.Send(
            $"{Past}\r\n{Past}\r\nPC26^14025.0^K1CCC^21-Dec-2026^0316Z^up^G3FED^GB7DUT^ ^~\r\nPC27^15-Dec-2026^06^120^4^1^Calm^W0MU^GB7DUT^ ^~");
        Assert.IsEmpty(user.Read());
        Assert.AreEqual("K1CCC K1BBB K1AAA JA1OLD", Client.CallsIn(user.Run("sh/dx")));
        Assert.Contains("15-Dec-2026   06   120   4   1 Calm", user.Run("sh/wwv"));
    }

    [TestMethod]
    public void MutatedSentencesNeverFaultTheNodeOrEndALink()
    {
        var (random, partners) = (new Random(3), new[] { LinkPc9x("GB7FED"), LinkOldStyle("GB7OLD"), LinkOldStyle("GB7ISO") });
        string[] fields =
        [
            "", " ", "*", "0", "1", "99999999999", "GB7DUT", "GB7FED", "GB7OLD",
            "GB7FAR", "G4AAA", "5GB7FAR", "7GB7OLD", "7GB7FAR:5447", "5GB7DUT",
            "1G3FED:x", "A", "C", "D", "K", "F", "R", "21-Dec-2026", "0316Z",
            "03", "14025.0", "#1 x", "WX", "sh/dx", "G3OLD - 1", "H5", "\u00FF",
        ];
        Assert.StartsWith("Hello", Node.CallByRadio("G4AAA").Text());
        for (var n = 0; n < 20_000; n++)
        {
            var (partner, number) = (partners[random.Next(3)], random.GetItems(
                [10, 11, 12, 16, 17, 19, 21, 24, 41, 50, 51, 92, 92, 92, 93, random.Next(10, 100)], 1)[0]);
            var body = string.Join('^', random.GetItems(fields, random.Next(1, 9)));
            if (number >= 90)
            {
                partner.SendStamped(number, body, random.Next(2) == 0 ? "GB7FAR" : null);
            }
            else if (number != 39)
            {
                partner.Send($"PC{number}^{body}{(random.Next(2) == 0 ? "^H9^" : "")}");
            }
        }

        Assert.IsEmpty(
            Node.Log.Where(line => line.Contains("inside the node")), Node.Log.Find(line => line.Contains("inside the node")));
        Assert.IsFalse(partners.Any(partner => partner.IsClosed));
        Assert.DoesNotContain("failed", Node.Sysop.Run(@"sh/c all\nsh/newc\nsh/c/n\nlinks"));
    }
}
