using System.Net.Sockets;
using DxNode.Appliance.Sockets;

namespace DxNode.Appliance.Tests.Sockets;

[TestClass]
public sealed class SocketFaultTests
{
    [TestMethod]
    [DataRow(SocketError.TryAgain, "the name fed.example cannot be looked up: no name server gives an answer")]
    [DataRow(SocketError.HostNotFound, "the name fed.example cannot be looked up: it is not known")]
    [DataRow(SocketError.ConnectionRefused, null)]
    public void AFailedLookUpNamesTheHost(SocketError error, string? expected) =>
        Assert.AreEqual(expected, SocketFault.OfLookUp(new SocketException((int)error), "fed.example"));
}
