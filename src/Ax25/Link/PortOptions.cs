using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;

namespace DxNode.Ax25.Link;

/// <summary>The settings of one port.</summary>
/// <param name="Call">The station's own call.</param>
public sealed record PortOptions(Address Call)
{
    /// <summary>A second address that the port answers to.</summary>
    public Address? Alias { get; init; }

    public ChannelTiming Timing { get; init; } = ChannelTiming.ForBaud(1200);

    public LinkOptions Link { get; init; } = new();

    /// <summary>Further callers are refused with DM.</summary>
    public int MaxLinks { get; init; } = 64;

    /// <summary>The part of the time left by other stations that bulk data may take: over 0, and up to 1.</summary>
    public double BulkShare { get; init; } = 0.6;

    /// <summary>The part of the time that the transmitter may be on: over 0, and up to 1.</summary>
    public double DutyCycle { get; init; } = 1;

    /// <summary>Whether frames whose path names the call or the alias are repeated.</summary>
    public bool Digipeat { get; init; }

    /// <summary>Whether frames are tagged, for a TNC that reports when each has gone out.</summary>
    public bool AckMode { get; init; }

    /// <summary>The time between UI frames to ID, or null for none.</summary>
    public TimeSpan? IdInterval { get; init; }

    public ReadOnlyMemory<byte> IdText { get; init; }

    /// <summary>A call of this port alone. It is answered as well as the station's, and identifies the port.</summary>
    internal Address? PortCall { get; init; }

    internal Address? PortAlias { get; init; }

    public bool IsOurs(Address address) => address == Call || address == Alias || address == PortCall || address == PortAlias;
}

/// <summary>What a port has carried since it started.</summary>
public sealed class PortCounters
{
    public long FramesReceived { get; internal set; }

    public long BytesReceived { get; internal set; }

    public long FramesSent { get; internal set; }

    public long BytesSent { get; internal set; }

    /// <summary>I frames that were sent again.</summary>
    public long Resent { get; internal set; }

    /// <summary>Times that T1 ran out.</summary>
    public long Timeouts { get; internal set; }

    public long Digipeated { get; internal set; }

    /// <summary>Received frames that were not AX.25.</summary>
    public long Malformed { get; internal set; }

    /// <summary>Frames that found a queue full or the TNC away.</summary>
    public long Dropped { get; internal set; }
}
