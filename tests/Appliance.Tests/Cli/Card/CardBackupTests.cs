using DxNode.Appliance.Cli.Card;
using DxNode.Engine.Safekeeping;

namespace DxNode.Appliance.Tests.Cli.Card;

[TestClass]
public sealed class CardBackupTests : IDisposable
{
    private readonly ScratchCard card = new();

    private string Motd => card.Folder.File("data/motd");

    public void Dispose() => card.Dispose();

    [TestMethod]
    public void TheNewestBackupIsRestoredOnceWithItsConfigurationOnAnUneditedCard()
    {
        WriteBackup("dxnode-20260101-000000.tar.gz", "older");
        WriteBackup("dxnode-20260102-000000.tar.gz", "newer");
        card.Folder.Write("boot/._dxnode.tar.gz", "");
        card.Folder.Write("boot/thumbs.db", "");
        Assert.AreEqual("", card.Start());
        Assert.AreEqual(("newer", "GB7OLD"), (File.ReadAllText(Motd), card.Configuration.Node.Call));

        File.WriteAllText(Motd, "changed since");
        Assert.AreEqual("", card.Start());
        Assert.AreEqual("changed since", File.ReadAllText(Motd));
    }

    [TestMethod]
    public void ARestoreThatWasCutIsDoneAgain()
    {
        WriteBackup("old.tar.gz", "whole");
        card.Start();
        File.Delete(Motd);
        card.Folder.Write($"data/{CardBackup.Unfinished}", "");
        Assert.AreEqual("", card.Start());
        Assert.AreEqual("whole", File.ReadAllText(Motd));
        Assert.IsFalse(File.Exists(Path.Combine(card.Data, CardBackup.Unfinished)));
    }

    [TestMethod]
    public void AFaultyBackupKeepsTheNodeOffSoThatAWholeOneCanFollow()
    {
        var path = WriteBackup("old.tar.gz", "whole");
        var bytes = File.ReadAllBytes(path);
        File.WriteAllBytes(path, bytes[..(bytes.Length / 2)]);
        Assert.Contains("boot/old.tar.gz", card.Start("call = GB7DUT"));

        File.WriteAllBytes(path, bytes);
        Assert.AreEqual("", card.Start());
        Assert.AreEqual(("whole", "GB7DUT"), (File.ReadAllText(Motd), card.Configuration.Node.Call));
    }

    private string WriteBackup(string name, string motd)
    {
        using var old = new ScratchDirectory();
        old.Write("data/motd", motd);
        DatabaseFiles.OpenDraft(old.File("data/dxnode.db")).Dispose();
        var configuration = old.Write("etc/dxnode.toml", "[node]\ncall = \"GB7OLD\"\n");
        Backup.Write(old.File("data"), configuration, card.Folder.File($"boot/{name}"));
        return card.Folder.File($"boot/{name}");
    }
}
