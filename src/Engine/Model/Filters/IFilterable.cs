using DxNode.Engine.Bands;
using DxNode.Engine.Geography;

namespace DxNode.Engine.Filters;

/// <summary>The stations that an item of traffic can name.</summary>
public enum Party
{
    /// <summary>The DX of a spot, or the subject of a routing record.</summary>
    Call,

    /// <summary>Who spotted, announced or logged it.</summary>
    By,

    /// <summary>The node where it entered the network.</summary>
    Origin,

    /// <summary>The neighbour that it came in from.</summary>
    Channel,

    /// <summary>Whom an announcement is for.</summary>
    Destination,
}

/// <summary>An item of traffic as a filter sees it. A kind of filter asks only for what its kind of item has.</summary>
public interface IFilterable
{
    string Text { get; }

    Frequency Frequency => default;

    Modes Mode => Modes.None;

    bool IsWeather => false;

    string CallOf(Party party);

    Whereabouts WhereaboutsOf(Party party);
}
