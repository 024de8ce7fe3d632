using DxNode.Ax25.NetRom;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.Tests.NetRom;

[TestClass]
public sealed class BulkWindowTests
{
    private readonly NeighbourBench bench = NeighbourBench.Connected();
    private byte received;

    [TestInitialize]
    public void OpenTheWindow()
    {
        var circuit = bench.Node.NetRom!.Circuits.Single();
        circuit.Attach(new EndlessBulk());
        circuit.Wake();
        CollectionAssert.AreEqual((int[])[2, 3], Bursts(2, ackSeconds: 10));
    }

    [TestMethod]
    public void TheBriefChokesOfLinBpqLeaveAWireItsWholeWindow() =>
        CollectionAssert.AreEqual((int[])[4, 4, 4], Bursts(3, ackSeconds: 0.4, chokeSeconds: 0.6));

    [TestMethod]
    public void ALongChokeClosesTheWindowAndFromThenOnAPlaceIsKeptForReplies()
    {
        CollectionAssert.AreEqual((int[])[4], Bursts(1, ackSeconds: 0.4, chokeSeconds: 5));
        CollectionAssert.AreEqual((int[])[1, 2, 3, 3, 3], Bursts(5, ackSeconds: 10));
    }

    [TestMethod]
    public void ASlowAcknowledgementHalvesTheWindowAndFromThenOnAPlaceIsKeptForReplies()
    {
        CollectionAssert.AreEqual((int[])[4], Bursts(1, ackSeconds: 20));
        CollectionAssert.AreEqual((int[])[2, 3, 3, 3], Bursts(4, ackSeconds: 10));
    }

    /// <summary>Acknowledges so many bursts, each after a wait and perhaps with a choke, and gives their sizes.</summary>
    private List<int> Bursts(int count, double ackSeconds, double chokeSeconds = 0)
    {
        List<int> sizes = [];
        while (sizes.Count < count)
        {
            bench.World.Run(ackSeconds);
            sizes.Add(bench.TakeReceived().Count);
            received += (byte)sizes[^1];
            if (chokeSeconds > 0)
            {
                bench.Acknowledge(received, Signals.Choke);
                bench.World.Run(chokeSeconds);
            }

            bench.Acknowledge(received);
        }

        return sizes;
    }

    private sealed class EndlessBulk : IStreamUser, IRationedSender
    {
        private bool allowed;

        public bool CanReceive => true;

        public Urgency Waiting => Urgency.Bulk;

        public void Allow(int bytes) => allowed = bytes > 0;

        public ReadOnlyMemory<byte> Pull(int size) => new byte[allowed ? size : 0];

        public void OnConnected()
        {
        }

        public void OnReceived(ReadOnlySpan<byte> data)
        {
        }

        public void OnClosed(CloseReason reason) => Assert.Fail($"The circuit ended: {reason}.");
    }
}
