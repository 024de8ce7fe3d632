using DxNode.Appliance.Tests.Radio.Simulation;
using DxNode.Ax25.Channel;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Fuzz.Targets;

/// <summary>A whole node that runs NET/ROM and overhears spots, alone on its channel.</summary>
internal sealed class RadioSite : IDisposable
{
    public RadioSite() => Node = new SimulatedNode(
        World, new Medium(World, ChannelTiming.ForBaud(9600)), "overhear = true\n[netrom]\nalias = \"DXC\"", "N0DXC");

    public World World { get; } = new();

    public SimulatedNode Node { get; }

    public void Dispose() => Node.Dispose();
}
