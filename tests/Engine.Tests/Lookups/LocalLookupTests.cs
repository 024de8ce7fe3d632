using System.Text;
using DxNode.Engine.Lookups;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Lookups;

[TestClass]
public sealed class LocalLookupTests : NodeTest
{
    [TestMethod]
    [DataRow("VIA EA7WA", "EA7WA")]
    [DataRow("up 2 QSL-G1TLH.", "G1TLH")]
    [DataRow("tnx qsl, qsl via: ea8/dl1abc", "EA8/DL1ABC")]
    [DataRow("QSL mgr is M0URX", "M0URX")]
    [DataRow("qsl via buro", "BUREAU")]
    [DataRow("QSL only LoTW", "LOTW")]
    [DataRow("via JO21AB rain scatter", null)]
    [DataRow("via AO-7", null)]
    [DataRow("no QSL via bureau", null)]
    [DataRow("Latvia YL2AA tnx QSL", null)]
    public void AManagerIsTakenFromAComment(string comment, string? manager)
    {
        Node.Spot(14010, "4K9W", comment: comment);
        Assert.Contains(manager is null
            ? "No spot has named a QSL manager for 4K9W"
            : $"\n4K9W           {manager} ", User.Run("sh/dxqsl 4k9w"));
    }

    [TestMethod]
    public void ManagersAreCountedAndKept()
    {
        Node.Spot(14010, "4K9W", comment: "via DL1BAD");
        Node.Spot(21010, "4K9W", by: "K1AA", comment: "via DL6KVA");
        Node.Spot(21010, "4K9W", by: "K1AA", comment: "via DL6KVA");
        World.Advance(600);
        User.Run("dx 7010 4k9w qsl dl6kva");
        Node.Restart();
        Assert.AreEqual(
            """
            Call           Manager   Times  Last Time Seen      De
            4K9W           DL6KVA        2  21-Dec-2026 0326Z   G4AAA
            4K9W           DL1BAD        1  21-Dec-2026 0316Z   W6XYZ
            """,
            Node.Sysop.Run("sh/dxqsl 4k9w"));
    }

    [TestMethod]
    public void CallbooksAreSearchedInOrderAndFollowTheirChanges()
    {
        Configure(settings => settings with { Lookups = new LookupSettings { Callbooks = ["local", "cd"] } });
        Assert.AreEqual("This node has no callbook files", User.Run("sh/callbook k0aa"));
        Node.Files.Write("callb/local/club.c", "K0AA  ,Right Name,,Ames,IA\n");
        Node.Files.Write("callb/cd/clx_idx.s", "G4ZZZ,CLX's own index");
        var disc = Node.Files.Write("cdrom/callbkc.dat", "AA0A  ,Ann,\"1, High St\",,\r\nK 0AA ,Wrong Name\r\n");
        File.CreateSymbolicLink(Node.Files.File("callb/cd/all.s"), disc);
        Assert.AreEqual("K0AA: Right Name, Ames, IA\nAA0A: Ann, 1, High St", User.Run("sh/callbook k0aa ve3/aa0a"));
        Assert.AreEqual("G4ZZZ is not in the callbook", User.Run("sh/cba g4zzz"));

        File.Delete(Node.Files.File("callb/local/club.c"));
        Assert.AreEqual("K0AA: Wrong Name", User.Run("sh/cba k0aa"));
        File.WriteAllText(disc, "no entry\nk0aa;Jürgen;Köln", Encoding.Unicode);
        Assert.AreEqual("K0AA: Jürgen, Köln", User.Run("sh/callbook k0aa"));
        Assert.ContainsSingle(
            line => line.EndsWith("all.s:1: expected a call, a comma and then the address", StringComparison.Ordinal), Node.Log);
    }

    [TestMethod]
    public void EveryCallOfALargeUnsortedFileIsFound()
    {
        var calls = Enumerable.Range(0, 20_000).Select(number => $"G{number * 7919 % 20_000}A").ToList();
        Node.Files.Write("callb/all/big.s",
            string.Concat(calls.Select((call, at) => $"{call},Number {at}{(at % 3 == 0 ? "\r\n\r\n" : "\n")}")));
        foreach (var at in Enumerable.Range(0, 200).Concat(Enumerable.Range(19_900, 100)))
        {
            Assert.AreEqual($"{calls[at]}: Number {at}", User.Run($"sh/callbook {calls[at]}"));
        }
    }
}
