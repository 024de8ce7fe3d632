using DxNode.Engine.Tests.Mail;
using DxNode.Engine.Tests.Safekeeping;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Text;

[TestClass]
public sealed class FnvTests : StoreTest
{
    [TestMethod]
    public void StoredHashesKeepTheirValues()
    {
        Assert.AreEqual(0x85944171F73967E8, Fnv.Of("foobar"));
        User.Mail("send G4BBB", "Hello, 73!", "text");
        Assert.AreEqual("KKTVVU3NI69T", Query("SELECT fingerprint FROM mail_seen").Single());
    }
}
