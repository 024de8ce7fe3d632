using System.Text;
using DxNode.Appliance.Telnet;
using DxNode.Engine;
using DxNode.Engine.Connections;
using DxNode.Engine.Scheduling;

namespace DxNode.Appliance.Tests.Telnet;

[TestClass]
public sealed class TelnetOptionsTests : ITransport
{
    [TestMethod]
    [DataRow("FFFB1F FFFA1F00500018FFF0 FFFD03 6162", "ab", "FFFE1FFFFC03")]
    [DataRow("61 FFFA1F00FFFF0018FFF0 62", "ab", "")]
    [DataRow("FFFC01 FFFE01 61", "a", "")]
    [DataRow("61 FFF4 FFFD06 FFF1 62", "ab", "FFFC06")]
    [DataRow("61 FFFF 62", "aÿb", "")]
    [DataRow("61 FF 0D", "a\r", "")]
    [DataRow("61 FFFA 62 0D0A 63", "a\r\nc", "")]
    [DataRow("61 FFFB 0A 63", "a\nc", "")]
    [DataRow("FFFA1F000D000AFFF0 61", "a", "")]
    public void CommandsAreTakenOutAndOptionsDeclinedHoweverTheBytesAreSplit(string hex, string data, string answers)
    {
        var bytes = Convert.FromHexString(hex.Replace(" ", ""));
        for (var size = 1; size <= bytes.Length; size++)
        {
            var connection = new Connection(new EventLoop(TimeProvider.System), new Peer(Medium.Telnet, ""), this, new Limits());
            var options = new TelnetOptions();
            byte[] kept = [.. bytes.Chunk(size).SelectMany(chunk => chunk[..options.Filter(chunk, connection)])];
            var sent = "";
            while (connection.Outbox.TryTake(out var item))
            {
                sent += Convert.ToHexString(TelnetOptions.Escape(item.Text));
            }

            Assert.AreEqual((data, answers), (Encoding.Latin1.GetString(kept), sent));
        }
    }

    [TestMethod]
    public void EveryPairOfBytesReachesTheNextNodeAsItWasSent()
    {
        var connection = new Connection(new EventLoop(TimeProvider.System), new Peer(Medium.Telnet, ""), this, new Limits());
        byte[] sent = [.. Enumerable.Range(0, 65536).SelectMany(pair => BitConverter.GetBytes((ushort)pair))];
        var wire = TelnetOptions.Escape(sent);
        CollectionAssert.AreEqual(sent, wire[..new TelnetOptions().Filter(wire, connection)]);
        Assert.IsFalse(connection.Outbox.TryTake(out _));
    }

    void ITransport.Wake()
    {
    }
}
