using DxNode.Engine.Commands;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Databases;

[TestClass]
public sealed class LookupTests : LinkTest
{
    [TestMethod]
    public void AnImportCreatesUpdatesAndSurvivesAnExport()
    {
        Assert.StartsWith("3 records imported", Import("qsl", """
            # made in 1994
            a comment
            &&

            3y0k
            via M0OXO
              or LoTW
            &&
            DROPPED
            text
            %%
            NEW YORK
            a key with a space
            &&
            VP8X
            the file's last && is missing
            """.Replace("\n", "\r\n") + "\u001A"));
        Assert.StartsWith("1 record imported", Import("qsl", "VP8X\nvia G4ABC\n&&\n"));
        Assert.StartsWith("3 records exported", Node.Sysop.Run("dbexport qsl out.ful"));
        Assert.Contains("cannot be written", Node.Sysop.Run("dbexport qsl out.ful"));
        Assert.AreEqual("Database qsl removed", Node.Sysop.Run("dbremove QSL"));
        Assert.AreEqual("Sorry, database qsl doesn't exist here", User.Run("sh/qsl VP8X"));
        Node.Sysop.Run("dbimport qsl out.ful");
        Assert.AreEqual(
            "qsl 3Y0K\nvia M0OXO\n  or LoTW\nqsl VP8X\nvia G4ABC\nSorry, but key: DROPPED was not found in QSL",
            User.Run("sh/qsl 3y0k vp8x dropped"));
        Assert.AreEqual("qsl NEW YORK\na key with a space", User.Run("dbshow q new  york"));
        Assert.AreEqual("Sorry, but key: '--% was not found in QSL", User.Run("dbshow qsl '--%"));
        Assert.Contains("Entries      : 3\nCreated", Node.Sysop.Run("stat/db qsl"));
    }

    [TestMethod]
    public void AFaultyFileNamesItsLineAndChangesNothing()
    {
        Assert.EndsWith(":4: a key can have at most 64 characters", Import("a", $"K\nv\n&&\n{new string('k', 65)}\nv\n&&\n"));
        Assert.EndsWith(":1: no line && ends this record; is it an AK1A file?", Import("a", "call,via\n3Y0K,M0OXO\n"));
        Assert.AreEqual("This node has no databases", User.Run("dbavail"));
    }

    [TestMethod]
    public void AChainIsSearchedInOrderAndEndsOnAnotherNode()
    {
        var fed = LinkPc9x("GB7FED");
        Node.Sysop.Run(@"dbcreate far remote gb7fed\ndbcreate qsl chain absent old far");
        Import("qsl", "3Y0K\nnew route\n&&\n");
        Import("old", "3Y0K\nold route\n&&\n");
        Assert.AreEqual("far is remote, so it can only be the last of a chain", Node.Sysop.Run("dbcreate x chain far old"));
        Assert.AreEqual("Database qsl already exists, delete it first", Node.Sysop.Run("dbcreate QSL"));
        Assert.EndsWith("qsl              Local                      absent, old, far", User.Run("sh/com"));
        fed.Read();
        Assert.AreEqual(
            "qsl 3Y0K\nnew route\nold 3Y0K\nold route\nSending your request(s) to GB7FED, please stand by...",
            User.Run("sh/qsl 3y0k"));
        Assert.AreEqual("PC44^GB7FED^GB7DUT^1^FAR^3Y0K^G4AAA^", fed.Read());
        fed.Send("PC45^GB7DUT^GB7OTH^1^from a third node^\r\nPC45^GB7DUT^GB7FED^1^H2^\r\nPC45^GB7DUT^GB7FED^1^^");
        fed.Send("PC46^GB7DUT^GB7FED^1^\r\nPC45^GB7DUT^GB7FED^1^after the end^");
        Assert.AreEqual("GB7FED:H2\nGB7FED:", User.Text());
    }

    [TestMethod]
    public void AChainMayEndInANodesCallAndSilenceIsReported()
    {
        Node.Sysop.Run("dbcreate qsl chain gb7fed");
        Assert.EndsWith("GB7FED is not visible on the cluster", User.Run("sh/qsl 3y0k"));
        var fed = LinkPc9x("GB7FED");
        User.Run("sh/qsl a^b");
        Assert.AreEqual("PC44^GB7FED^GB7DUT^1^QSL^A~B^G4AAA^", fed.Read());
        World.Advance(181);
        Assert.AreEqual("GB7FED has not answered", User.Text());
    }

    [TestMethod]
    public void AnotherNodeIsAnsweredButItsQuestionGoesNoFurther()
    {
        Node.Sysop.Run("dbcreate qsl chain gb7two");
        Import("qsl", "3Y0K\nvia ^\n\nM0OXO\n&&\n");
        var (two, fed) = (LinkPc9x("GB7TWO"), LinkPc9x("GB7FED"));
        two.Read();
        fed.Send("PC44^GB7DUT^GB7FED^7^QSL^3Y0K^G3FED^");
        string[] lines = ["qsl 3Y0K", "via ~", " ", "M0OXO", "This database is hosted at GB7TWO"];
        Assert.AreEqual(
            string.Concat(lines.Select(line => $"PC45^GB7FED^GB7DUT^7^{line}^\n")) + "PC46^GB7FED^GB7DUT^7^", fed.Read());
        Assert.AreEqual("", two.Read());
        for (var n = 0; n < 30; n++)
        {
            fed.Read();
            fed.Send($"PC44^GB7DUT^GB7X{(char)('A' + (n % 26))}^8^NONE^X^G3FED^");
        }

        Assert.Contains("too many questions", fed.Read());
    }

    [TestMethod]
    public void ACommandAnswersAtLevelZeroAndAKeyIsOnlyItsArgument()
    {
        var runs = new List<string>();
        Node.Cluster.Commands.Add("Test", new Command("probe", "", request =>
        {
            runs.Add($"{request.Sender.Privilege}:{request.Text}");
            request.Reply("answer");
        }));
        Node.Sysop.Run("dbcreate p cmd probe");
        Assert.AreEqual("p EA8/G4ABC\nanswer", Node.Sysop.Run("dbshow p ea8/g4abc"));
        var fed = LinkPc9x("GB7FED");
        foreach (var key in (string[])[@"x\nset/baddx", "x;who", "--help", "a/../b", "/etc/x", "$(id)", "ok"])
        {
            fed.Send($"PC44^GB7DUT^GB7FED^1^P^{key}^G3FED^");
        }

        Assert.AreEqual("0:EA8/G4ABC 0:OK", string.Join(' ', runs));
    }

    [TestMethod]
    [DataRow("set/baddx", "set/baddx needs level")]
    [DataRow("show", "show cannot answer")]
    [DataRow("show/qsl", "show/qsl cannot answer")]
    public void ACommandThatCouldNeverAnswerIsRefused(string command, string refusal) =>
        Assert.StartsWith(refusal, Node.Sysop.Run($"dbcreate qsl cmd {command}"));

    [TestMethod]
    public void ACommandCannotActForTheUserWhoAsks()
    {
        Node.Sysop.Run("dbcreate n cmd set/name");
        Assert.AreEqual("n MALLORY\nThat command is only for a user on this node", User.Run("dbshow n Mallory"));
    }

    private string Import(string name, string text) => Node.Sysop.Run($"dbimport {name} {Node.Files.Write("in put.FUL", text)}");
}
