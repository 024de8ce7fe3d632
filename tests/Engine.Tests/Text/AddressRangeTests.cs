using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Text;

[TestClass]
public sealed class AddressRangeTests
{
    [TestMethod]
    [DataRow("192.168.0/24", "192.168.0.0/24")]
    [DataRow("10.0/8", "10.0.0.0/8")]
    [DataRow("192.168.1/24", null)]
    [DataRow("::ffff:192.0.2.0/24", "192.0.2.0/24")]
    [DataRow("192.0.2.7", "192.0.2.7/32")]
    [DataRow("192.000.002.007", "192.0.2.7/32")]
    [DataRow("44.0.0.0/9", "44.0.0.0/9")]
    [DataRow("2001:DB8::/48", "2001:db8::/48")]
    [DataRow("::ffff:192.0.2.7", "192.0.2.7/32")]
    [DataRow("::ffff:192.0.2.0/120", "192.0.2.0/24")]
    [DataRow("10/8", null)]
    [DataRow("192.168.1", null)]
    [DataRow("192.0.2.010", null)]
    [DataRow("192.0.2.0/33", null)]
    [DataRow("192.0.2.0/", null)]
    public void ARangeIsWhatItLooksLikeOrIsRefused(string text, string? range) =>
        Assert.AreEqual(range, AddressRange.TryParse(text, out var read) ? $"{read}" : null);
}
