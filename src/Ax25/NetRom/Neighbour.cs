using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;

namespace DxNode.Ax25.NetRom;

/// <summary>A node that we reach with one AX.25 link.</summary>
public sealed class Neighbour
{
    internal Neighbour(Port port, Address call, int quality) => (Port, Call, Quality) = (port, call, quality);

    public Port Port { get; }

    public Address Call { get; }

    public IReadOnlyList<Address> Path { get; internal set; } = [];

    /// <summary>Scales every route that it advertises. At 0 its broadcasts are ignored.</summary>
    public int Quality { get; internal set; }

    /// <summary>Whether the sysop has fixed it, so that it is never forgotten.</summary>
    public bool Locked { get; internal set; }

    /// <summary>Whether our last link to it failed and it has not been heard since. Other routes are then tried first.</summary>
    public bool Down { get; internal set; }

    public DataLink? Link => Carrier?.Link;

    /// <summary>Packets that wait for room in the link's window.</summary>
    public int Queued => Carrier?.Queued ?? 0;

    internal NeighbourLink? Carrier { get; set; }

    /// <summary>When its last round of broadcasts began.</summary>
    internal TimeSpan? LastBroadcast { get; set; }

    /// <summary>The first node that was named in that round.</summary>
    internal Address? RoundOpener { get; set; }

    internal TimeSpan? LastNodesFrame { get; set; }

    /// <summary>Whether it has ever called us with BPQ's XID.</summary>
    internal bool IsBpq { get; set; }

    /// <summary>Whether it may still believe in a link with an earlier run of ours.</summary>
    internal bool KnewEarlierRun { get; set; }

    internal TimeSpan LastUsed { get; set; }
}
