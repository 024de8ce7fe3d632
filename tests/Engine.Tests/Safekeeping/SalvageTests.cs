using System.Text;
using DxNode.Engine.Connections;
using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Tests.Mail;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Safekeeping;

[TestClass]
public sealed class SalvageTests : StoreTest
{
    private const int PageBytes = 4096;

    private string Report => File.ReadAllText(Directory.GetFiles(Node.Files.Path, "*.damaged-*.txt").Single());

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void FieldCase6TheEndIsCutOffTheUserStore(bool hasCopy)
    {
        Fill();
        World.Advance(TimeSpan.FromMinutes(hasCopy ? 20 : 0));
        var (before, damaged) = Damage(bytes => bytes[..^100]);
        var lost = before.Except(Everything()).ToList();
        Assert.IsEmpty(Everything().Except(before));
        Assert.IsInRange(hasCopy ? 0 : 1, hasCopy ? 0 : 3, lost.Count);
        Assert.MatchesRegex(
            hasCopy ? @"Rows of users: \d+ saved, (\d) unreadable, \1 brought back" : $"{lost.Count} unreadable", Report);
        CollectionAssert.AreEqual(damaged, File.ReadAllBytes($"{Path}.damaged-{World.Loop.UtcNow:yyyyMMdd-HHmm}"));
        Assert.Contains("says what was lost", Node.Connect(new Peer(Medium.Console, "console") { Call = "G0SYS" }).Text());
        Assert.Contains("Rows of users", Node.Sysop.Run("show/log"));
    }

    [TestMethod]
    [DataRow("users")]
    [DataRow("spots")]
    [DataRow("mail_unread")]
    public void TheRowsBelowALostRootAreFoundAgain(string tree)
    {
        Fill();
        var root = int.Parse(Query($"SELECT rootpage FROM sqlite_schema WHERE name = '{tree}'")[0]);
        var (before, _) = Damage(bytes => Wipe(bytes, root));

        // Without rowids, the root holds a few rows itself.
        Assert.IsLessThanOrEqualTo(tree == "users" ? 15 : 0, before.Except(Everything()).Count());
        Assert.IsEmpty(Everything().Except(before));
    }

    [TestMethod]
    [DataRow(0)]
    [DataRow(50)]
    [DataRow(3 * PageBytes)]
    public void WhenNextToNothingIsLeftTheDailyCopyServes(int length)
    {
        Fill();
        World.Advance(TimeSpan.FromMinutes(20));
        var (before, _) = Damage(bytes => bytes[..length]);
        Assert.IsEmpty(before.Except(Everything()).Where(row => !row.StartsWith("spots|", StringComparison.Ordinal)));
        Assert.Contains("Rows of spots: 0 saved, an unknown number lost", Report);
    }

    [TestMethod]
    public void WhicheverPageIsLostTheNodeWorksAndInventsNothing()
    {
        Fill();
        var (before, whole) = Damage(bytes => bytes);
        var random = new Random(6);
        foreach (var page in Enumerable.Range(1, whole.Length / PageBytes).Where(page => page == 1 || random.Next(5) == 0))
        {
            Damage(_ => Wipe([.. whole], page, random.Next(2) == 0 ? random : null));
            var after = Everything();
            Assert.IsEmpty(after.Except(before), $"page {page}");
            Assert.IsGreaterThan(before.Count - 100, after.Count, $"page {page}");
            Assert.AreEqual("ok", Query("PRAGMA integrity_check")[0]);
            Assert.Contains("saved and directed", Node.LogIn("G4NEW").Mail("send G4BBB", "After"));
        }
    }

    [TestMethod]
    public void WhatWasOnlyInTheLogIsSavedAndTheLogIsSetAsideToo()
    {
        Fill();
        Node.Restart();
        Node.LogIn("G4NEW").Run("set/name Latest");
        var (file, log) = (ReadShared(Path), ReadShared(Path + "-wal"));
        var root = int.Parse(Query("SELECT rootpage FROM sqlite_schema WHERE name = 'barred'")[0]);
        Node.Restart(() =>
        {
            File.WriteAllBytes(Path, Wipe(file, root));
            File.WriteAllBytes(Path + "-wal", [.. log, .. log[32..2000]]);
        });
        Assert.Contains("Latest", Node.LogIn("G4NEW").Run("sh/st"));
        Assert.HasCount(1, Directory.GetFiles(Node.Files.Path, "*.damaged-*-wal"));
    }

    [TestMethod]
    public void AChangedLetterInTheSchemaLosesNothing()
    {
        Fill();
        var (before, _) = Damage(bytes => Encoding.Latin1.GetBytes(Encoding.Latin1.GetString(bytes).Replace("hertz", "hurtz")));
        Assert.IsTrue(before.SetEquals(Everything()));
        Assert.Contains("nothing is lost", Report);
    }

