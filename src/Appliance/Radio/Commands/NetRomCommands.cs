using DxNode.Ax25.NetRom;
using DxNode.Engine.Commands;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Radio.Commands;

/// <summary>The NET/ROM nodes, routes, neighbours and circuits.</summary>
internal sealed class NetRomCommands(RadioStack stack)
{
    public IEnumerable<Command> Declare() =>
    [
        new("show/netrom [<alias or call> | all]", "Lists the NET/ROM nodes, or the routes to one.", ShowNodes)
        {
            ShortForms = ["nodes", "n", "sh/n"],
            RestrictedForms = [new(1, "all")],
            Help = """
                Routes are listed in the order in which they are tried. A route is forgotten
                when its obsolescence count (Obs) reaches 0. all lists every node's routes,
                hidden nodes included.
                """,
        },
        new("stat/netrom", "Shows the NET/ROM neighbours, circuits and counters.", ShowState) { Privilege = 1 },
        new("send_nodes", "Broadcasts NODES on every NET/ROM port now.", Broadcast) { Privilege = 5 },
    ];

    private static string Notes(bool locked, bool down) => $"{(locked ? " locked" : "")}{(down ? " down" : "")}";

    private void ShowNodes(Request request)
    {
        var table = stack.RequireNetRom().Table;
        var sorted = table.Destinations.OrderBy(destination => destination.ToString(), StringComparer.Ordinal);
        if (request.Text.Length == 0)
        {
            var names = sorted.Where(destination => !destination.Alias.StartsWith('#'))
                .Select(destination => $"{destination,-17}").ToList();
            request.Reply(names.Count == 0
                ? [request.Sender.Word("No NET/ROM node has been heard of")]
                : Columns.Grid(names, perRow: 4));
            return;
        }

        var all = request.Text.Equals("all", StringComparison.OrdinalIgnoreCase) && table.Find(request.Text) is null;
        request.Demand(all ? 1 : 0);
        IEnumerable<Destination> chosen = all ? sorted : [stack.DestinationNamed(request.Text)];
        request.Reply("Node             Neighbour Port         Quality Obs");
        request.Reply(
            from destination in chosen
            from route in destination.Routes
            select $"{destination,-16} {route.Neighbour.Call,-9} {stack.PortOf(route.Neighbour.Port).Name,-12} {route.Quality,7} "
                + $"{route.Obsolescence,3}{Notes(route.Locked, route.Neighbour.Down)}");
    }

    private void ShowState(Request request)
    {
        var netRom = stack.RequireNetRom();
        var (options, counters) = (netRom.Options, netRom.Counters);
        request.Reply($"{options.Alias}:{options.Call}, nodes known {netRom.Table.Destinations.Count}, "
            + $"relaying {(options.Relay ? "on" : "off")}");
        request.Reply($"Packets received {counters.Received}, sent {counters.Sent}, relayed {counters.Relayed}, "
            + $"dropped {counters.Dropped}");
        request.Reply("Neighbour Port         Quality Nodes Queued Link");
        foreach (var neighbour in netRom.Table.Neighbours)
        {
            var nodes =
                netRom.Table.Destinations.Count(destination => destination.Routes.Any(route => route.Neighbour == neighbour));
            var link = neighbour.Link is { } open ? PortCommands.StateOf(open.State, open.PeerBusy) : "none";
            request.Reply($"{neighbour.Call,-9} {stack.PortOf(neighbour.Port).Name,-12} {neighbour.Quality,7} {nodes,5} "
                + $"{neighbour.Queued,6} {link}{Notes(neighbour.Locked, neighbour.Down)}");
        }

        request.Reply(
            netRom.Circuits.Count == 0 ? "There are no circuits" : "User      Node      Dir State         Window Out Try");
        request.Reply(
            from circuit in netRom.Circuits
            select $"{circuit.User,-9} {circuit.Remote,-9} {(circuit.Incoming ? "in" : "out"),-3} "
                + $"{PortCommands.StateOf(circuit.State, circuit.Choked),-13} {circuit.Window,6} "
                + $"{circuit.Unacknowledged,3} {circuit.Retries,3}");
    }

    private void Broadcast(Request request)
    {
        var netRom = stack.RequireNetRom();
        var ports = stack.Ports.Where(port => stack.MayTransmit && port.Outage is null && port.Settings.NetRom.Quality > 0)
            .ToList();
        ports.ForEach(port => netRom.Announce(port.Port, stack.Now));
        request.Reply(ports.Count > 0
            ? $"NODES goes out on {string.Join(", ", ports.Select(port => port.Name))}"
            : throw new RefusalException("No NET/ROM port can transmit; see show/ports"));
    }
}
