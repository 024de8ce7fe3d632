using DxNode.Appliance.Radio.Settings;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;
using DxNode.Engine;
using DxNode.Engine.Commands;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Appliance.Radio.Commands;

/// <summary>The commands of a packet node, for a site that has no other: C, PORTS, ROUTES and INFO.</summary>
internal sealed class SwitchCommands(RadioStack stack, RadioDialler dialler, ClusterNode node, EventLoop loop) : ICommandRule
{
    private const int CallsPerMinute = 6;

    private readonly RateWindow<string> placed = new(loop, TimeSpan.FromMinutes(1));
    private Command? connect;

    public SwitchSettings Settings { get; set; } = SwitchSettings.Off;

    public void Declare(CommandTable table)
    {
        connect = new Command(
            "c <node or alias>\nc <port> <call> [via <digipeater> ...]",
            "Connects you onward by radio, if the sysop allows that.",
            request => OnwardCall.Begin(request, loop, () => Place(request)))
        {
            Help = $"""
                nodes lists the NET/ROM nodes, and ports the ports. With one radio port you
                may leave it out. You get no spots meanwhile, and are back at the prompt when
                the other station hangs up, or when you type a line of {OnwardCall.HangUp}
                """,
        };
        table.Add(
            "Radio",
            connect,
            new("ports", "Lists the ports that c can call on.", ShowPorts) { ShortForms = ["p"] },
            new("routes [<port>]", "Lists the neighbouring NET/ROM nodes.", ShowRoutes)
            {
                Help = "Each has its port, its quality and the number of nodes reached through it.\n"
                    + "> marks an open link, and ! a neighbour that the sysop has locked.",
            },
            new("info", "Describes this station, as //i does.", async request =>
                request.Reply((await node.Dispatcher.RunAsync(request.Sender, "//i")).Lines)));
        table.Rules.Add(this);
    }

    // Packet users also write CONNECT in full, which for the sysop starts a link.
    public Command? Substitute(Command named) => Settings.IsEnabled && named.Name == "connect" ? connect : null;

    public string? HelpNote(IOperator reader) =>
        Settings.IsEnabled ? reader.Word("This is a packet node too: c, nodes, routes, ports, mh, info.") : null;

    private static Address AddressOf(string call) => Address.TryParse(call, out var address)
        ? address
        : throw new RefusalException($"{call} cannot go on the air: AX.25 takes six characters and an SSID up to 15");

    // A node calls onward with the SSID taken from 15, or the user's own TNC would answer the other station's frames too.
    private static Address DownlinkAddress(UserSession session)
    {
        var own = AddressOf(session.Call);
        var mirrored = AddressOf($"{own.Call}-{15 - own.Ssid}");
        return mirrored.ToString() == session.Connection.Peer.Call ? AddressOf($"{own.Call}-{mirrored.Ssid - 1}") : mirrored;
    }

    private PlacedCall Place(Request request)
    {
        var session = request.Session();
        if (!Settings.IsEnabled)
        {
            throw new RefusalException("This node does not connect its users onward. To write to a group, type chat in full.");
        }

        DemandRight(session);
        if (placed.Count(Callsign.WithoutSsid(session.Call)) >= CallsPerMinute)
        {
            throw new RefusalException($"Sorry, the limit is {CallsPerMinute} connects a minute");
        }

        // BPQ's users add S to stay on the node afterwards, as everyone does here.
        var words = CallCommand.Words(request);
        var call = (words is [_, .., var last] && last.ToLowerInvariant() is "s" or "stay" ? words[..^1] : words) switch
        {
            [] => throw request.Misuse(),
            [var name] when stack.NetRom?.Table.Find(name) is not null => dialler.CallNetRom(name, AddressOf(session.Call)),
            [var name] when stack.FindPort(name) is not null => throw request.Misuse(),
            [var station] => Downlink(OnlyRadioPort(station), station, []),
            [var station, var via, .. var path] when CallCommand.IsVia(via) => Downlink(OnlyRadioPort(station), station, path),
            [var port, var station, .. var path] =>
                Downlink(stack.FindPort(port) ?? stack.PortNamed(port), station, CallCommand.Digipeaters(path)),
        };
        placed.Add(Callsign.WithoutSsid(session.Call));
        stack.Log.Info($"{session.Call} from {session.Source} connects to {call.Remote} on {call.Label}");
        return call;

        PlacedCall Downlink(RadioPort port, string station, string[] path) =>
            dialler.CallDirect(port.Name, station, path, DownlinkAddress(session));
    }

    private RadioPort OnlyRadioPort(string station) => stack.Ports.Where(port => port.HasRadio).ToList() is [var only]
        ? only
        : throw new RefusalException($"{UserText.Excerpt(station)} is no known node, so give a port first; ports lists them");

    // A NET/ROM route may move to a radio at any time, so one rule serves for every kind of call.
    private void DemandRight(UserSession session)
    {
        var (entry, isNamed) = (session.Connection.Peer.EntryPort, Settings.AllowsCall(session.Call));
        if (!session.IsInteractive)
        {
            throw new RefusalException("That command needs someone at the keyboard");
        }

        if (session.Privilege >= Privileges.HighestRemote || entry is { HasRadio: true }
            || (entry is RadioPort wire && (isNamed || Settings.AllowsPort(wire.Name))) || (isNamed && session.GavePassword))
        {
            return;
        }

        stack.Log.Recurring($"{session.Call} from {session.Source} may not connect onward: "
            + (isNamed ? "it has no password" : "it has not come by radio, and allow in [switch] does not name it"));
        throw new RefusalException(
            $"Only callers by radio may connect onward. The sysop, {node.Settings.Sysop}, can allow a call that has a password.");
    }

    private void DemandSwitch()
    {
        if (!Settings.IsEnabled)
        {
            throw new RefusalException("This node does not connect its users onward; mh and nodes list what it hears.");
        }
    }

    private void ShowPorts(Request request)
    {
        DemandSwitch();
        request.Say(stack.Ports.Count == 0 ? "This node has no radio ports" : "Ports:");
        foreach (var (place, port) in stack.Ports.Index())
        {
            var options = port.Port.Options;
            string?[] facts =
            [
                port.Settings.Description ?? (port.HasRadio ? $"{options.Timing.Baud} baud" : "wire"),
                options.PortCall?.ToString(), options.PortAlias?.ToString(), port.Outage is null ? null : "down",
            ];
            request.Reply($"{place + 1,3} {port.Name} {string.Join(", ", facts.OfType<string>())}");
        }
    }

    // The columns are BPQ's, which map makers read.
    private void ShowRoutes(Request request)
    {
        DemandSwitch();
        var table = stack.RequireNetRom().Table;
        var chosen = request.Text.Length == 0 ? null : stack.FindPort(request.Text) ?? stack.PortNamed(request.Text);
        request.Say("Routes:");
        request.Reply(
            from port in stack.Ports.Index()
            where chosen is null || port.Item == chosen
            from neighbour in table.Neighbours
            where neighbour.Port == port.Item.Port
            let nodes = table.Destinations.Count(destination => destination.Routes.Any(route => route.Neighbour == neighbour))
            select $"{(neighbour.Link?.State == LinkState.Connected ? '>' : ' ')} {port.Index + 1} {neighbour.Call,-9} "
                + $"{neighbour.Quality} {nodes}{(neighbour.Locked ? "!" : "")}");
    }
}
