using DxNode.Ax25.Frames;
using DxNode.Ax25.Monitoring;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Fuzz.Targets;

/// <summary>What the radio targets share. The node is N0DXC, and its peer N0USR.</summary>
internal static class Air
{
    public const string Node = "9C6088B0864060";
    public const string Peer = "9C60AAA6A44060";
    public const string Far = "9C608C82A44060";

    /// <summary>The addresses of a command from the peer to the node.</summary>
    public const string Command = "9C6088B08640E0 9C60AAA6A44061";
    public const string Response = "9C6088B0864060 9C60AAA6A440E1";

    /// <summary>A NODES broadcast from the peer up to its PID, and then one with a route to N0FAR.</summary>
    public const string ToNodes = "9C9E888AA640E0 9C60AAA6A44061 03 CF";
    public const string Routes = $"FF 555352202020 {Far} 464152202020 {Far} C0";

    public const string Xid = "8280 0017 02022100 030386A822 06020800 080120 09020BB8 0A010A";

    public static byte[] Bytes(string hex) => Convert.FromHexString(hex.Replace(" ", ""));

    /// <summary>Lets the peer fall silent, and checks that all that the station has sent is a frame.</summary>
    public static void Finish(World world, Station station)
    {
        world.Run(300);
        foreach (var (_, bytes) in station.Handed)
        {
            Assert.IsTrue(FrameCodec.TryDecode(bytes, extended: false, out _), $"It sent {Convert.ToHexString(bytes)}.");
        }
    }

    public static void CheckMonitor(byte[] frame) =>
        Assert.IsFalse(FrameText.Describe(frame).Any(char.IsControl), "The monitor shows a control character.");
}
