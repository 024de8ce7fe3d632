using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Propagation;

[TestClass]
public sealed class SolarReportTests : LinkTest
{
    private const string Wwv = "PC23^21-Dec-2026^3^150^8^2^No Storms -> No Storms^W0MU^GB7FED^H30^";
    private const string Wcy = "PC73^21-Dec-2026^03^150^  8^ 2^ 3^ 95^qui^qui^no^DK0WCY^GB7FED^H30^";

    [TestMethod]
    public void ReportsAreListedInDXSpidersColumnsAndStayDuplicatesAfterARestart()
    {
        LinkPc9x("GB7FED").Send($"{Wwv}\r\n{Wcy}");
        Node.Restart();
        var user = User;
        LinkPc9x("GB7FED").Send($"{Wwv}\r\n{Wcy.Replace("150", "151")}");
        Assert.IsEmpty(user.Read());
        Assert.AreEqual(
            """
            Date        Hour   SFI   A   K Forecast                              Logger
            21-Dec-2026   03   150   8   2 No Storms -> No Storms                <W0MU>
            Date        Hour   SFI   A   K Exp.K   R SA    GMF   Aurora   Logger
            21-Dec-2026   03   150   8   2     3  95 qui   qui       no   <DK0WCY>
            """,
            user.Run(@"sh/wwv/3\nsh/w"));
        Assert.DoesNotContain("W0MU", user.Run("sh/wwv/2-3"));
    }

    [TestMethod]
    public void TheSysopsReportsGoOutButAk1aGetsNoWcy()
    {
        var (fed, old) = (LinkPc9x("GB7FED"), LinkOldStyle("GB7OLD"));
        fed.Read();
        Node.Sysop.Run(@"wwv sf=150,a=8,k=2,Quiet, R=95\nwcy k=2,expk=3,a=8,r=95,sf=150,sa=qui,gmf=qui,au=no");
        const string Sent = "PC23^21-Dec-2026^03^150^8^2^Quiet, R=95^G0SYS^GB7DUT^H99^~";
        Assert.AreEqual(Sent + "\nPC73^21-Dec-2026^03^150^8^2^3^95^qui^qui^no^G0SYS^GB7DUT^H99^", fed.Read());
        Assert.AreEqual(Sent, old.Read());
        Assert.AreEqual("k= needs a number from 0 to 9", Node.Sysop.Run("wwv sf=150,a=8,k=12,Storm"));
    }

    [TestMethod]
    public void SwitchesFiltersAndAgeLimitsApply()
    {
        var (filtered, off, fed) = (User, Node.LogIn("G4BBB"), LinkPc9x("GB7FED"));
        filtered.Run("rej/wwv by_zone 4");
        off.Run("set/nowcy");
        fed.Send($"{Wwv}\r\n{Wcy}\r\n{Wwv.Replace("^3^", "^1^")}\r\n{Wwv.Replace("^3^", "^4^")}");
        Assert.AreEqual(("WCY", "WWV"), (filtered.Read().Single()[..3], off.Read().Single()[..3]));
        Assert.MatchesRegex("1 in  too old\n.*1 in  too early", Node.Sysop.Run("sh/drops"));
    }
}
