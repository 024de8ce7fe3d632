using DxNode.Ax25.Monitoring;

namespace DxNode.Ax25.Tests.Monitoring;

[TestClass]
public sealed class FrameTextTests
{
    [TestMethod]
    [DataRow("9c6088b08640e09c60aaa6a4406f0002f0681b5b0d", "N0USR-7>N0DXC I cmd ns=0 nr=1 \"h\\x1B[\\r\"")]
    [DataRow("9c6088b08640609c60aaa6a440ef0d0304", "N0USR-7>N0DXC SREJ res F nr=1 and 2")]
    [DataRow(
        "9c9e888aa640e09c6084a0a2406303cfff42501b4120209c6088b08640004458432020209c6088b0864000c8",
        "N0BPQ-1>NODES UI cmd NODES from BP; DXC:N0DXC via N0DXC q=200")]
    [DataRow(
        "9c6088b08640e09c6084a0a2406378cf9c6084a0a240629c6088b086400019010900004600",
        "N0BPQ-1>N0DXC I cmd P ns=4 nr=3 NET/ROM N0BPQ-1>N0DXC ttl=25 circuit=01/09 IACK rx=0 NAK")]
    [DataRow("0102", "not AX.25: 0102")]
    public void AFrameIsOneLineWithNoControlCharacters(string hex, string expected) =>
        Assert.AreEqual(expected, FrameText.Describe(Convert.FromHexString(hex)));
}
