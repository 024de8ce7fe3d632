using System.Diagnostics;
using System.Text;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Files;

[TestClass]
public sealed class FileAreaTests : NodeTest
{
    [TestMethod]
    public void FilesAreListedTwoToALineUnlessANameWouldBeCut()
    {
        Assert.AreEqual("No files found", User.Run("show/files"));
        Put("news", "Rally on Sunday\n");
        Put(".hidden", "x");
        Put("bulletin/arld051", "a");
        Put("bulletin/OPDX390.1", "bb");
        Put("bulletin/arld-2026-week-52.txt", "ccc");
        Directory.SetLastWriteTimeUtc(Node.Files.File("packclus/bulletin"), World.Loop.UtcNow);
        Assert.AreEqual("bulletin       DIR 21-Dec-2026 0316Z news            16 21-Dec-2026 0316Z", User.Run("show/files"));
        Assert.AreEqual("OPDX390.1        2 21-Dec-2026 0316Z", User.Run("sh/bu opdx*"));
        Assert.AreEqual(
            "arld-2026-week-52.txt       3 21-Dec-2026 0316Z\narld051                     1 21-Dec-2026 0316Z",
            User.Run("show/files/bulletins ARLD*"));
        Assert.AreEqual("Sorry, there is no opdx in the file areas", User.Run("show/files opdx"));
    }

    [TestMethod]
    [DataRow("type bulletins/opdx390.1")]
    [DataRow("TYPE/Bulletins/OPDX390.1")]
    [DataRow("ty bulletins opdx390.1")]
    [DataRow("type /bulletins//opdx390.1")]
    [DataRow("news")]
    [DataRow("type latest/opdx390.1")]
    public void AFileIsFoundHoweverItsNameIsTypedAndIsSafeToShow(string command)
    {
        var path = Put("bulletins/Opdx390.1", "");
        File.WriteAllText(path, "Grüße\tDX\e[2J\a\r\n\r\nend\r\n\r\n", Encoding.Unicode);
        File.CreateSymbolicLink(Node.Files.File("packclus/news"), "bulletins/Opdx390.1");
        File.CreateSymbolicLink(Node.Files.File("packclus/latest"), Node.Files.File("packclus/bulletins"));
        Assert.AreEqual("Grüße   DX\n\nend", User.Run(command));
    }

    [TestMethod]
    [DataRow("../secret")]
    [DataRow("sub/../../secret")]
    [DataRow(@"..\secret")]
    [DataRow(".. secret")]
    [DataRow("DATA/secret")]
    [DataRow("file-link")]
    [DataRow("folder-link/secret")]
    [DataRow("by-way-of")]
    [DataRow("sibling/secret")]
    [DataRow("loop")]
    [DataRow(".hidden")]
    public void NoNameOrLinkLeadsOutOfTheArea(string name)
    {
        Node.Files.Write("secret", "classified");
        Node.Files.Write("packclus-private/secret", "classified");
        Put(".hidden", "classified");
        Put("sub/plain", "x");
        foreach (var (link, target) in new[]
        {
            ("file-link", "../secret"), ("folder-link", ".."), ("by-way-of", "folder-link/secret"),
            ("sibling", "../packclus-private"), ("loop", "loop"),
        })
        {
            File.CreateSymbolicLink(Node.Files.File($"packclus/{link}"), target);
        }

        name = name.Replace("DATA", Node.Files.Path);
        Assert.StartsWith("Sorry, there is no file", User.Run($"type {name}"));
        Assert.StartsWith("Sorry, there is no", User.Run($"show/files {name}"));
        Assert.MatchesRegex(@"^sub +DIR .{17}$", User.Run("show/files"));
    }

    [TestMethod]
    public void WhatIsLargeOrNotTextIsRefusedAndAPipeHoldsNothingUp()
    {
        Put("large", new string('x', (256 * 1024) + 1));
        Put("binary", "PK\u0003\u0004\0\0");
        Process.Start("mkfifo", Node.Files.File("packclus/pipe")).WaitForExit();
        Assert.AreEqual("Sorry, large is over the limit of 256 KiB", User.Run("type large"));
        Assert.AreEqual("Sorry, binary is not a text file that the node can read", User.Run("type binary"));
        Assert.AreEqual("", User.Run("type pipe"));
    }

    private string Put(string name, string text)
    {
        var path = Node.Files.Write($"packclus/{name}", text);
        File.SetLastWriteTimeUtc(path, World.Loop.UtcNow);
        return path;
    }
}
