using System.Net;

namespace DxNode.Engine.Filters;

/// <summary>What a skimmer says that a station was sending.</summary>
[Flags]
internal enum Calling : byte
{
    None = 0,
    Cq = 1 << 0,

    /// <summary>Its call, but no CQ.</summary>
    De = 1 << 1,
    Dx = 1 << 2,
    Beacon = 1 << 3,

    /// <summary>One of the beacons that take turns on 14100 kHz and above.</summary>
    Ncdxf = 1 << 4,
}

/// <summary>What a skimmer has measured. Each skimmer program leaves out some of it.</summary>
internal readonly record struct Signal(short? Decibels, short? Wpm, short? Bps, Calling Calling);

/// <summary>What only some spots have.</summary>
internal interface ISpotDetails
{
    /// <summary>Where the spotter was connected from. It is for sysops' eyes only.</summary>
    IPAddress? Address => null;

    Signal Signal => default;
}

/// <summary>A term on what a skimmer has measured, which a person's spot never meets.</summary>
internal sealed class OfSignal(Func<Signal, bool>[] tests) : Condition
{
    internal override int Weight => base.Weight + (2 * tests.Length);

    public override bool Matches(IFilterable item)
    {
        var signal = (item as ISpotDetails)?.Signal ?? default;
        return Array.Exists(tests, test => test(signal));
    }
}

internal sealed class FromAddress(IPNetwork[] networks) : Condition
{
    internal override int Weight => base.Weight + (2 * networks.Length);

    public bool Matches(IPAddress? address) => address is not null && Array.Exists(networks, one => one.Contains(address));

    public override bool Matches(IFilterable item) => Matches((item as ISpotDetails)?.Address);
}
