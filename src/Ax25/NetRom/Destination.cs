using DxNode.Ax25.Frames;

namespace DxNode.Ax25.NetRom;

/// <summary>One way to a destination.</summary>
public sealed class Route
{
    /// <summary>The count that a broadcast gives a route. It is forgotten at 0.</summary>
    public const int FreshObsolescence = 6;

    internal Route(Neighbour neighbour) => Neighbour = neighbour;

    public Neighbour Neighbour { get; }

    /// <summary>0 marks the way back to a caller whom no broadcast names. That is used, but never advertised.</summary>
    public int Quality { get; internal set; }

    public int Obsolescence { get; internal set; }

    /// <summary>Whether the sysop has fixed it, so that it neither ages nor follows broadcasts.</summary>
    public bool Locked { get; internal set; }

    /// <summary>When a circuit last lost packets on it. The next broadcast clears it.</summary>
    internal TimeSpan? Doubted { get; set; }
}

/// <summary>A node somewhere in the network.</summary>
public sealed class Destination
{
    public const int MaxRoutes = 3;

    internal Destination(Address call) => Call = call;

    public Address Call { get; }

    /// <summary>Empty if it has none.</summary>
    public string Alias { get; internal set; } = "";

    /// <summary>In the order in which they are tried: those that work before those that have failed, then by quality.</summary>
    public IEnumerable<Route> Routes =>
        All.OrderBy(route => route.Neighbour.Down).ThenBy(route => route.Doubted).ThenByDescending(route => route.Quality);

    internal List<Route> All { get; } = [];

    public override string ToString() => Alias.Length == 0 ? Call.ToString() : $"{Alias}:{Call}";
}
