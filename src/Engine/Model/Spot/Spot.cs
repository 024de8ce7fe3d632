using System.Net;
using DxNode.Engine.Bands;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Needs;

namespace DxNode.Engine.Spots;

/// <summary>A spot in the history, which may be a database row that is read only as far as it is asked.</summary>
public interface IStoredSpot : IFilterable
{
    DateTime Time { get; }

    Spot Materialize();
}

/// <summary>Who is on which frequency, and who says so.</summary>
/// <param name="Time">UTC, to the minute.</param>
/// <param name="Origin">The node where the spot entered the network.</param>
public sealed record Spot(Frequency Frequency, Station Dx, Station Spotter, DateTime Time, string Comment, string Origin)
    : IStoredSpot, ISpotDetails
{
    /// <summary>The neighbour or feed that it came in from, or this node's own call.</summary>
    public string Channel { get; init; } = Origin;

    /// <summary>The spot is for this node's users and never for a partner.</summary>
    public bool IsLocalOnly { get; init; }

    /// <summary>Worked out once, by the pipeline.</summary>
    public Modes Mode { get; init; }

    /// <inheritdoc cref="ISpotDetails.Address"/>
    internal IPAddress? Address { get; init; }

    /// <summary>Set on a skimmer's report.</summary>
    internal Signal Signal { get; init; }

    IPAddress? ISpotDetails.Address => Address;

    Signal ISpotDetails.Signal => Signal;

    string IFilterable.Text => Comment;

    /// <summary>What a later spot must share with this one to outdate it. A DXpedition is on several bands at once.</summary>
    internal string CallAndBand => $"{Dx.Call} {BandTable.BuiltIn.BandOf(Frequency)?.Name ?? $"{Frequency.Hertz / 1_000_000}"}";

    public string CallOf(Party party) => party switch
    {
        Party.Call => Dx.Call,
        Party.By => Spotter.Call,
        Party.Origin => Origin,
        _ => Channel,
    };

    public Whereabouts WhereaboutsOf(Party party) => party == Party.Call ? Dx.Whereabouts : Spotter.Whereabouts;

    /// <summary>The ways in which someone certainly needs the station.</summary>
    internal NeedKinds NeedFor(WorkedCountries worked) => worked.NeedOf(Dx.Whereabouts.Country, Frequency, Mode);

    Spot IStoredSpot.Materialize() => this;
}
