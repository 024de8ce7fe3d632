using System.Text.Json;
using DxNode.Appliance.Radio;
using DxNode.Appliance.Web.Http;
using DxNode.Ax25.NetRom;
using DxNode.Engine;
using DxNode.Engine.Network.Control;

namespace DxNode.Appliance.Web.Health;

/// <summary>
/// <c>/api/status</c>. Who is on, every address and device, and every text that may quote one stand under <c>sysop</c>, so
/// that one test keeps them all from the public.
/// </summary>
internal sealed class StatusJson(Gauges gauges, RecentAirtime recent)
{
    private const int MostHeard = 100;

    /// <param name="sysop">The call of the sysop who asks, or null for anybody else.</param>
    public Task AnswerAsync(Visit visit, string? sysop) => visit.AnswerAsync(json => Write(json, sysop));

    private void Write(Utf8JsonWriter json, string? sysop)
    {
        var (node, links) = (gauges.Node, gauges.Node.Network.Health.Report());
        var (_, nodes, remoteUsers) = node.Network.View.Size;
        json.WriteString("call", node.Settings.Call);
        json.WriteString("place", node.Settings.Qth ?? node.Settings.Locator);
        json.WriteString("version", NodeSettings.Version);
        json.WriteTime("time", gauges.UtcNow);
        json.WriteNumber("uptime_seconds", (long)gauges.Uptime.TotalSeconds);
        json.WriteNumber("spots", gauges.Spots);
        json.WriteObject("users", node.Roster, roster =>
        {
            json.WriteNumber("now", roster.UserCount);
            json.WriteNumber("most", roster.MostUsers);
            gauges.UsersByWay().ForEach(way => json.WriteNumber(way.Name, way.Count));
        });
        json.WriteNumber("network_nodes", nodes);
        json.WriteNumber("network_users", node.Roster.UserCount + remoteUsers);
        json.WriteObject("solar", new[] { gauges.Wwv, gauges.Wcy }.MaxBy(report => report?.Hour), report =>
        {
            json.WriteTime("time", report.Hour);
            json.WriteNumber("flux", report.Indices.Flux);
            json.WriteNumber("a", report.Indices.A);
            json.WriteNumber("k", report.Indices.K);
        });
        json.WriteList("links", links, link => Write(json, link));
        json.WriteList("ports", gauges.Radio.Ports, port => Write(json, port));
        WriteHeard(json);
        json.WriteObject("netrom", gauges.Radio.NetRom, netRom => Write(json, netRom));
        json.WriteNumber("memory_bytes", Environment.WorkingSet);
        json.WriteOptional("flash_written_bytes", Gauges.BytesWritten());
        json.WriteBoolean("storage_ok", node.StorageTrouble is null);
        json.WriteOptional("temperature_celsius", gauges.Vitals.CpuCelsius);
        json.WriteOptional("supply_volts", gauges.Vitals.SupplyVolts);
        json.WriteObject("sysop", sysop, call => WriteForSysop(json, call, links));
    }

    private static void Write(Utf8JsonWriter json, LinkStatus link)
    {
        json.WriteString("name", link.Name);
        json.WriteString("kind", link.Kind);
        json.WriteBoolean("up", link.Connection is not null);
        json.WriteTime("since", link.Connection?.Started ?? link.Loss?.Time);
        json.WriteOptional("round_trip_seconds", link.RoundTrip?.TotalSeconds);
        json.WriteOptional("bytes_in", link.Connection?.Carried.In);
        json.WriteOptional("bytes_out", link.Connection?.Carried.Out);
        json.WriteOptional("backlog_bytes", link.Connection?.Outbox.Bytes);
        json.WriteOptional("backlog_seconds", link.Delay?.TotalSeconds);
        json.WriteString("behind", link.Behind);
        json.WriteOptional("packed_bytes", link.Packing?.Packed);
        json.WriteOptional("packed_text_bytes", link.Packing?.Text);
        json.WriteNumber("losses", link.Loss?.Count ?? 0);
        json.WriteList("drops", link.Drops, drop =>
        {
            json.WriteString("reason", drop.Reason);
            json.WriteString("direction", drop.IsOutgoing ? "out" : "in");
            json.WriteNumber("count", drop.Count);
        });
    }

