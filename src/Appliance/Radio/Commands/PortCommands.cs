using DxNode.Ax25.Link;
using DxNode.Engine.Commands;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Radio.Commands;

/// <summary>What the ports have heard and carried, and the links on them.</summary>
internal sealed class PortCommands(RadioStack stack, EventLoop loop)
{
    // A full list would hold a 1200 baud channel for over a minute.
    private const int UsualHeard = 20;

    public IEnumerable<Command> Declare() =>
    [
        new("show/heard [<port>] [all]", "Lists the stations heard on the radio ports, newest first.", ShowHeard)
        {
            ShortForms = ["mh"],
            Help = $"Without all, the list stops after {UsualHeard} stations.",
        },
        new("show/ports [<port>]", "Shows the radio ports with their state and counters.", ShowPorts) { Privilege = 1 },
        new("show/ax25 [<port>]", "Lists the AX.25 links with their state, round trip and retries.", ShowLinks)
        {
            Privilege = 1,
            Help = """
                RTT runs from the end of our transmission to its answer. Try counts the
                repeats of what now waits for one, Out the unacknowledged frames, and
                Sent and Again the I frames since the link came up.
                """,
        },
    ];

    public static string StateOf(LinkState state, bool busy) => busy ? "busy" : state.ToString().ToLowerInvariant();

    private void ShowHeard(Request request)
    {
        var all = request.Words is [.., var last] && last.Equals("all", StringComparison.OrdinalIgnoreCase);
        var heard = stack.PortsNamed(string.Join(' ', request.Words.SkipLast(all ? 1 : 0)))
            .SelectMany(port => port.Port.Heard.Stations.Select(station => (Port: port.Name, Station: station)))
            .OrderByDescending(entry => entry.Station.LastHeard).ToList();
        request.Reply(heard.Count == 0
            ? request.Sender.Word("No station has been heard")
            : "Call      Port         Frames Last heard        Via");
        foreach (var (port, station) in heard.Take(all ? heard.Count : UsualHeard))
        {
            var time = ClusterTime.DateAndTime(loop.UtcNow - (loop.Now - station.LastHeard));
            request.Reply($"{station.Call,-9} {port,-12} {station.Frames,6} {time} {station.Via}".TrimEnd());
        }

        if (!all && heard.Count > UsualHeard)
        {
            request.Say($"and {heard.Count - UsualHeard} more: show/heard all");
        }
    }

    private void ShowPorts(Request request)
    {
        foreach (var port in stack.PortsNamed(request.Text))
        {
            var (options, counters, airtime) = (port.Port.Options, port.Port.Counters, port.Port.Airtime);
            var channel = port.Settings.Channel > 0 ? $" channel {port.Settings.Channel}" : "";
            var state = port.Outage is { } outage ? $"down. {outage}" : stack.MayTransmit ? "up" : "up, listening only";
            var speed = options.Timing.Baud > 0 ? $"{options.Timing.Baud} baud, " : "";
            request.Reply(
            [
                $"{port.Name}: {port.Settings.Device!.Label}{channel}, {state}",
                $"  {speed}paclen {options.Link.Paclen}, maxframe {options.Link.Window}, links {port.Port.Links.Count}",
                $"  heard {counters.FramesReceived} frames, {counters.BytesReceived} bytes{OnAir(airtime.Heard)}; "
                    + $"malformed {counters.Malformed}, discarded {port.Discarded}",
                $"  sent {counters.FramesSent} frames, {counters.BytesSent} bytes{OnAir(airtime.Sent)}",
                $"  resent {counters.Resent}, timeouts {counters.Timeouts}, digipeated {counters.Digipeated}, "
                    + $"dropped {counters.Dropped}",
            ]);
            if (options.Timing.Baud > 0)
            {
                var cap = port.Port.DutyCycle < 1 ? $"; duty cycle capped at {port.Port.DutyCycle * 100:0.#}%" : "";
                request.Reply($"  spots may take {options.BulkShare * 100:0.#}% of the channel and have had "
                    + $"{ClusterTime.Duration(port.Port.BulkTime)}{cap}");
            }

            string OnAir(TimeSpan time) => options.Timing.Baud > 0 ? $", {ClusterTime.Duration(time)} on the air" : "";
        }
    }

    private void ShowLinks(Request request)
    {
        var links = stack.PortsNamed(request.Text).SelectMany(port => port.Port.Links.Select(link => (Port: port, Link: link)))
            .ToList();
        request.Reply(links.Count == 0
            ? "There are no AX.25 links"
            : "Remote    Local     Dir Ver State           RTT Try Out   Sent Again Port");
        foreach (var (port, link) in links)
        {
            var roundTrip = link.RoundTrip is { } time ? $"{time.TotalSeconds:0.0}s" : "-";
            request.Reply(
                $"{link.Remote,-9} {link.Local,-9} {(link.Incoming ? "in" : "out"),-3} {(link.Extended ? "2.2" : "2.0")} "
                + $"{StateOf(link.State, link.PeerBusy),-13} {roundTrip,5} {link.Retries,3} {link.Unacknowledged,3} "
                + $"{link.FramesSent,6} {link.FramesResent,5} {port.Describe(link)}");
        }
    }
}
