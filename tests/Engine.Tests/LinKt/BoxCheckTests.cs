using DxNode.Engine.LinKt;
using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.LinKt;

[TestClass]
public sealed class BoxCheckTests : NodeTest
{
    private const string FbbHeader = "Msg#   TSLD  Size To    @Route  From   Date/Time Subject  [LC-choice: *]\r";
    private const string FbbRow = "139    B$L     12 KEPS  @AMSAT  DL1ABC 1221/0707 Orbital elements\r";

    [TestMethod]
    [DataRow(FbbHeader + FbbRow, "   139 1221/0707     12      KEPS     AMSAT  DL1ABC Orbital elements", "FBB")]
    [DataRow(
        "12345  28-Oct BN    1234 ALL    @WW     G8BPQ  Weekly news ->\r",
        " 12345 28-Oct      1234      ALL      WW     G8BPQ  Weekly news ->",
        "BPQ")]
    [DataRow(
        "    # Call     File     Nr.  Datum   @MBX   Bytes #LT Titel\r"
        + "    1 DH1PN  > LINUX     42 21.12.26 DL       815  30 Neu\r",
        "    42 21.12.26     815   30 LINUX    DL     DH1PN  Neu",
        "DieBox")]
    public void AListIsReadByItsLayoutWhereverThePacketsEnd(string list, string row, string layout)
    {
        var bbs = Call("boxcheck gb7bbs");
        foreach (var letter in list + "GB7BBS>")
        {
            bbs.Send($"{letter}");
        }

        Assert.EndsWith($"Subject\n{row}\n1 of 1 messages at gb7bbs, read as {layout}", Node.Sysop.Text());
        Assert.IsTrue(bbs.Connection.IsClosed);
    }

    [TestMethod]
    public void PagesAreTurnedAndTheSysopsOwnLayoutIsUsed()
    {
        Node.Files.Write("boxcheck.dat", "# ours\n- Club box\n: No Title\nN 1,3\nl 0,0\nt 5,40\nf 4,:\n");
        var bbs = Call("boxcheck gb7bbs bouvet");
        bbs.Send("No  Title\r  1:Rally\r  a line that is none\r<A>bort, <CR> = Continue..>");
        bbs.Send("ENTER = continue, A = Abort, R/V # = Read message # ->");
        Assert.HasCount(2, bbs.Read());
        bbs.Send("  2:Bouvet is on\r");
        bbs.Connection.EndInput("hung up");
        World.Settle();
        Assert.EndsWith(
            "Bouvet is on\n1 of 2 messages at gb7bbs, read as Club box. The list may be cut short: hung up", Node.Sysop.Text());
    }

    [TestMethod]
    public void SilenceAndAStrangeListAreExplained()
    {
        Call("boxcheck gb7bbs").Send("Unknown command LL\rGB7BBS>\r");
        Assert.AreEqual("gb7bbs sent no list that a layout fits; it said 'Unknown command LL'", Node.Sysop.Text());
        Call("boxcheck gb7bbs");
        World.Advance(61);
        Assert.StartsWith("The call to gb7bbs failed: it did not send a list and a prompt in time", Node.Sysop.Text());
        Assert.StartsWith("That is not a script's name", Node.Sysop.Run("boxcheck ../dxnode.toml"));
    }

    [TestMethod]
    [DataRow("n 1,3", "boxcheck.dat:1: a layout starts")]
    [DataRow("- a\n: h\nn 1;3", "boxcheck.dat:3: expected")]
    [DataRow("- a\n: h\nt 0,3", "boxcheck.dat:3: expected")]
    [DataRow("\n- a\nn 1,3", "boxcheck.dat:2: this layout needs a header")]
    public void AFaultyLayoutNamesItsLine(string text, string fault)
    {
        Node.Files.Write("boxcheck.dat", text);
        Assert.Contains(fault, Assert.ThrowsExactly<RefusalException>(StationTexts.Checks(Node.Files.Path).Single()).Message);
    }

    private Client Call(string command)
    {
        Node.Files.Write("connect/gb7bbs", "connect agw 2m GB7BBS\n'BBS>' 'LL 30'\n");
        Node.Sysop.Run(command);
        var bbs = Node.Dialler.Far;
        bbs.Send("[FBB-7.0.11-AB1FHMRX$]\rGB7BBS>\r");
        Assert.AreEqual("LL 30", bbs.Text());
        return bbs;
    }
}
