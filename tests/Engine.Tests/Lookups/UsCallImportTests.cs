using System.IO.Compression;
using System.Text;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Lookups;

[TestClass]
public sealed class UsCallImportTests : NodeTest
{
    private const string Licences =
        "HD|11|||K1ABC|A|HA|01/02/2020|\r\nHD|7|||K1ABC|E|HA|\r\nHD|8|||W6XYZ|A|HV|\r\nHD|9|||N0OLD|C|HA|\r\n";

    private static readonly string Addresses = Entity(11, "K1ABC", "Derry", "NH") + Entity(7, "K1ABC", "Akron", "OH")
        + Entity(8, "W6XYZ", "San José", "ca") + Entity(8, "W6XYZ", "Reno", "NV", kind: "CL") + Entity(9, "N0OLD", "Ames", "IA");

    [TestMethod]
    public void TheFccsZipFeedsStatesInSpotsAndFilters()
    {
        Zip(("HD.dat", Licences), ("EN.dat", Addresses));
        Assert.AreEqual("Not Allowed", User.Run("load/usdb"));
        Assert.AreEqual("2 US calls imported; the list had 0\n2 lapsed licences are left out", Node.Sysop.Run("load/usdb"));
        Node.Restart();
        var user = Node.LogIn("G4BBB");
        Assert.AreEqual(
            "K1ABC -> Derry, NH\nW6XYZ -> San José, CA\nN0OLD is not in the US call table",
            user.Run("sh/usdb k1abc w6xyz-2 n0old"));
        user.Run(@"set/usstate\naccept/spots call_state nh");
        Node.Spot(14010, "K1ABD");
        Node.Spot(14020, "K1ABC");
        Assert.MatchesRegex(@"^DX de W6XYZ: +14020.0  K1ABC +NH 0316Z CA\W*$", user.Text());
    }

    [TestMethod]
    public void TheSysopsChangesOutliveAnImport()
    {
        Node.Files.Write("usdbraw", "K1ABC|Derry|NH\nW6XYZ|Fresno|CA\n");
        Node.Sysop.Run(@"load/usdb\nset/usdb W6XYZ OR Bend");
        Assert.AreEqual("K1ABC is removed\nK1ABC is not in the US call table", Node.Sysop.Run("delete/usdb k1abc k1abc"));
        Node.Restart();
        Node.Sysop.Run("load/usdb");
        Assert.AreEqual("K1ABC is not in the US call table\nW6XYZ -> Bend, OR", Node.Sysop.Run("sh/usdb k1abc w6xyz"));
    }

    [TestMethod]
    public void ALinkCountsAsTheFileThatItLeadsTo()
    {
        File.SetLastWriteTimeUtc(Node.Files.Write("download", "K1ABC|Derry|NH\n"), DateTime.UtcNow.AddMinutes(1));
        File.CreateSymbolicLink(Node.Files.File("usdbraw"), "download");
        Assert.AreEqual("1 US call imported; the list had 0", Node.Sysop.Run("load/usdb"));

        // This is newer than the link, but not than its file.
        File.SetLastWriteTimeUtc(Node.Files.Write("EN.dat", Addresses), DateTime.UtcNow.AddSeconds(30));
        Assert.AreEqual("1 US call imported; the list had 1", Node.Sysop.Run("load/usdb"));
    }

    [TestMethod]
    public void UnpackedFilesAreReadHoweverTheyWereSaved()
    {
        File.WriteAllText(Node.Files.File("en.dat"), Addresses, Encoding.Unicode);
        Assert.EndsWith("there is no HD.dat beside EN.dat", Node.Sysop.Run("load/usdb"));
        Node.Files.Write("hd.dat", Licences.Replace("\n", ""));
        Assert.StartsWith("2 US calls imported; the list had 3", Node.Sysop.Run("load/usdb"));
        Assert.AreEqual("W6XYZ -> San José, CA", User.Run("sh/usdb w6xyz"));

        var path = Node.Files.Write(
            "mine", "\uFEFFk1a | Rye | nh\r\n\r\nVE3AA|Toronto|ON\r\nK1A|Lee|NH\r\nWZ9ZZZ;Guam;GU\r\nAA0A|Ames|IA");
        Assert.AreEqual(
            $"3 US calls imported; the list had 2\n1 line with no US call and state is left out, the first at {path}:3",
            Node.Sysop.Run("load/usdb mine"));
        Assert.AreEqual("K1A -> Lee, NH\nWZ9ZZZ -> Guam, GU\nAA0A -> Ames, IA", User.Run("sh/usdb k1a wz9zzz aa0a"));
    }

    [TestMethod]
    public void ALongImportShowsProgressAndABrokenOneChangesNothing()
    {
        var path = Node.Files.File("usdbraw.gz");
        using (var writer = new StreamWriter(new GZipStream(File.Create(path), CompressionLevel.Fastest)))
        {
            for (var n = 0; n < 35_000; n++)
            {
                char Letter(int period) => (char)('A' + (n / period % 26));
                writer.WriteLine($"W{n % 10}{Letter(10)}{Letter(260)}{Letter(6760)}|Town {n}|TX");
            }
        }

        Assert.MatchesRegex(
            @"^20% read, 10000 calls so far\n50% read, .*\n80% read, .*\n35000 US calls", Node.Sysop.Run("load/usdb"));
        File.WriteAllBytes(path, File.ReadAllBytes(path)[..^5000]);
        Assert.EndsWith("usdbraw.gz is cut short or damaged; fetch it again", Node.Sysop.Run("load/usdb"));
        Node.Files.Write("l_amat.zip", "<html>Access denied</html>");
        Assert.EndsWith("the archive is cut short or damaged; fetch it again", Node.Sysop.Run("load/usdb l_amat.zip"));
        Zip(("HD.dat", Licences));
        Assert.EndsWith("has no EN.dat in it", Node.Sysop.Run("load/usdb l_amat.zip"));
        Node.Files.Write("notes", "Dear sysop");
        Assert.Contains("holds no US calls", Node.Sysop.Run("load/usdb notes"));
        Node.Files.Write("notes", new string('x', 20_000));
        Assert.Contains("notes:1: this line is over the limit", Node.Sysop.Run("load/usdb notes"));
        Assert.AreEqual("W9ZAA -> Town 259, TX", User.Run("sh/usdb w9zaa"));
        Assert.IsFalse(File.Exists(Node.Files.File("usdb.idx.new")));

        Node.Restart(() => Node.Files.Write("usdb.idx", "damaged"));
        Assert.Contains($"{Node.Files.File("usdb.idx")} is damaged; make it again with load/usdb", Node.Log);
    }

    private static string Entity(int record, string call, string city, string state, string kind = "L") =>
        $"EN|{record}|||{call}|{kind}|L001|Doe, Jo|Jo||Doe|||||1 Main St|{city}|{state}|03038|||000|0001|I||||||\r\n";

    private void Zip(params (string Name, string Text)[] files)
    {
        using var zip = new ZipArchive(File.Create(Node.Files.File("l_amat.zip")), ZipArchiveMode.Create);
        foreach (var (name, text) in files)
        {
            using var writer = new StreamWriter(zip.CreateEntry(name).Open(), Encoding.Latin1);
            writer.Write(text);
        }
    }
}
