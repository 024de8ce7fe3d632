using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Text;

[TestClass]
public sealed class FnvTests
{
    [TestMethod]
    public void StoredHashesKeepTheirValues()
    {
        Assert.AreEqual(0x85944171F73967E8, Fnv.Of("foobar"));
        Assert.AreEqual("0SILEFM97EVF", Fingerprint.Hash(["G4ABC", "Hello, 73!"]));
    }
}