    private void Write(Utf8JsonWriter json, RadioPort port)
    {
        var (counters, airtime, baud) = (port.Port.Counters, port.Port.Airtime, port.Port.Options.Timing.Baud);
        json.WriteString("name", port.Name);
        json.WriteBoolean("up", port.Outage is null);
        json.WriteBoolean("transmits", gauges.Radio.MayTransmit);
        json.WriteOptional("baud", baud > 0 ? baud : null);
        json.WriteNumber("links", port.Port.Links.Count);
        json.WriteOptional("sent_seconds", baud > 0 ? airtime.Sent.TotalSeconds : null);
        json.WriteOptional("heard_seconds", baud > 0 ? airtime.Heard.TotalSeconds : null);
        json.WriteOptional("recent_sent_percent", baud > 0 ? recent.PercentOf(port).Sent : null);
        json.WriteOptional("recent_heard_percent", baud > 0 ? recent.PercentOf(port).Heard : null);
        json.WriteNumber("frames_sent", counters.FramesSent);
        json.WriteNumber("frames_heard", counters.FramesReceived);
        json.WriteNumber("retries", counters.Resent);
        json.WriteNumber("timeouts", counters.Timeouts);
        json.WriteNumber("dropped", counters.Dropped);
    }

    private void WriteHeard(Utf8JsonWriter json)
    {
        var heard =
            gauges.Radio.Ports.SelectMany(port => port.Port.Heard.Stations.Select(station => (port.Name, Station: station)));
        json.WriteList("heard", heard.OrderByDescending(entry => entry.Station.LastHeard).Take(MostHeard), entry =>
        {
            json.WriteString("call", entry.Station.Call.ToString());
            json.WriteString("port", entry.Name);
            json.WriteString("via", entry.Station.Via?.ToString());
            json.WriteNumber("frames", entry.Station.Frames);
            json.WriteTime("time", gauges.UtcNow - (gauges.Radio.Now - entry.Station.LastHeard));
        });
    }

    // A # hides a node from users, as in show/netrom.
    private void Write(Utf8JsonWriter json, NetRomNode netRom)
    {
        json.WriteString("alias", netRom.Options.Alias);
        json.WriteNumber("circuits", netRom.Circuits.Count);
        var listed = netRom.Table.Destinations.Where(destination => !destination.Alias.StartsWith('#'));
        json.WriteList("nodes", listed.OrderBy(destination => destination.ToString(), StringComparer.Ordinal), destination =>
        {
            var route = destination.Routes.FirstOrDefault();
            json.WriteString("alias", destination.Alias);
            json.WriteString("call", destination.Call.ToString());
            json.WriteString("neighbour", route?.Neighbour.Call.ToString());
            json.WriteString("port", route is null ? null : gauges.Radio.PortOf(route.Neighbour.Port).Name);
            json.WriteOptional("quality", route?.Quality);
        });
    }

    private void WriteForSysop(Utf8JsonWriter json, string call, List<LinkStatus> links)
    {
        json.WriteString("call", call);
        json.WriteString("storage_trouble", gauges.Node.StorageTrouble);
        json.WriteList("users", gauges.Node.Roster.Users.OrderBy(session => session.Call, StringComparer.Ordinal), session =>
        {
            json.WriteString("call", session.Call);
            json.WriteString("name", session.User.Name);
            json.WriteString("way", Gauges.WayOf(session.Connection.Peer));
            json.WriteString("from", session.Connection.Peer.Label);
            json.WriteTime("since", session.Connection.Started);
            json.WriteNumber("unsent_bytes", session.Connection.Outbox.Bytes);
        });
        json.WriteList("links", links, link =>
        {
            json.WriteString("name", link.Name);
            json.WriteString("state", link.Connection?.Peer.Label ?? link.Outlook);
            json.WriteString("last_loss", link.Loss?.Reason);
        });
        json.WriteList("ports", gauges.Radio.Ports, port =>
        {
            json.WriteString("name", port.Name);
            json.WriteString("device", port.Settings.Device!.Label);
            json.WriteString("outage", port.Outage);
        });
    }
}
