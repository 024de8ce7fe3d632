using System.Text;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Access;

[TestClass]
public sealed class AddressListTests : NodeTest
{
    [TestMethod]
    public void TensOfThousandsAreReadAtTheStartAndANewDownloadReplacesThem()
    {
        var user = Node.LogIn("G4BBB", "198.18.100.6");
        Node.Files.Write(
            "badip.torexit", string.Concat(Enumerable.Range(0, 30_000).Select(n => $"198.18.{n / 128}.{n % 128 * 2}\n")));
        Node.Files.Write("badip.torexit.bak", "203.0.113.1");
        Assert.StartsWith("30000 addresses and ranges in ", Node.Sysop.Run("load/badip"));
        Assert.IsTrue(user.Connection.IsClosed);
        Node.Restart();
        Assert.AreEqual((true, false, false), (IsBlocked("198.18.234.94"), IsBlocked("198.18.234.95"), IsBlocked("203.0.113.1")));
        Assert.Contains("is still blocked by", Node.Sysop.Run("unset/badip 198.18.0.2"));
        Assert.EndsWith("badip.torexit\n198.18.0.3 is not blocked", Node.Sysop.Run("show/badip 198.18.0.2 198.18.0.3"));

        Node.Files.Write("badip.torexit", "<html>\n<h1>404 Not Found</h1>\n");
        Assert.Contains(
            "badip.torexit:1: '<html>' is not an address or a range; the list read earlier", Node.Sysop.Run("load/badip"));
        Assert.IsTrue(IsBlocked("198.18.0.2"));
        Node.Files.Write("badip.torexit", "198.18.0.3");
        Node.Sysop.Run("load/badip");
        Assert.AreEqual((false, true), (IsBlocked("198.18.0.2"), IsBlocked("198.18.0.3")));
    }

    [TestMethod]
    [DataRow("198.51.100.9", "198.51.100.9", "198.51.100.10")]
    [DataRow("198.51.100.0/25 ; SBL123", "198.51.100.127", "198.51.100.128")]
    [DataRow("198.51.100.9\t3 # seen three times", "198.51.100.9", "0.0.0.3")]
    [DataRow("\"198.51.100.1\", \"198.51.100.9\"", "198.51.100.9", "198.51.100.2")]
    [DataRow("198.51.100.5 - 198.51.101.2", "198.51.101.2", "198.51.101.3")]
    [DataRow("198.51.0.0/16\r\n198.51.100.1", "198.51.200.1", "198.52.0.0")]
    [DataRow("2001:DB8::/48", "2001:db8:0:ffff::1", "2001:db8:1::")]
    [DataRow("::ffff:198.51.100.9", "198.51.100.9", "::c633:6409")]
    [DataRow("address\r\n198.51.100.9", "198.51.100.9", "198.51.100.8")]
    [DataRow("127.0.0.0/8\r\n192.168.0.0/16\r\n192.168.1.7", "192.168.1.7", "192.168.1.8")]
    public void AListIsReadAsItsMakersWriteIt(string lines, string blocked, string free)
    {
        File.WriteAllText(Node.Files.File("BadIP.txt"), $"# A list\r\n\r\n; of today\r\n{lines}\r\n", Encoding.Unicode);
        Node.Sysop.Run("load/badip");
        Assert.AreEqual((true, false, false), (IsBlocked(blocked), IsBlocked(free), IsBlocked("127.0.0.1")));
    }

    private bool IsBlocked(string address) => Node.Telnet(address).Connection.IsClosed;
}
