using System.Text;
using DxNode.Appliance.Radio;
using DxNode.Engine;
using DxNode.Engine.Network.Control;

namespace DxNode.Appliance.Web.Health;

/// <summary><c>/metrics</c> in Prometheus's text format. Labels are only names that the sysop has configured.</summary>
internal sealed class Metrics(Gauges gauges)
{
    public const string MediaType = "text/plain; version=0.0.4; charset=utf-8";

    public byte[] Render()
    {
        var page = new Page();
        AddCluster(page);
        AddLinks(page);
        AddRadio(page);
        page.Add("uptime_seconds", "Time since the node started.", Math.Floor(gauges.Uptime.TotalSeconds));
        page.Add("cpu_seconds_total", "Processor time used.", Environment.CpuUsage.TotalTime.TotalSeconds);
        page.Add("resident_memory_bytes", "Resident memory.", Environment.WorkingSet);
        page.Add("flash_written_bytes_total", "Bytes that the node has had written to storage.", Gauges.BytesWritten());
        page.Add("storage_ok", "Whether the database can be written.", gauges.Node.StorageTrouble is null ? 1 : 0);
        page.Add("temperature_celsius", "Temperature of the processor.", gauges.Vitals.CpuCelsius);
        page.Add("supply_volts", "Supply voltage.", gauges.Vitals.SupplyVolts);
        return Encoding.UTF8.GetBytes(page.ToString());
    }

    // No name has a quote or a backslash: calls, ports and feeds are letters, digits and dashes.
    private static string Label(string name, string value) => $"{name}=\"{value}\"";

    private void AddCluster(Page page)
    {
        var node = gauges.Node;
        var ((_, nodes, remoteUsers), carried) = (node.Network.View.Size, node.Carried);
        var identity = $"{Label("call", node.Settings.Call)},{Label("version", NodeSettings.Version)}";
        page.Add("build_info", "The node's call and version.", [(identity, 1)]);
        page.Add("users", "Users on this node.", gauges.UsersByWay().Select(way => (Label("way", way.Name), (double?)way.Count)));
        page.Add("network_nodes", "Nodes in the network, this one included.", nodes);
        page.Add("network_users", "Users in the network.", node.Roster.UserCount + remoteUsers);
        page.Add(
            "spots_total",
            "Spots accepted, below and above 30 MHz.",
            [(Label("range", "hf"), gauges.Spots - gauges.VhfSpots), (Label("range", "vhf"), gauges.VhfSpots)]);
        page.Add("repeated_spots_total", "Spots dropped as repeats of earlier ones.", node.Spots.Repeats);
        page.Add("received_bytes_total", "Text received from users, links and feeds.", carried.In);
        page.Add("sent_bytes_total", "Text sent to users, links and feeds.", carried.Out);
    }

    private void AddLinks(Page page)
    {
        var links = gauges.Node.Network.Health.Report().ConvertAll(link => (Label: Label("link", link.Name), Status: link));
        Add("link_up", "Whether a link or feed is up.", link => link.Connection is null ? 0 : 1);
        Add("link_round_trip_seconds", "Smoothed time for the answer to a ping.", link => link.RoundTrip?.TotalSeconds);
        Add("link_unsent_bytes", "What waits to be sent on a link.", link => link.Connection?.Outbox.Bytes);
        Add("link_losses_total", "Times that a link has gone down.", link => link.Loss?.Count ?? 0);
        page.Add(
            "link_drops_total",
            "Sentences and spots dropped on a link or feed.",
            from link in links
            from drop in link.Status.Drops
            select ($"{link.Label},{Label("direction", drop.IsOutgoing ? "out" : "in")},{Label("reason", drop.Reason)}",
                (double?)drop.Count));

        void Add(string name, string help, Func<LinkStatus, double?> read) =>
            page.Add(name, help, links.Select(link => (link.Label, read(link.Status))));
    }

    private void AddRadio(Page page)
    {
        Add("port_up", "Whether a radio port's device is there.", port => port.Outage is null ? 1 : 0);
        Add("port_links", "AX.25 links on a port.", port => port.Port.Links.Count);
        Add("port_heard_stations", "Stations in a port's heard list.", port => port.Port.Heard.Stations.Count());
        Add("port_sent_airtime_seconds_total", "Estimated time spent sending.", port => port.Port.Airtime.Sent.TotalSeconds);
        Add("port_heard_airtime_seconds_total", "Estimated time others have sent.", port => port.Port.Airtime.Heard.TotalSeconds);
        Add("port_sent_frames_total", "Frames sent.", port => port.Port.Counters.FramesSent);
        Add("port_heard_frames_total", "Frames heard.", port => port.Port.Counters.FramesReceived);
        Add("port_retries_total", "I frames sent again.", port => port.Port.Counters.Resent);
        Add("port_timeouts_total", "Times that T1 ran out.", port => port.Port.Counters.Timeouts);
        Add("port_dropped_frames_total", "Frames that found a queue full or the TNC away.", port => port.Port.Counters.Dropped);
        page.Add("netrom_nodes", "NET/ROM nodes known.", gauges.Radio.NetRom?.Table.Destinations.Count);
        page.Add("netrom_circuits", "NET/ROM circuits.", gauges.Radio.NetRom?.Circuits.Count);

        void Add(string name, string help, Func<RadioPort, double?> read) =>
            page.Add(name, help, gauges.Radio.Ports.Select(port => (Label("port", port.Name), read(port))));
    }

    /// <summary>What cannot be measured is left out, and never given as zero.</summary>
    private sealed class Page
    {
        private readonly StringBuilder text = new();

        public void Add(string name, string help, double? value) => Add(name, help, [("", value)]);

        public void Add(string name, string help, IEnumerable<(string Labels, double? Value)> samples)
        {
            var type = name.EndsWith("_total", StringComparison.Ordinal) ? "counter" : "gauge";
            var heading = $"# HELP dxnode_{name} {help}\n# TYPE dxnode_{name} {type}\n";
            foreach (var (labels, value) in samples.Where(sample => sample.Value is not null))
            {
                text.Append(heading).Append($"dxnode_{name}{(labels.Length > 0 ? $"{{{labels}}}" : "")} {value}\n");
                heading = "";
            }
        }

        public override string ToString() => text.ToString();
    }
}
