using System.Text;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Text;

[TestClass]
public sealed class TextFileTests
{
    [TestMethod]
    [DataRow("utf-8", false, "\n")]
    [DataRow("utf-8", true, "\r\n")]
    [DataRow("utf-16", true, "\r\n")]
    [DataRow("utf-16", false, "\r\n")]
    [DataRow("utf-16BE", true, "\n")]
    [DataRow("utf-32", true, "\n")]
    [DataRow("latin1", false, "\r")]
    public void AFileReadsTheSameHoweverItWasSaved(string encodingName, bool marked, string ending)
    {
        using var directory = new ScratchDirectory();
        var encoding = Encoding.GetEncoding(encodingName);
        File.WriteAllBytes(
            directory.File("f"),
            [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes($"# note{ending}{ending} grüße {ending}")]);
        Assert.AreEqual((3, "grüße"), TextFile.Read(directory.File("f")).Lines().Single());
    }

    [TestMethod]
    [DataRow("/dev/zero", "is over the limit of 1 MiB")]
    [DataRow("/", "is a directory")]
    [DataRow("/no/such/file", "does not exist")]
    public void WhatIsNoTextFileIsRefusedWithTheCause(string path, string cause) =>
        Assert.Contains(cause, Assert.ThrowsExactly<RefusalException>(() => TextFile.Read(path)).Message);

    [TestMethod]
    public void AStrayByteSpoilsNoOtherLetter()
    {
        using var directory = new ScratchDirectory();
        File.WriteAllBytes(directory.File("news"), [.. "Grüße, 20"u8, 0xB0]);
        Assert.AreEqual("Grüße, 20°", TextFile.Read(directory.File("news")).Text);
    }

    [TestMethod]
    public void AWatchedFileThatCouldNotBeOpenedIsReadOnceItCanBe()
    {
        using var directory = new ScratchDirectory();
        var (path, complaints) = (directory.Write("motd", "73"), new List<string>());
        var file = new WatchedFile<string>(path, read => read.Text, complaints.Add);

        // A lock, since no mode keeps root out.
        using (File.OpenHandle(path, share: FileShare.None))
        {
            Assert.IsNull(file.Current ?? file.Current);
        }

        Assert.AreEqual(("73", 1), (file.Current, complaints.Count));
    }
}
