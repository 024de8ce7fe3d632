using DxNode.Engine.Geography;
using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Geography;

[TestClass]
public sealed class CountryTests : NodeTest
{
    private const string Dat = """
        England:  14:  27:  EU:   52.77:     1.47:     0.0:  G:
            G,M,
            =K1ABC(15)[28]<50.0/-3.0>{EU}~-1.0~;
        Newland:  01:  02:  NA:   10.00:    20.00:     3.0:  Q1:
            Q1;
        """;

    private const string Csv = """
        G,England,223,EU,14,27,52.77,1.47,0.0,G M =K1ABC(15)[28]<50.0/-3.0>~-1.0~;
        Q1,Newland,999,NA,1,2,10.00,20.00,3.0,Q1;
        """;

    private const string SpreadsheetCsv = """
        G;England;223;EU;14;27;52,77;1,47;0;"G M =K1ABC(15)[28]<50.0/-3.0>~-1.0~;"
        ;;;;;;;;;
        Q1;Newland;999;NA;1;2;10;20;3;"Q1;"
        """;

    private const string Raw = """
        ! A comment
        G England-G       61 27 14   0.00 52 46 12 N   1 28 12 W @
        M,2E England-G    61 27 14   0.00 52 46 12 N   1 28 12 W
        =K1ABC England-G  61 28 15  -1.00 50  0  0 N   3  0  0 E
        Q1 Newland-Q1    700  2  1   3.00 10  0  0 N  20  0  0 W @
        """;

    [TestMethod]
    [DataRow("G4ABC-12", 61, 14, 27)]
    [DataRow("G4ABC/P", 61, 14, 27)]
    [DataRow("G4ABC/M", 61, 14, 27)]
    [DataRow("DL1ABC/LH", 32, 14, 28)]
    [DataRow("EA8/DL1ABC", 36, 33, 36)]
    [DataRow("DL1ABC/EA8", 36, 33, 36)]
    [DataRow("EA8/DL1ABC/QRP", 36, 33, 36)]
    [DataRow("M/DL1ABC", 61, 14, 27)]
    [DataRow("MM/DL1ABC", 65, 14, 27)]
    [DataRow("VP2E/K1A", 207, 8, 11)]
    [DataRow("K1A/VP2E", 207, 8, 11)]
    [DataRow("K1ABC/6", 226, 3, 6)]
    [DataRow("KP2ZZZ/4", 226, 5, 8)]
    [DataRow("K1ABC/KH6", 112, 31, 61)]
    [DataRow("UA3ZZZ/9", 182, 18, 31)]
    [DataRow("IT9ZZZ", 85, 15, 28)]
    [DataRow("KG4ZZ", 105, 8, 11)]
    [DataRow("KG4ZZZ", 226, 5, 8)]
    [DataRow("9M4SDX", 269, 26, 50)]
    [DataRow("3Y0K", 281, 38, 67)]
    [DataRow("LU9AAA/F", 124, 13, 14)]
    [DataRow("LW9AAA/W/P", 124, 13, 16)]
    [DataRow("LU9AAA/GA", 124, 13, 14)]
    [DataRow("CX9AAA/K", 26, 13, 14)]
    [DataRow("IZ0ZZZ/N", 85, 15, 28)]
    [DataRow("G4ABC/F", 42, 14, 27)]
    [DataRow("F/LU9AAA", 42, 14, 27)]
    [DataRow("DL9AAA/P/LH", 32, 14, 28)]
    [DataRow("F-12345", 42, 14, 27)]
    [DataRow("NL-1234", 139, 14, 27)]
    [DataRow("BRS32525", 61, 14, 27)]
    [DataRow("G4ABC/MM", 666, 0, 0)]
    [DataRow("Q1ABC", 666, 0, 0)]
    public void ACallCountsWhereItIs(string call, int country, int cq, int itu)
    {
        var area = CountryFiles.BuiltIn.Locate(call);
        Assert.AreEqual((country, cq, itu), (area.Country, area.CqZone, area.ItuZone));
    }

    [TestMethod]
    public void EveryCountryHasTheNumberThatDXSpiderGivesIt()
    {
        var rows = TextFile.Read(Repository.Capture("dxspider/country-numbers.txt"))
            .Lines().Select(line => line.Text.Split(' ')).ToList();
        Assert.IsGreaterThan(340, rows.Count);
        foreach (var row in rows)
        {
            Assert.AreEqual(
                int.Parse(row[0]), CountryFiles.BuiltIn.AreasOf(row[1].TrimStart('*').ToUpperInvariant())[0].Country, row[1]);
        }
    }

    [TestMethod]
    [DataRow("cty.dat", Dat)]
    [DataRow("CTY.CSV", Csv)]
    [DataRow("cty.csv", SpreadsheetCsv)]
    [DataRow("wpxloc.raw", Raw)]
    public void EachFormatOfCountryFileLoadsAndStaysInForce(string name, string text)
    {
        Node.Files.Write(name, text);
        Assert.StartsWith("2 countries", Node.Sysop.Run("load/prefixes"));
        Node.Restart();
        Assert.AreEqual(
            """
            M0XYZ CC: 61 IZ: 27 CZ: 14 LL: 52 46 N 1 28 W IO92 (G, England-G)
            K1ABC CC: 61 IZ: 28 CZ: 15 LL: 50 0 N 3 0 E JO10 (G, England-G)
            Q1ABC CC: 700 IZ: 2 CZ: 1 LL: 10 0 N 20 0 W IK00 (Q1, Newland-Q1)
            """,
            Node.Sysop.Run("sh/prefix m0xyz k1abc q1abc"));
        Assert.AreEqual(1, Node.Cluster.Atlas.Prefixes.Locate("K1ABC").UtcOffset);
    }

    [TestMethod]
    [DataRow("cty.dat", "England: 14: 27: EU: 52: 1: 0: G:\n G,M,", "cty.dat:1: this country has no closing semicolon")]
    [DataRow("cty.dat", "\nEngland: 41: 27: EU: 52: 1: 0: G:\n G;", "cty.dat:2: '41' is not a CQ zone")]
    [DataRow("cty.dat", "<html>404</html>", "cty.dat:1: expected a country's line")]
    [DataRow("cty.dat", "", "holds no countries")]
    [DataRow("cty.csv", "G,England,223,EU,14", "cty.csv:1: expected ten fields")]
    [DataRow("wpxloc.raw", "G England-G 61 27 14 0 52 46 0 X 1 28 0 W", "wpxloc.raw:1: 'X' is not N or S")]
    public void AFaultyFileIsRefusedWithItsLineAndTheOldTableStays(string name, string text, string fault)
    {
        Node.Files.Write(name, text);
        Assert.Contains(fault, Node.Sysop.Run("load/prefixes"));
        Assert.Contains("CC: 95 ", Node.Sysop.Run("sh/prefix JA1ABC"));
        Node.Restart();
        Assert.Contains(fault, Node.Log[^1]);
        Assert.Contains("CC: 95 ", Node.Sysop.Run("sh/prefix JA1ABC"));
    }

    [TestMethod]
    public void TheUsCallTableIsKept()
    {
        Node.Sysop.Run("set/usdb k1abc nh Mount Vernon");
        Node.Restart();
        Assert.AreEqual("K1ABC -> Mount Vernon, NH", User.Run("sh/usdb k1abc"));
        Assert.AreEqual("K1ABC is removed", Node.Sysop.Run("delete/usdb k1abc"));
        Assert.AreEqual("", Node.Cluster.Atlas.Place("K1ABC").Whereabouts.State);
    }
}
