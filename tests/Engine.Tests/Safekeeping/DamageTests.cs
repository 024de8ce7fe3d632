using System.Text;
using DxNode.Engine.Safekeeping;
using DxNode.Engine.Storage;
using DxNode.Engine.Tests.Mail;

namespace DxNode.Engine.Tests.Safekeeping;

/// <summary>Damage that SQLite itself does not notice.</summary>
[TestClass]
public sealed class DamageTests : StoreTest
{
    private const int FrameBytes = 24 + 4096;

    private string Report => File.ReadAllText(Salvage.Reports(Node.Files.Path).Single());

    private List<string> Faults => DataCheck.FindFaults(Node.Files.Path, _ => { });

    [TestMethod]
    public void NoWrongBitStopsAStartOrChangesConfirmedDataInSilence()
    {
        using var trial = new BitFlipTrial(seed: 1);
        var outcomes = Enumerable.Range(0, 24).Select(flip => trial.FlipAtRandom(flip % 2 == 0, flip % 4 < 2)).ToList();
        Assert.Contains(FlipOutcome.Mended, outcomes);

        // The log's magic number, salt and checksum, and its first frame's page number and salt.
        foreach (var at in (int[])[3, 20, 27, 32, 40])
        {
            Assert.AreEqual(FlipOutcome.Mended, trial.Flip(inLog: true, at, bit: 0, hasCopies: false), $"byte {at}");
        }
    }

    [TestMethod]
    public void EveryKeptTableHasChecksums()
    {
        using var sql = DatabaseFiles.OpenDraft(Database.InMemory);
        var kept = Table.All(sql).Where(table => table is { IsKept: true, Name: not Table.Counters }).Select(table => table.Name);
        CollectionAssert.AreEqual(kept.ToList(), sql.CheckedTables.ConvertAll(table => table.Name));
    }

    [TestMethod]
    [DataRow(18, 0)]
    [DataRow(19, 1)]
    [DataRow(20, 2)]
    [DataRow(59, 1)]
    [DataRow(62, 0)]
    [DataRow(63, 0)]
    [DataRow(63, 4)]
    [DataRow(63, 5)]
    [DataRow(71, 1)]
    public void AWrongBitInTheHeaderLosesNothing(int at, int bit)
    {
        User.Run("set/name Alan");
        Harm(bytes => bytes[at] ^= (byte)(1 << bit), keepsJournal: false);
        Assert.Contains("nothing is lost", Report);
        Assert.Contains("Alan", Node.LogIn("G4AAA").Run("sh/st"));
    }

    [TestMethod]
    [DataRow(true, "1 brought back from the journal of saves", "Sked at noon")]
    [DataRow(false, "Lost: mail_texts 1", "lost")]
    public void AChangedLetterIsFoundByCheckAndNeverShown(bool keepsJournal, string reported, string shown)
    {
        User.Mail("send G4BBB", "Sked", "Sked at noon");
        Harm(bytes => bytes[Find(bytes, "noon")] = (byte)'m', keepsJournal);
        Assert.Contains(reported, Report);
        Assert.Contains(shown, Node.LogIn("G4BBB").Run("read 1"));
        Assert.IsEmpty(Faults);
    }

    [TestMethod]
    public void ADamagedAccountOrBlockStaysShut()
    {
        Node.Sysop.Run("set/password G4AAA first-example");
        Node.Sysop.Run("set/badip 192.0.2.77");
        World.Advance(TimeSpan.FromMinutes(20));
        Node.Sysop.Run("set/password G4AAA second-example");
        Harm(
            bytes =>
            {
                bytes[Find(bytes, "G4AAApbkdf2") + 4] ^= 1;
                bytes[Root("blocked_networks") + 4095] ^= 1;
            },
            keepsJournal: false);
        Assert.Contains("G4AAA is locked out, since its account was damaged", Report);
        Assert.Contains("locked out", Node.Telnet().Run("G4AAA"));
        Assert.AreEqual("192.0.2.77", Node.Sysop.Run("show/badip"));
    }

    [TestMethod]
    public void ARowThatIsGoneWithoutATraceIsMissed()
    {
        Node.Sysop.Run("set/lockout G4BAD");
        Harm(bytes => ((byte[])[10, 0, 0, 0, 0, 16, 0, 0]).CopyTo(bytes, Root("accounts")));
        Assert.Contains("a row of accounts is missing", Report);
        Assert.Contains("G4BAD", Node.Sysop.Run("show/lockout"));
    }

    [TestMethod]
    [DataRow("a wrong bit", false)]
    [DataRow("a wiped sector", true)]
    [DataRow("a wiped header", true)]
    [DataRow("cut short", true)]
    [DataRow("empty", true)]
    public void WhatOnlyTheLogHeldComesBack(string harm, bool keepsJournal)
    {
        Enumerable.Range(1, 40).ToList().ForEach(n => User.Mail("send G4BBB", $"Letter {n}"));
        Node.Sysop.Run("set/lockout G4BAD");
        Node.Sysop.Run("set/password G0SYS example-only");
        var before = Everything();
        Kill(keepsJournal, log => harm switch
        {
            "a wrong bit" => [.. log[..9000], (byte)(log[9000] ^ 4), .. log[9001..]],
            "a wiped sector" => [.. log[..8192], .. new byte[4096], .. log[12288..]],
            "a wiped header" => [.. new byte[512], .. log[512..]],
            "cut short" => log[..(log.Length / 2)],
            _ => [],
        });
        Assert.IsTrue(before.SetEquals(Everything()), Report);
        Assert.HasCount(1, Directory.GetFiles(Node.Files.Path, "*.damaged-*-wal"));
    }

