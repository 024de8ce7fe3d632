using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.LinKt;

[TestClass]
public sealed class StationTextTests : NodeTest
{
    [TestMethod]
    [DataRow("G4AAA", "Welcome G4AAA")]
    [DataRow("DH1PN-2", "Moin")]
    [DataRow("G4BBB", "Hello again")]
    [DataRow("G4BBB-1", "Hello portable")]
    public void ACallsOwnGreetingReplacesTheCommonOne(string call, string greeting)
    {
        Node.Files.Write("ctext", @"Welcome \call");
        Node.Files.Write("userdb/dh1.../dh1pn.ctext", "Moin\r\n");
        Node.Files.Write("userdb/g4bbb.ctext", "Hello again");
        Node.Files.Write("G4BBB-1.ctext", "Hello portable");
        var lines = Node.CallByRadio(call).Text().Split('\n');
        Assert.AreEqual(greeting, lines[^1]);
        Assert.AreEqual(call == "G4AAA", lines.Any(line => line.StartsWith("Welcome", StringComparison.Ordinal)));
    }

    [TestMethod]
    public void EachCookieComesUpAndIsNeverReadAsAMacro()
    {
        Node.Files.Write("info.linkt", "<%o>");
        Assert.AreEqual("<>", User.Run("//i"));
        Node.Files.Write("cookies", "@@\r\n100%o \\call\r\n@@\r\n@@ \r\ntwo\r\n  lines\r\n@@\r\nunclosed");
        string[] expected = ["<100%o \\call>", "<two\n  lines>", "<unclosed>"];
        CollectionAssert.AreEquivalent(expected, Enumerable.Range(0, 100).Select(_ => User.Run("//I")).Distinct().ToList());
    }

    [TestMethod]
    public void TheRemoteCommandsHaveTextsOfTheirOwnUntilTheSysopWritesSome()
    {
        Assert.Contains("//ne", User.Run("//h"));
        Assert.Contains("IO91WM", User.Run("//info"));
        Assert.AreEqual("There is no news", User.Run("//ne"));
        Node.Files.Write("packclus/news", "Rally");
        Assert.AreEqual("Rally", User.Run("//ne"));
        Node.Files.Write("news.linkt", "New aerial");
        Node.Files.Write("help.linkt", "Ask Al");
        Node.Files.Write("qtext", "73 and\ngood DX");
        Assert.AreEqual("New aerial\nAsk Al", User.Run(@"//NE\n//H"));
        Node.Files.Write("help.linkt", "not\0text");
        Assert.AreEqual("Ask Al", User.Run("//h"));
        Assert.AreEqual("73 and\ngood DX", User.Run("//q"));
        Assert.IsTrue(User.Connection.IsClosed);
    }
}