    [TestMethod]
    public void ASalvageThatWasCutShortIsFinished()
    {
        User.Run("set/name Alan");
        Node.Restart(() =>
        {
            File.Move(Path, Path + ".damaged-1.new");
            File.WriteAllText(Path, "damaged");
        });
        Assert.Contains("Alan", Node.LogIn("G4AAA").Run("sh/st"));
        Assert.AreEqual("damaged", File.ReadAllText(Path + ".damaged-1"));
    }

    [TestMethod]
    public void DamageThatComesToLightLaterSparesTheCopyAndIsMendedAtTheNextStart()
    {
        Fill();
        World.Advance(TimeSpan.FromMinutes(20));
        var copy = File.ReadAllBytes(Node.Files.File("backup/daily.db"));
        Node.Restart();
        Node.LogIn("G4NEW").Run("set/name Latest");
        var root = int.Parse(Query("SELECT rootpage FROM sqlite_schema WHERE name = 'database_entries'")[0]);
        using (var file = File.OpenHandle(Path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite))
        {
            RandomAccess.Write(file, new byte[PageBytes], (root - 1L) * PageBytes);
        }

        World.Advance(TimeSpan.FromDays(1));
        Assert.Contains("The node salvages it when it next starts", Node.Log[^1]);
        CollectionAssert.AreEqual(copy, File.ReadAllBytes(Node.Files.File("backup/daily.db")));
        Node.Restart();
        Assert.Contains("Rows of database_entries: 0 saved", Report);
        Assert.AreEqual("qsl 3Y0K\nvia M0OXO", Node.Sysop.Run("sh/qsl 3y0k"));
        Assert.IsFalse(File.Exists(Path + ".suspect"));
    }

    [TestMethod]
    public void ANewerDatabaseIsRefusedUntouchedEvenIfOnlyItsLogSaysSo()
    {
        User.Run("set/name Alan");
        World.Advance(10);
        Query("PRAGMA user_version = 999");
        using var other = new ScratchDirectory();
        var files = ((string[])["dxnode.db", "dxnode.db-wal"])
            .ToDictionary(name => other.File(name), name => ReadShared(Node.Files.File(name)));
        files.ToList().ForEach(file => File.WriteAllBytes(file.Key, file.Value));
        var refusal = Assert.ThrowsExactly<RefusalException>(
            () => World.AddNode(configure: settings => settings with { DataDirectory = other.Path }));
        Assert.Contains("is from a newer dxnode", refusal.Message);
        CollectionAssert.AreEquivalent(files.Keys, Directory.GetFiles(other.Path));
        files.ToList().ForEach(file => CollectionAssert.AreEqual(file.Value, File.ReadAllBytes(file.Key)));
    }

    private static byte[] ReadShared(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        var bytes = new byte[file.Length];
        file.ReadExactly(bytes);
        return bytes;
    }

    private static byte[] Wipe(byte[] bytes, int page, Random? noise = null)
    {
        var span = bytes.AsSpan((page - 1) * PageBytes, PageBytes);
        span.Clear();
        noise?.NextBytes(span);
        return bytes;
    }

    // The users come last, so that the file ends in them.
    private void Fill()
    {
        User.Run(@"acc/spots on hf\nset/location 51 30 N 0 7 W");
        User.Mail("send G4BBB", "Long", [.. Enumerable.Range(0, 200).Select(n => $"Zeile {n} für dich, die über Seiten geht")]);
        Node.Sysop.Run($"dbimport qsl {Node.Files.Write("qsl.ful", "3Y0K\nvia M0OXO\n&&\n")}");
        Enumerable.Range(0, 300).ToList().ForEach(n => Node.Spot(14025, $"K{n}ABC"));
        Node.Restart(() => Query("""
            WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 400)
            INSERT INTO users (call, name, qth, last_login) SELECT 'G' || i || 'X', 'Name ' || i, '', -i FROM n
            """));
        Node.Restart(() => Query("UPDATE users SET qth = hex(randomblob(20))"));
    }

    private (HashSet<string> Before, byte[] Damaged) Damage(Func<byte[], byte[]> harm)
    {
        (HashSet<string> Before, byte[] Damaged) result = ([], []);
        Node.Restart(() =>
        {
            result = (Everything(), harm(File.ReadAllBytes(Path)));
            File.WriteAllBytes(Path, result.Damaged);

            // These tests are of what the file and the daily copy can give.
            File.Delete(Path + ".saves");
        });
        return result;
    }
}
