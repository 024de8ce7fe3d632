using System.Diagnostics;
using System.Formats.Tar;
using System.IO.Compression;
using System.Runtime.Versioning;
using DxNode.Engine.Safekeeping;
using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Tests.Mail;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Safekeeping;

[TestClass]
[UnsupportedOSPlatform("windows")]
public sealed class BackupTests : StoreTest
{
    private string Daily => Node.Files.File("backup/daily.db");

    [TestMethod]
    public void TheDailyCopyHoldsAllButHistoryAndIsWrittenOnlyIfThatChanged()
    {
        Node.Spot(14025, "K1ABC");
        World.Advance(TimeSpan.FromHours(1));
        Assert.IsFalse(File.Exists(Daily));
        User.Mail("send G4BBB", "Sked");
        Node.Restart();
        World.Advance(TimeSpan.FromDays(1));
        Assert.StartsWith("spots|", Everything().Except(Everything(Daily)).Single());
        File.SetLastWriteTimeUtc(Daily, DateTime.UnixEpoch);
        Node.Spot(14025, "K2ABC");
        World.Advance(TimeSpan.FromDays(3));
        Node.Restart();
        World.Advance(TimeSpan.FromDays(1));
        Assert.AreEqual(DateTime.UnixEpoch, File.GetLastWriteTimeUtc(Daily));

        Node.LogIn("G4AAA").Run("set/name Alan");
        World.Advance(TimeSpan.FromDays(1));
        Assert.AreEqual(DateTime.UnixEpoch, File.GetLastWriteTimeUtc(Node.Files.File("backup/daily.1.db")));
        Node.LogIn("G4AAA").Run("set/name Mistake");
        Node.Restart(() => RestoreFrom(Daily, Node.Files.Path));
        Assert.Contains("Hello Alan", Node.CallByRadio("G4AAA").Text());
    }

    [TestMethod]
    public void ABackupOfARunningNodeComesBackWholeAndWhatItReplacesIsKept()
    {
        using var elsewhere = new ScratchDirectory();
        var (archive, script) = (elsewhere.File("b.tar.gz"), Node.Files.Write("local_cmd/show/tide", "#!/bin/sh"));
        Node.Files.Write("packclus/bulletins/grüße", "73");
        File.CreateSymbolicLink(Node.Files.File("packclus/news"), "bulletins/grüße");
        File.SetUnixFileMode(script, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        User.Run(@"dx 14025 K1ABC\nset/name Alan");
        var before = Everything();
        Node.Spot(14025, "K2OPEN");
        Backup.Write(Node.Files.Path, elsewhere.Write("etc.toml", "[node]"), archive);
        var refusal = Assert.ThrowsExactly<RefusalException>(() => Backup.Write(Node.Files.Path, null, archive));
        Assert.Contains("exists already", refusal.Message);
        var astray = elsewhere.File("no/b.tar.gz");
        refusal = Assert.ThrowsExactly<RefusalException>(() => Backup.Write(Node.Files.Path, null, astray));
        Assert.AreEqual($"{astray} cannot be written: No such directory", refusal.Message);
        Assert.AreEqual(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(archive));
        using var tar = Process.Start(
            new ProcessStartInfo("tar", ["-xzOf", archive, "dxnode.toml.saved"]) { RedirectStandardOutput = true })!;
        Assert.AreEqual("[node]", tar.StandardOutput.ReadToEnd());

        User.Run("set/name Later");
        Node.Files.Write("packclus/bulletins/grüße", "later");
        Node.Restart(() =>
        {
            RestoreFrom(archive, Node.Files.Path);
            Assert.IsTrue(before.SetEquals(Everything()));
        });
        Assert.AreEqual("73", Node.Sysop.Run("news"));
        Assert.AreEqual(UnixFileMode.UserRead | UnixFileMode.UserExecute, File.GetUnixFileMode(script));
        var aside = Directory.GetDirectories(Node.Files.Path, "before-restore-*").Single();
        Assert.AreEqual("Later", Query("SELECT name FROM users", aside + "/dxnode.db").Single());
        Assert.AreEqual("later", File.ReadAllText(aside + "/packclus/news"));
    }

    [TestMethod]
    public void AFaultySourceIsRefusedAndChangesNothing()
    {
        using var elsewhere = new ScratchDirectory();
        User.Run("set/name Alan");
        Backup.Write(Node.Files.Path, null, elsewhere.File("good"));
        var good = File.ReadAllBytes(elsewhere.File("good"));
        Query("PRAGMA user_version = 999; CREATE TABLE t (x)", elsewhere.File("newer"));
        Query("CREATE TABLE t (x)", elsewhere.File("foreign"));
        byte[][] sources =
        [
            [], "hello"u8.ToArray(), good[..20], good[..(good.Length / 2)], [.. good[..^6], 0, 0, .. good[^4..]],
            File.ReadAllBytes(elsewhere.File("newer")), File.ReadAllBytes(elsewhere.File("foreign")),
            Archive(new PaxTarEntry(TarEntryType.RegularFile, "../escaped")),
            Archive(
                new PaxTarEntry(TarEntryType.SymbolicLink, "door") { LinkName = elsewhere.Path },
                new PaxTarEntry(TarEntryType.RegularFile, "door/escaped")),
        ];
        var target = Directory.CreateDirectory(elsewhere.File("data")).FullName;
        foreach (var source in sources)
        {
            File.WriteAllBytes(elsewhere.File("source"), source);
            var refusal = Assert.ThrowsExactly<RefusalException>(() => RestoreFrom(elsewhere.File("source"), target));
            Assert.Contains(elsewhere.File("source"), refusal.Message);
            Assert.IsEmpty(Directory.GetFileSystemEntries(target));
            Assert.IsFalse(File.Exists(elsewhere.File("escaped")));
        }
    }

    private static byte[] Archive(params TarEntry[] entries)
    {
        var bytes = new MemoryStream();
        using (var tar = new TarWriter(new GZipStream(bytes, CompressionLevel.Fastest)))
        {
            Array.ForEach(entries, tar.WriteEntry);
        }

        return bytes.ToArray();
    }

    private void RestoreFrom(string path, string directory)
    {
        using var source = File.OpenRead(path);
        Restore.From(source, directory, World.Loop.UtcNow);
    }
}
