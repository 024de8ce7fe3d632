using DxNode.Ax25.Frames;

namespace DxNode.Ax25.NetRom;

/// <summary>The settings of a NET/ROM node.</summary>
/// <param name="Alias">Up to six characters.</param>
public sealed record NetRomOptions(Address Call, string Alias)
{
    /// <summary>The time between NODES broadcasts. Each one also takes a count off every route's obsolescence.</summary>
    public TimeSpan BroadcastInterval { get; init; } = TimeSpan.FromMinutes(30);

    /// <summary>The least quality of a route that is learnt.</summary>
    public int MinQuality { get; init; } = 50;

    /// <summary>Whether other nodes' packets are passed on, and so whether their routes are advertised.</summary>
    public bool Relay { get; init; } = true;

    /// <summary>The hops that our packets may make.</summary>
    public int TimeToLive { get; init; } = 25;

    /// <summary>The most packets on a circuit without an acknowledgement.</summary>
    public int Window { get; init; } = 4;

    /// <summary>The wait for an end-to-end answer. LinBPQ holds its acknowledgements for 10 s.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(120);

    /// <summary>How often a packet is sent again before its circuit is given up.</summary>
    public int Retries { get; init; } = 3;

    /// <summary>The wait for data of our own to carry an acknowledgement.</summary>
    public TimeSpan AckDelay { get; init; } = TimeSpan.FromSeconds(3);

    /// <summary>The wait for a choke to be released before trying anyway.</summary>
    public TimeSpan BusyWait { get; init; } = TimeSpan.FromSeconds(180);

    /// <summary>At most 255, since a circuit's index is one byte.</summary>
    public int MaxCircuits { get; init; } = 64;

    /// <summary>When the table is full, a better destination displaces the worst.</summary>
    public int MaxDestinations { get; init; } = 1000;
}

/// <summary>NET/ROM on one port.</summary>
/// <param name="Quality">The quality of a neighbour that is heard there.</param>
/// <param name="AdvertisedQuality">The least quality of a destination that our broadcasts name there.</param>
public sealed record NetRomPortOptions(int Quality = 192, int AdvertisedQuality = 1);
