using DxNode.Engine.Spots;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Filters;

[TestClass]
public sealed class BarredTests : NodeTest
{
    [TestMethod]
    public void EachListBarsItsOwnAndSurvivesARestart()
    {
        Node.Sysop.Run(@"set/baddx fr0g\nset/badspotter g4bad-2\nset/badnode gb7bad\nset/badword grunge");
        Node.Restart();
        Assert.AreEqual(SpotVerdict.BarredDx, Node.Spot(14025, "FR0G"));
        Assert.AreEqual(SpotVerdict.Accepted, Node.Spot(14025, "FR0GX"));
        Assert.AreEqual(SpotVerdict.BarredSpotter, Node.Spot(14025, "K1ABC", "G4BAD-7"));
        Assert.AreEqual(SpotVerdict.BarredSpotter, Node.Spot(14025, "K1ABC", "F/G4BAD"));
        Assert.AreEqual(SpotVerdict.BarredNode, Node.Spot(14025, "K1ABC", origin: "GB7BAD"));
        Assert.AreEqual(SpotVerdict.Accepted, Node.Spot(14025, "K1ABC", origin: "GB7BAD-2"));
        Assert.AreEqual(SpotVerdict.BarredWord, Node.Spot(14025, "K2ABC", comment: "so Grunge!"));
        Assert.AreEqual(SpotVerdict.Accepted, Node.Spot(14025, "K2ABC", comment: "grunged"));
        Assert.AreEqual("FR0G is allowed again\nT0AD was not barred", Node.Sysop.Run("unset/baddx fr0g t0ad"));
        Assert.AreEqual(SpotVerdict.Accepted, Node.Spot(14025, "FR0G"));
    }

    [TestMethod]
    [DataRow("baddx", "# calls\nfr0g  T0AD # two\n")]
    [DataRow("baddx.pl", "package DXProt;\n\n@baddx = qw(\n FR0G\n T0AD\n);\n1;\n")]
    [DataRow("baddx", "bless( {\n  FR0G => 1673336995,\n  name => 'baddx',\n  'T0AD' => '1471525525'\n}, 'DXHash' )\n")]
    public void TheBarredCallsLoadFromEachOldForm(string name, string text)
    {
        Node.Files.Write(name, text);
        Assert.EndsWith("2 of them new", Node.Sysop.Run("load/baddx"));
        Assert.AreEqual("Barred DX calls: 2\nFR0G         T0AD", Node.Sysop.Run("show/baddx"));
    }

    [TestMethod]
    public void AFaultyWordFileAddsNothing()
    {
        Assert.EndsWith("badwords does not exist", Node.Sysop.Run("load/badwords"));
        Node.Files.Write("badwords", "grunge\nsplo*dge\n");
        Assert.Contains("badwords:2: 'splo*dge' is not one word", Node.Sysop.Run("load/badwords"));
        Assert.AreEqual("Barred words: 0", Node.Sysop.Run("show/badword"));
    }

    [TestMethod]
    [DataRow("what rubbish", true)]
    [DataRow("RUBISHY", true)]
    [DataRow("r.u.b 1 s-h", true)]
    [DataRow("(rrubbbiish)", true)]
    [DataRow("scrubbish", false)]
    [DataRow("rub bish", false)]
    [DataRow("rubbing", false)]
    [DataRow("see ham_dx!", true)]
    [DataRow("ham dx", false)]
    [DataRow("so_grunge", true)]
    public void AStemIsBarredAsDxSpiderBarsIt(string comment, bool isBarred)
    {
        Node.Files.Write("badword.new", "RUBISH\nKIL\n");
        Node.Files.Write("badwords", "ham_dx grunge\n");
        Node.Sysop.Run("load/badwords");
        Assert.AreEqual(isBarred ? SpotVerdict.BarredWord : SpotVerdict.Accepted, Node.Spot(14025, "K1LZ", comment: comment));
    }

    [TestMethod]
    public void AStemIsSetWithAStarAndLiftedByItsWord()
    {
        Assert.AreEqual("RUBISH* is now barred", Node.Sysop.Run("set/badword rubb1sh*"));
        Assert.Contains("the word RUBBISH is barred", User.Run("dx 14025 K1ABC rubbishy"));
        Assert.AreEqual("RUBISH* is allowed again", Node.Sysop.Run("unset/badword rubbish"));
        Assert.StartsWith("DX de", User.Run("dx 14025 K1ABC rubbishy"));
    }

    [TestMethod]
    [DataRow("nocall", "NOCALL-2")]
    [DataRow("f-12345", "F-12345")]
    [DataRow("dl9aaa/p/lh", "DL9AAA")]
    public void WhatIsNoProperCallCanBeBarred(string entry, string spotter)
    {
        Node.Sysop.Run($"set/badspotter {entry}\rset/badnode nocall");
        Assert.AreEqual(SpotVerdict.BarredSpotter, Node.Spot(14025, "K1ABC", spotter));
        Assert.AreEqual(SpotVerdict.BarredNode, Node.Spot(14025, "K1ABC", origin: "NOCALL"));
        Assert.AreEqual(SpotVerdict.Accepted, Node.Spot(14025, "K1ABC", "F-12346"));
    }
}
