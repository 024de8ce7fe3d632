using DxNode.Engine.Commands;
using DxNode.Engine.Geography;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Network.Routing;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Network.Control;

/// <summary>Views of the map of the network.</summary>
internal sealed class MapCommands(
    string ownCall, EventLoop loop, Atlas atlas, Roster roster, PartnerBook partners, Neighbours neighbours, RouteTable table)
{
    // A smaller network is listed whole, wherever its nodes are.
    private const int MostNodesUnasked = 20;

    public IEnumerable<Command> Declare() =>
    [
        new("show/configuration [all | nodes | <node or prefix> ...]", "Lists nodes with their users.", ShowConfiguration)
        {
            ShortForms = ["sh/c", "sh/co"],
            Aliases = [new("show/configuration/nodes", "nodes")],
            Help = $"""
                With over {MostNodesUnasked} nodes it lists those in this node's country unless you name
                others. nodes (sh/c/n) lists each neighbour and the nodes behind it.
                """,
        },
        new("show/newconfiguration [nodes | <node>]", "Shows the network as a tree.", ShowTree)
        {
            Aliases = [new("show/newconfiguration/nodes", "nodes")],
            Help = "A node marked ... is shown elsewhere too: it has more than one route.",
        },
        new("show/route <call> ...", "Shows which node a call is on, and the way there.", ShowRoutes),
        new("show/node [all | <call> ...]", "Shows the type and version of the partners, or of any node.", ShowNodes)
        {
            Privilege = 1,
            Aliases = ["show/nodes"],
        },
        new("stat/route_node <node> | all", "Shows what the map holds about a node.", ShowNodeRecord) { Privilege = 5 },
        new("stat/route_user <call> | all", "Shows what the map holds about a user.", ShowUserRecord) { Privilege = 5 },
    ];

    private static bool IsWord(Request request, string word) => request.Text.Equals(word, StringComparison.OrdinalIgnoreCase);

    private static bool AsksForNodes(Request request) => IsWord(request, "nodes") || IsWord(request, "node");

    private static IEnumerable<string> Block(string heading, IEnumerable<string> cells) =>
        Columns.Grid(cells).DefaultIfEmpty("").Select((row, at) => $"{(at == 0 ? heading : ""),-12} {row}".TrimEnd());

    private IEnumerable<string> AllNodes() => table.Visible.Select(node => node.Call).Append(ownCall).Order();

    private IEnumerable<string> UsersOf(string call) => table.FindVisible(call) switch
    {
        null => roster.Users.OrderBy(session => session.Call).Select(session => session.ListedCall),
        { Users.Count: 0, ReportedUsers: > 0 and var count } => [$"({count} users)"],
        var node => node.Users.OrderBy(user => user.Key).Select(user => user.Value ? user.Key : $"({user.Key})"),
    };

    private void ShowConfiguration(Request request)
    {
        if (AsksForNodes(request))
        {
            request.Reply("Node         Nodes behind it");
            request.Reply(neighbours.Up.OrderBy(link => link.Call).SelectMany(link =>
                Block(link.Call, table.Visible.Where(node => node.FirstHop == link && node.Call != link.Call)
                    .Select(node => node.Call).Order())));
            return;
        }

        var nodes = AllNodes().ToList();
        var home = atlas.Prefixes.Locate(ownCall).Country;
        var chosen = nodes.FindAll(node => IsWord(request, "all")
            || request.Words.Any(prefix => node.StartsWith(prefix, StringComparison.OrdinalIgnoreCase))
            || (request.Words.Count == 0 && (nodes.Count <= MostNodesUnasked || atlas.Prefixes.Locate(node).Country == home)));
        request.Reply(["Node         Callsigns", .. chosen.SelectMany(node => Block(node, UsersOf(node)))]);
        if (request.Words.Count == 0 && chosen.Count < nodes.Count)
        {
            request.Say($"And {nodes.Count - chosen.Count} nodes abroad: sh/c <prefix>, or sh/c all");
        }
    }

    private void ShowTree(Request request)
    {
        var withUsers = !AsksForNodes(request);
        var root = withUsers && request.Text.Length > 0 ? Request.Call(request.Text) : ownCall;
        var shown = new HashSet<string>();
        var pending = new Stack<(string Call, string? Parent, int Depth)>();

        // Where the map has gaps, some nodes hang on no branch; they follow as trees of their own.
        foreach (var top in root == ownCall ? AllNodes().Prepend(root) : [Visible(root).Call])
        {
            pending.Push((top, null, 0));
            while (pending.TryPop(out var next) && !(next.Parent is null && shown.Contains(next.Call)))
            {
                var indent = new string(' ', 2 * Math.Min(next.Depth, 20));
                var isNew = shown.Add(next.Call);
                var users = isNew && withUsers ? string.Join(',', UsersOf(next.Call)) : "";
                request.Reply($"{indent}{next.Call}{(!isNew ? " ..." : users.Length > 0 ? "->" : "")}{users}");
                foreach (var other in isNew
                    ? Adjacent(next.Call).Where(call => call != next.Parent).OrderDescending()
                    : Enumerable.Empty<string>())
                {
                    pending.Push((other, next.Call, next.Depth + 1));
                }
            }
        }
    }

    private IEnumerable<string> Adjacent(string call) => call == ownCall
        ? neighbours.Up.Select(link => link.Call)
        : Visible(call).Adjacent.Where(node => node.FirstHop is not null).Select(node => node.Call);

    private RemoteNode Visible(string call) =>
        table.FindVisible(call) ?? throw new RefusalException($"{call} is not visible on the cluster");

    private IEnumerable<string> Routes(string call, IOperator reader)
    {
        var here = call == ownCall || roster.Find(call) is not null
            ? [$"{call} on {ownCall} locally connected"]
            : Array.Empty<string>();
        var elsewhere = table.NodesOf(call).Append(table.FindVisible(call)).OfType<RemoteNode>()
            .Select(node => $"{call} on {node.Call} via {node.FirstHop!.Call}({(node.Distance > 0 ? node.Distance : "?")})");
        return here.Concat(elsewhere).DefaultIfEmpty(reader.Word($"{call} is not visible on the cluster"));
    }

    private void ShowRoutes(Request request) => request.Reply(request.Calls().SelectMany(call => Routes(call, request.Sender)));

    private void ShowNodes(Request request)
    {
        request.Reply("Node       Type Version");
        var ours = partners.All.Select(partner => partner.Call);
        foreach (var call in IsWord(request, "all") ? ours.Union(table.Visible.Select(node => node.Call)).Order()
            : request.Words.Count > 0 ? request.Calls()
            : ours)
        {
            var (type, node) = (neighbours.Find(call)?.Type ?? partners.Find(call)?.Type, table.Find(call));
            var style = type is { } known ? Partner.Abbreviate(known) : node is null ? null : node.SpeaksPc9x ? "pc9x" : "old";
            request.Reply(style is null ? $"{call} is not a node" : $"{call,-10} {style,-4} {node?.Version}".TrimEnd());
        }
    }

    private void ShowNodeRecord(Request request)
    {
        if (IsWord(request, "all"))
        {
            request.Reply(Columns.Grid(AllNodes()));
            return;
        }

        var call = Request.Call(request.RequiredText());
        var node = table.Find(call) ?? throw new RefusalException($"{call} is not on the map");
        request.Reply(Columns.Fields(
            ("Node", call),
            ("Version", node.Version),
            ("Style", node.SpeaksPc9x ? "pc9x" : "old, or not heard from yet"),
            ("Route", node.FirstHop is null ? "none; it is cut off" : Routes(call, request.Sender).Last()),
            ("Last heard", $"{ClusterTime.Duration(loop.Now - node.LastHeard)} ago"),
            ("Neighbours", string.Join(' ', node.Adjacent.Select(other => other.Call).Order())),
            ("Users", $"{node.UserCount} {string.Join(' ', node.Users.Keys.Order())}")));
    }

    private void ShowUserRecord(Request request)
    {
        if (IsWord(request, "all"))
        {
            var calls = table.Visible.SelectMany(node => node.Users.Keys).Concat(roster.Users.Select(session => session.Call));
            request.Reply(Columns.Grid(calls.Distinct().Order()));
            return;
        }

        var call = Request.Call(request.RequiredText());
        request.Reply([.. Routes(call, request.Sender), .. table.NodesOf(call).Where(node => !node.Users[call])
            .Select(node => $"{call} is away on {node.Call}")]);
    }
}