    [TestMethod]
    public void ACommitThatAPowerCutHasTornIsNoDamage()
    {
        Node.Restart();
        User.Run(@"set/name Alan\nset/name Torn");
        var sector = Enumerable.Repeat((byte)7, 512);
        Kill(keepsJournal: false, log => [.. log[..^(FrameBytes + 512)], .. sector, .. log[^FrameBytes..]]);
        Assert.IsEmpty(Salvage.Reports(Node.Files.Path));
        Assert.Contains("Alan", Node.LogIn("G4AAA").Run("sh/st"));
    }

    [TestMethod]
    public void DamageWhileTheNodeRunsIsNeitherUsedNorSavedAgain()
    {
        User.Run("set/name Alan");
        Node.Restart();
        var at = Find(File.ReadAllBytes(Path), "Alan");
        using (var file = File.OpenHandle(Path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite))
        {
            RandomAccess.Write(file, "E"u8, at);
        }

        // Another writer makes the node forget the pages that it has read.
        Query("INSERT INTO system_log (time, text) VALUES (0, '')");
        Assert.StartsWith("Hello G4AAA", Node.Telnet().Run("G4AAA"));
        Assert.Contains("does not match its checksum", Node.LogIn("G4AAA").Run("set/qth Hill"));
        Assert.Contains(line => line.Contains("The node salvages it"), Node.Log);
        Node.Restart();
        Assert.StartsWith("Hello Alan", Node.Telnet().Run("G4AAA"));
    }

    [TestMethod]
    public void AnEditByHandIsTakenOverAndThenGuarded()
    {
        User.Run(@"set/name Alan\njoin club");
        Node.Restart(() => Query("""
            UPDATE users SET name = 'Edited', locator = 'X';
            DELETE FROM chat_members;
            REPLACE INTO blocked_networks VALUES ('nonsense'), ('192.0.2.77/32');
            INSERT INTO partner_settings VALUES ('GB7FED', 'type', 'nonsense');
            INSERT INTO spots (id, time, hertz, dx, spotter, dx_place, spotter_place, dx_state, spotter_state, origin, channel,
                local_only, comment) VALUES (1, 900000000000, 1, '', '', 0, 0, '', '', '', '', 0, '');
            """));
        Assert.IsEmpty(Salvage.Reports(Node.Files.Path));
        Assert.Contains("The node has taken over 1 row of users that another program wrote", Node.Log);
        Assert.Contains("A row of blocked_networks (nonsense) makes no sense, and is left out", Node.Log);
        Assert.AreEqual("192.0.2.77", Node.Sysop.Run("show/badip"));
        Harm(bytes => bytes[Find(bytes, "Edited")] ^= 2);
        Assert.AreEqual("Edited", Query("SELECT name FROM users").Single());
    }

    [TestMethod]
    public void ADamagedScriptIsRestoredAndAnEditedOneIsKept()
    {
        var script = Node.Files.File("scripts/g4aaa");
        User.Run("set/startup\r\nshow/date\r\n/ex");
        var time = File.GetLastWriteTimeUtc(script);
        File.WriteAllText(script, "show/late\n");
        File.SetLastWriteTimeUtc(script, time);
        Assert.Contains("g4aaa is damaged", Faults.Single());
        Node.Restart();
        Assert.AreEqual("show/date\n", File.ReadAllText(script));

        Node.Restart(() => File.WriteAllText(script, "show/time\n"));
        Assert.AreEqual("show/time\n", File.ReadAllText(script));
        Assert.ContainsSingle(line => line.Contains("has been changed or removed"), Node.Log);
    }

    [TestMethod]
    public void TheJournalStaysSmallAndNeverForgetsWhoIsKeptOut()
    {
        Node.Sysop.Run("set/lockout G4BAD");
        var entries = Enumerable.Range(0, 500).Select(n => $"K{n}A\n{new string('x', 2000)}\n&&\n");
        var file = Node.Files.Write("big.ful", string.Concat(entries));
        Enumerable.Range(0, 6).ToList().ForEach(n => Node.Sysop.Run($"dbimport big{n} {file}"));
        var bytes = Directory.GetFiles(Node.Files.Path, "*.saves*").Sum(path => new FileInfo(path).Length);
        Assert.IsInRange(2 << 20, 7 << 20, bytes);
        Node.Restart(() => File.Delete(Path));
        Assert.Contains("G4BAD", Node.Sysop.Run("show/lockout"));
    }

    private static int Find(byte[] bytes, string text) => bytes.AsSpan().IndexOf(Encoding.UTF8.GetBytes(text));

    private int Root(string table) =>
        4096 * (int.Parse(Query($"SELECT rootpage FROM sqlite_schema WHERE name = '{table}'")[0]) - 1);

    private void Harm(Action<byte[]> harm, bool keepsJournal = true) => Node.Restart(() =>
    {
        var bytes = File.ReadAllBytes(Path);
        harm(bytes);
        File.WriteAllBytes(Path, bytes);
        File.WriteAllBytes(Path + ".saves", keepsJournal ? File.ReadAllBytes(Path + ".saves") : []);
        Assert.Contains("dxnode.db is damaged", Faults.Single());
    });

    private void Kill(bool keepsJournal, Func<byte[], byte[]> harmLog)
    {
        var (file, log) = (File.ReadAllBytes(Path), File.ReadAllBytes(Path + "-wal"));
        var journal = File.ReadAllBytes(Path + ".saves");
        Node.Restart(() =>
        {
            File.WriteAllBytes(Path, file);
            File.WriteAllBytes(Path + "-wal", harmLog(log));
            File.WriteAllBytes(Path + ".saves", keepsJournal ? journal : []);
        });
    }
}
