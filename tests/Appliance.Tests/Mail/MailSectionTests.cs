using DxNode.Appliance.Mail;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Tests.Mail;

[TestClass]
public sealed class MailSectionTests
{
    private const string Email = "[email]\nfrom = \"node@example.org\"\n";

    [TestMethod]
    public void EmailIsOffUntilConfiguredAndThenNeedsTlsUnlessItsServerIsLocal()
    {
        Assert.IsNull(Read("[mail]\nkeep_days = 7").Node.Mail.Email);
        Assert.IsTrue(((SmtpCarrier)Read(Email + "server = \"smtp.example.org\"").Node.Mail.Email!).NeedsTls);
        Assert.IsFalse(((SmtpCarrier)Read(Email + "server = \"[::1]:25\"").Node.Mail.Email!).NeedsTls);
    }

    [TestMethod]
    [DataRow("", "needs a line such as server")]
    [DataRow("server = \"smtp.example.org:465\"", "use port 587")]
    [DataRow("server = \"smtp://smtp.example.org\"", "write a host")]
    [DataRow("server = \"smtp.example.org\"\nuser = \"a\"", "both user and password")]
    [DataRow("server = \"smtp.example.org\"\nuser = \"a\"\npassword = \"b\"\nstarttls = false", "in the clear")]
    public void AFaultNamesItsRemedy(string lines, string remedy) =>
        Assert.Contains(remedy, Assert.ThrowsExactly<RefusalException>(() => Read(Email + lines)).Message);

    private static Configuration Read(string tables) =>
        Configuration.Parse(new TextFile("dxnode.toml", "[node]\ncall = \"GB7DUT\"\nsysop = \"G0SYS\"\n" + tables), "data");
}
