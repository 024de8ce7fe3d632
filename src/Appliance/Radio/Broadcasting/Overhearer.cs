using DxNode.Ax25.Frames;
using DxNode.Engine;
using DxNode.Engine.Logging;
using DxNode.Engine.Packing;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Radio.Broadcasting;

/// <summary>Gives the node the spots in what other stations send to each other or to everyone, as text or packed.</summary>
/// <param name="source">What the spots' channel is called.</param>
/// <param name="isOurs">What we send, and what is sent to us on a link, is not overheard.</param>
internal sealed class Overhearer(string source, Func<Address, bool> isOurs, ClusterNode node, Log log)
{
    private const int MostStations = 16;

    private readonly Dictionary<Address, OverheardStation> stations = [];
    private readonly LineJoiner joiner = new();

    /// <summary>A station is heard for the first time, or for the first time since others crowded it out.</summary>
    public event Action<OverheardStation>? Found;

    /// <summary>A packed frame has given a station's time.</summary>
    public event Action<Address, DateTime>? TimeHeard;

    public IEnumerable<OverheardStation> Stations => stations.Values.OrderByDescending(station => station.LastHeard);

    public void Hear(ReadOnlyMemory<byte> bytes, TimeSpan now)
    {
        if (FrameCodec.TryDecodeOverheard(bytes, out var frame))
        {
            Hear(frame, now);
        }
    }

    public void Hear(Frame frame, TimeSpan now)
    {
        if (frame.Pid != Pid.Text || isOurs(frame.Source))
        {
            return;
        }

        if (frame.Kind == FrameKind.UI && BroadcastFrame.IsPacked(frame.Info.Span))
        {
            Unpack(frame, now);
        }
        else if (frame.Kind == FrameKind.UI || (frame.Kind == FrameKind.I && !isOurs(frame.Destination)))
        {
            var lines = joiner.Take(frame, now).Select(line => UserText.Clean(UserText.Decode(line)).Trim());
            foreach (var line in lines.Where(line => line.StartsWith("DX de ", StringComparison.Ordinal)))
            {
                Note(frame.Source, now).TextSpots++;
                node.Network.Overhear(source, line);
            }
        }
    }

    private void Unpack(Frame frame, TimeSpan now)
    {
        var station = Note(frame.Source, now);
        var unpacker = station.Unpacker ??= new BroadcastUnpacker();
        var unreadable = unpacker.Unreadable;
        var records = unpacker.Hear(frame.Info.Span, now);
        if (unreadable == 0 && unpacker.Unreadable > 0)
        {
            log.Recurring($"{frame.Source} broadcasts in a later packed format, which needs a newer dxnode");
        }

        // The time goes first, since the spots are judged by it.
        foreach (var time in records.OfType<PackedTime>().Take(1))
        {
            TimeHeard?.Invoke(frame.Source, time.Utc);
        }

        foreach (var spot in records.OfType<PackedSpot>())
        {
            station.PackedSpots++;
            node.Network.Overhear(source, spot);
        }
    }

    private OverheardStation Note(Address call, TimeSpan now)
    {
        if (!stations.TryGetValue(call, out var station))
        {
            if (stations.Count >= MostStations)
            {
                stations.Remove(Stations.Last().Call);
            }

            station = stations[call] = new OverheardStation(call);
            Found?.Invoke(station);
        }

        station.LastHeard = now;
        return station;
    }
}
