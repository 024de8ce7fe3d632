using DxNode.Engine.Bands;
using DxNode.Engine.Commands;
using DxNode.Engine.Text;

namespace DxNode.Engine.Users;

/// <summary>Who is on, and what is known about a station.</summary>
internal sealed class WhoCommands(
    NodeSettings settings, UserStore users, Roster roster, NodeSummary summary,
    INetworkView network, Func<string, IEnumerable<string>> groupsOf)
{
    private const int SeesPrivateFields = 5;
    private const int MostListed = 5000;

    // The first build whose show/version and who spiderweb can read.
    private const string CompatibleVersion = "DXSpider v1.57 (build 560)";

    public IEnumerable<Command> Declare() =>
    [
        new("who", "Lists every connection to this node.", Who)
        {
            ShortForms = ["w"],
            Aliases = ["show/tnc"],
            Help = "Other people's network addresses need privilege 5.",
        },
        new("show/users", "Lists the users on this node.", ShowUsers) { ShortForms = ["sh/u"] },
        new("show/cluster", "Counts nodes and users, and shows the uptime.", request => request.Reply(summary.Summary()))
        {
            ShortForms = ["sh/cl", "sh/up"],
            Aliases = ["show/uptime"],
        },
        new("show/version", "Shows which software this is.", ShowVersion)
        {
            Help = """
                If the prompt names dxspider, a second line gives the version that this node
                is compatible with, in the form that programs look for.
                """,
        },
        new("show/station [<call> ...]\nshow/station all [<pattern>]", "Shows what is known about a station.", ShowStationAsync)
        {
            ShortForms = ["sh/s", "sh/st"],
            RestrictedForms = [new(6, "all")],
            Help = "all lists the users on file. A pattern takes * and ?.",
        },
        new("stat/user [<call>]", "Shows a user's record and switches.", ShowRecordAsync)
        {
            Help = "Another user's postal address and privilege need privilege 5.",
        },
    ];

    private static string? Stamp(DateTime? time) => time is { } known ? ClusterTime.DateAndTime(known) : null;

    private static bool SeesAllOf(Request request, string call) =>
        request.Sender.Privilege >= SeesPrivateFields || request.Sender.Call == call;

    // A program that needs DXSpider's prompt also reads its other lines by their form.
    private bool PassesForDxSpider(Request request) =>
        ((request.Sender as UserSession)?.User.Prompt ?? settings.Prompt ?? "")
            .Contains("dxspider", StringComparison.OrdinalIgnoreCase);

    private void ShowVersion(Request request)
    {
        request.Reply($"dxnode {NodeSettings.Version}");
        request.Reply(
            PassesForDxSpider(request) ? [$"{CompatibleVersion} compatible; this is dxnode {NodeSettings.Version}"] : []);
    }

    private void Who(Request request)
    {
        var people = roster.Sessions.Where(session => session.IsInteractive).Select(session =>
        {
            var kind = session.Connection.Peer switch
            {
                { Path.IsPublicAir: true } => "RADI",
                { IsSysop: true } => "LOCL",
                _ => "EXT",
            };
            return new Attendee(session.Call, $"USER {kind}", session.Connection) { Name = session.User.Name };
        });
        var hasState = PassesForDxSpider(request);
        request.Reply($"  Callsign Type      {(hasState ? "State    " : "")}Started           Name     Ave RTT Link");
        foreach (var row in people.Concat(network.Attendees).OrderBy(row => row.Call))
        {
            var peer = row.Connection.Peer;
            var link = peer.Address is null || SeesAllOf(request, row.Call) ? peer.Label : "telnet";
            var (name, started) = (Columns.Fit(row.Name ?? "", 10), Stamp(row.Connection.Started));
            var state = !hasState ? "" : row.Kind.StartsWith("USER", StringComparison.Ordinal) ? "prompt   " : "normal   ";
            request.Reply($"{row.Call,10} {row.Kind,-9} {state}{started} {name} {row.RoundTrip?.TotalSeconds,5:0.00} {link}");
        }
    }

    private void ShowUsers(Request request) => request.Reply(
    [
        request.Sender.Word($"Callsigns connected to {settings.Call}"),
        .. Columns.Grid(roster.Users.OrderBy(session => session.Call).Select(session => session.ListedCall)),
    ]);

    private async Task ShowStationAsync(Request request)
    {
        if (request.Words is [var first, ..] && first.Equals("all", StringComparison.OrdinalIgnoreCase))
        {
            await ListStationsAsync(request);
            return;
        }

        var from = (request.Sender as UserSession)?.User.Position ?? settings.Position;
        foreach (var call in request.Words.Count == 0 ? [request.Sender.Call] : request.Calls())
        {
            var nodes = string.Join(',', network.NodesOf(call));
            if ((await users.FindAsync(call) ?? (nodes.Length > 0 ? new User(call) : null)) is not { } user)
            {
                request.Say($"{call} is not known here");
                continue;
            }

            var path = user.Position is { } to ? from?.PathTo(to) : null;
            request.Reply(Columns.Fields(
                ("User", nodes.Length == 0 ? call : $"{call} (at {nodes})"),
                ("Name", user.Name),
                ("Last connect", Stamp(user.LastLogin)),
                ("QTH", user.Qth),
                ("Location", user.Position is null ? null : $"{user.Position} ({user.Locator})"),
                ("Heading", path is var (bearing, km) ? $"{bearing:0} Deg. {km / 1.609344:0} Mi. {km:0} Km." : null),
                ("Home Node", user.HomeNode)));
        }
    }

    private async Task ListStationsAsync(Request request)
    {
        request.Demand(6);
        var pattern = request.Words.ElementAtOrDefault(1)?.ToUpperInvariant() ?? "";
        var found = await users.ListAsync(pattern.AsSpan().ContainsAny('*', '?') ? pattern : pattern + "*", MostListed + 1);
        request.Reply(found.Take(MostListed).Select(user =>
            $"{user.Call,-10} {Columns.Fit(user.Name ?? "", 12)} {Columns.Fit(user.Qth ?? "", 27)}"
            + $" {user.HomeNode,-9} {user.Locator}".TrimEnd()));
        request.Reply(
            found.Count > MostListed ? $"The list stops at {MostListed}; give a pattern" : $"Users listed: {found.Count}");
    }

    private async Task ShowRecordAsync(Request request)
    {
        var call = request.Text.Length == 0 ? request.Sender.Call : Request.Call(request.Text);
        var user = await users.FindAsync(call) ?? throw new RefusalException($"{call} is not known here");
        var seesAll = SeesAllOf(request, call);
        request.Reply(Columns.Fields(
            ("Callsign", user.Call),
            ("Name", user.Name),
            ("QTH", user.Qth),
            ("Locator", user.Locator),
            ("Position", user.Position),
            ("Home Node", user.HomeNode),
            ("Last connect", Stamp(user.LastLogin)),
            ("Switched on", user.Preferences.ToString()),
            ("Modes off", user.HiddenModes == Modes.None ? null : user.HiddenModes),
            ("Skimmers", user.SkimmerModes == Modes.None ? null : user.SkimmerModes),
            ("Chat groups", groupsOf(call).Any() ? string.Join(' ', groupsOf(call)) : null),
            ("Page length", user.PageLength),
            ("Prompt", user.Prompt),
            ("Address", seesAll ? user.Address : null),
            ("Privilege", seesAll ? user.Privilege : null)));
    }
}
