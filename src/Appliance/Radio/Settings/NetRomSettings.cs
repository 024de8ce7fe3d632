using DxNode.Appliance.Config;
using DxNode.Ax25.Frames;
using DxNode.Ax25.NetRom;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Radio.Settings;

internal sealed record LockedNeighbour(string Port, Address Call, IReadOnlyList<Address> Path, int Quality);

internal sealed record LockedRoute(Address Call, string Alias, LockedNeighbour Neighbour, int Quality);

/// <summary>The <c>[netrom]</c> table.</summary>
internal sealed record NetRomSettings(
    NetRomOptions Options, IReadOnlyList<LockedNeighbour> Neighbours, IReadOnlyList<LockedRoute> Routes)
{
    /// <inheritdoc cref="TomlSection.Contents"/>
    public string Source { get; init; } = "";

    /// <summary>Null if there is no such table.</summary>
    public static NetRomSettings? Read(TomlSection root, Address call, IReadOnlyList<PortSettings> ports)
    {
        var table = root.Table("netrom");
        if (!root.Has("netrom"))
        {
            return null;
        }

        table.Require("alias", "\"DUTDX\"");
        var usual = new NetRomOptions(call, table.Text("alias", Alias) ?? "");
        var options = usual with
        {
            BroadcastInterval = table.Number("nodes_minutes", 1, 1440) is { } minutes
                ? TimeSpan.FromMinutes(minutes)
                : usual.BroadcastInterval,
            MinQuality = table.Integer("min_quality", 1, 255) ?? usual.MinQuality,
            Relay = table.Boolean("relay") ?? usual.Relay,
            TimeToLive = table.Integer("ttl", 1, 255) ?? usual.TimeToLive,
            Window = table.Integer("window", 1, 32) ?? usual.Window,
            Timeout = table.Seconds("timeout_seconds", 15, 3600) ?? usual.Timeout,
            Retries = table.Integer("retries", 1, 100) ?? usual.Retries,
            AckDelay = table.Seconds("ack_delay_seconds", 0, 10) ?? usual.AckDelay,
            BusyWait = table.Seconds("busy_seconds", 1, 3600) ?? usual.BusyWait,
            MaxCircuits = table.Integer("max_circuits", 1, 255) ?? usual.MaxCircuits,
            MaxDestinations = table.Integer("max_nodes", 10, 1400) ?? usual.MaxDestinations,
        };
        var (neighbours, routes) = (new List<LockedNeighbour>(), new List<LockedRoute>());
        foreach (var entry in table.Tables("neighbour"))
        {
            ReadNeighbour(entry, ports, neighbours, routes);
        }

        foreach (var entry in table.Tables("route"))
        {
            ReadRoute(entry, neighbours, routes);
        }

        return new NetRomSettings(options, neighbours, routes) { Source = table.Contents };
    }

    // A leading # asks other nodes to leave the alias out of their lists.
    private static string Alias(string text) =>
        text.Length <= 6 && text.TrimStart('#') is { Length: > 0 } name && name.All(char.IsAsciiLetterOrDigit)
            ? text.ToUpperInvariant()
            : throw new RefusalException("write up to six letters and digits, such as \"DUTDX\"");

    private static void ReadNeighbour(
        TomlSection table, IReadOnlyList<PortSettings> ports, List<LockedNeighbour> neighbours, List<LockedRoute> routes)
    {
        table.Require("port", "\"2m\"");
        var port = table.Text("port", name => ports.FirstOrDefault(port => port.IsNamed(name) && port.NetRom.Quality > 0)
            ?? throw new RefusalException("write the name of a [[port]] whose netrom_quality is above 0"));
        var (alias, quality) = (table.Text("alias", Alias) ?? "", table.Integer("quality", 0, 255));
        var path = table.TextList("path", RadioValues.Station) ?? [];
        if (path.Count > Frame.MaxHops)
        {
            table.Fault("path", $"has more than {Frame.MaxHops} digipeaters");
        }

        if (table.RequiredStation("call") is { } call && port is not null)
        {
            var neighbour = new LockedNeighbour(port.Name, call, path, quality ?? port.NetRom.Quality);
            neighbours.Add(neighbour);
            routes.AddRange(neighbour.Quality > 0 ? [new LockedRoute(call, alias, neighbour, neighbour.Quality)] : []);
        }
    }

    private static void ReadRoute(TomlSection table, List<LockedNeighbour> neighbours, List<LockedRoute> routes)
    {
        table.Require("via", "\"GB7BPQ-1\"");
        var via = table.Text("via", text => neighbours.Find(neighbour => neighbour.Call == RadioValues.Station(text))
            ?? throw new RefusalException("write the call of a [[netrom.neighbour]]"));
        var (alias, quality) = (table.Text("alias", Alias) ?? "", table.Integer("quality", 1, 255));
        if (table.RequiredStation("call") is not { } call || via is null)
        {
            return;
        }

        if (routes.Count(route => route.Call == call) == Destination.MaxRoutes)
        {
            table.Fault("call", $"{call} has more than {Destination.MaxRoutes} routes; remove one");
        }

        routes.Add(new LockedRoute(call, alias, via, quality ?? via.Quality));
    }
}
