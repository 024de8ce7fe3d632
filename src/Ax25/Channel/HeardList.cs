using DxNode.Ax25.Frames;

namespace DxNode.Ax25.Channel;

/// <summary>A station heard on a port, and the digipeater that its last frame came from, if any.</summary>
public sealed record HeardStation(Address Call, Address? Via, long Frames, TimeSpan LastHeard);

/// <summary>The stations heard most lately on a port.</summary>
public sealed class HeardList
{
    public const int Capacity = 200;

    private readonly Dictionary<Address, HeardStation> stations = [];

    /// <summary>Newest first.</summary>
    public IEnumerable<HeardStation> Stations => stations.Values.OrderByDescending(station => station.LastHeard);

    internal void Note(Frame frame, TimeSpan now)
    {
        if (!stations.TryGetValue(frame.Source, out var known) && stations.Count == Capacity)
        {
            stations.Remove(stations.Values.MinBy(station => station.LastHeard)!.Call);
        }

        stations[frame.Source] = new HeardStation(frame.Source, frame.LastRepeater, (known?.Frames ?? 0) + 1, now);
    }
}
