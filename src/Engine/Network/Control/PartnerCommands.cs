using DxNode.Engine.Commands;
using DxNode.Engine.Filters;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Control;

/// <summary>Settings of partners. They are stored, and beat the configuration file.</summary>
internal sealed class PartnerCommands(NodeSettings settings, IWorker background, PartnerBook partners, HopCounts hops)
{
    private const string Kinds = "ann|spots|route|wwv|wcy";

    private static readonly FilterKind[] Linked = [.. FilterKind.All.Except([FilterKind.Skimmers])];

    private static readonly (string Command, NodeType Type, string Program)[] Types =
    [
        ("spider", NodeType.Spider, "a DXSpider or dxnode"),
        ("node", NodeType.Ak1a, "an AK1A"),
        ("clx", NodeType.Clx, "a CLX"),
        ("dxnet", NodeType.DxNet, "a DXNet"),
        ("arcluster", NodeType.ArCluster, "an AR-Cluster"),
        ("ccluster", NodeType.CCluster, "a CC Cluster"),
    ];

    public IEnumerable<Command> Declare() =>
    [
        .. Types.Select(type => new Command($"set/{type.Command} <call> ...", $"Treats a call as {type.Program} node.", request =>
            SetTypeAsync(request, type.Type, type.Program))
        {
            Privilege = 5,
            Help = "To call in by telnet it also needs set/password, or a [[link]] with its\naddress or password.",
        }),
        new("unset/node <call> ...", "Turns a node back into a user.", UnsetNodeAsync) { Privilege = 5 },
        new("set/isolate <node>", "Keeps traffic from crossing between this link and the others.", request =>
            IsolateAsync(request, true))
        {
            Privilege = 9,
            Help = """
                Its traffic still reaches your users. It is sent only this node's call
                and users, talk, and what a filter of its own accepts. A link that is up
                is closed, and takes the change when it is next made.
                """,
        },
        new("unset/isolate <node>", "Ends a link's isolation.", request => IsolateAsync(request, false)) { Privilege = 9 },
        new("show/isolate", "Lists the isolated nodes.", ShowIsolated) { Privilege = 1 },
        new("set/obscount <1-9> <node>", "Sets how many pings may go unanswered before a link drops.", SetObscountAsync)
        {
            Privilege = 8,
        },
        new("set/pinginterval <n>[s|m|h] <node>", "Sets the time between pings.", SetPingIntervalAsync)
        {
            Privilege = 9,
            Help = "A bare number under 30 is minutes, any other seconds. 0 stops the pings.",
        },
        new($"set/hops <node>|node_default {Kinds} <0-99>", "Limits how far one kind of traffic goes by a link.", SetHopsAsync)
        {
            Privilege = 8,
            Help = """
                This node's own traffic starts with that count, and what it passes on has
                at most that. 0 sends none. It beats the hop table.
                """,
        },
        new($"unset/hops <node>|node_default {Kinds}", "Removes such a limit.", UnsetHopsAsync) { Privilege = 8 },
        new($"show/hops <node>|node_default [{Kinds}]", "Shows the limits from set/hops.", ShowHops) { Privilege = 8 },
        new("load/hops", "Reads the hop table again.", LoadHopsAsync)
        {
            Privilege = 9,
            Help = """
                The file "hops" in the data directory has lines such as "default 20",
                "PC11 10" and "GB7ABC PC11 5". A faulty file changes nothing.
                """,
        },
    ];

    private static FilterKind Kind(Request request, string word) =>
        Linked.FirstOrDefault(kind => word.Length >= 3 && kind.Name.StartsWith(word, StringComparison.OrdinalIgnoreCase))
        ?? throw request.Misuse();

    private string Node(string word) => Request.Call(word) is var call && partners.Find(call) is not null
        ? call
        : throw new RefusalException($"{call} is not a node");

    private string Owner(string word) =>
        word.Equals(FilterKey.NodeDefault, StringComparison.OrdinalIgnoreCase) ? FilterKey.NodeDefault : Node(word);

    private async Task SetTypeAsync(Request request, NodeType type, string program)
    {
        foreach (var call in request.Calls())
        {
            if (call == settings.Call || call == settings.Sysop)
            {
                throw new RefusalException($"{call} is this node's own call or its sysop's");
            }

            await partners.SetAsync(call, PartnerBook.Type, type);
            request.Reply($"{call} is now {program} node");
        }
    }

    private async Task UnsetNodeAsync(Request request)
    {
        foreach (var call in request.Calls().Select(Node))
        {
            if (partners.IsConfigured(call))
            {
                throw new RefusalException($"{call} has a [[link]] in the configuration; remove that, then use load/all");
            }

            await partners.SetAsync(call, PartnerBook.Privilege, null);
            await partners.SetAsync(call, PartnerBook.Type, null);
            request.Reply($"{call} is now a user");
        }
    }

    private async Task IsolateAsync(Request request, bool isolated)
    {
        foreach (var call in request.Calls().Select(Node))
        {
            await partners.SetAsync(call, PartnerBook.Isolated, isolated);
            request.Reply($"{call} is {(isolated ? "now" : "no longer")} isolated");
        }
    }

    private void ShowIsolated(Request request) => request.Reply(
        Columns.Grid(partners.All.Where(partner => partner.IsIsolated).Select(partner => partner.Call))
            .DefaultIfEmpty("No node is isolated"));

    private async Task SetObscountAsync(Request request)
    {
        var (count, call) = request.Words is [[>= '1' and <= '9' and var digit], var node]
            ? (digit - '0', Node(node))
            : throw request.Misuse();
        await partners.SetAsync(call, PartnerBook.Obscount, count);
        request.Reply($"The link with {call} now drops after {Plural.Of(count, "unanswered ping")}");
    }

    private async Task SetPingIntervalAsync(Request request)
    {
        var (time, call) = request.Words is [var first, var node]
            ? (first.ToLowerInvariant(), Node(node))
            : throw request.Misuse();
        var digits = time[^1] is 's' or 'm' or 'h' ? time[..^1] : time;
        var number = UserText.TryNumber(digits, out var typed) ? (long)typed : throw request.Misuse();
        var seconds = number * time[^1] switch { 's' => 1, 'm' => 60, 'h' => 3600, _ => number < 30 ? 60 : 1 };
        await partners.SetAsync(
            call, PartnerBook.PingSeconds, seconds <= 86_400 ? seconds : throw new RefusalException("The limit is 24h"));
        request.Reply(seconds == 0 ? $"{call} is no longer pinged" : $"{call} is now pinged every {seconds} s");
    }

    private async Task SetHopsAsync(Request request)
    {
        var (owner, kind, count) = request.Words is [var node, var traffic, var digits]
            && UserText.TryNumber(digits, out var typed) && typed <= 99
            ? (Owner(node), Kind(request, traffic), typed)
            : throw request.Misuse();
        await partners.SetAsync(owner, PartnerBook.HopsSetting(kind), count);
        request.Reply($"{owner} {kind.Name} hops: {count}");
    }

    private async Task UnsetHopsAsync(Request request)
    {
        var (owner, kind) = request.Words is [var node, var traffic]
            ? (Owner(node), Kind(request, traffic))
            : throw request.Misuse();
        await partners.SetAsync(owner, PartnerBook.HopsSetting(kind), null);
        request.Reply($"{owner} {kind.Name} hops: not set");
    }

    private void ShowHops(Request request)
    {
        var owner = request.Words is [var node, ..] ? Owner(node) : throw request.Misuse();
        var kinds = request.Words.Count > 1 ? [Kind(request, request.Words[1])] : Linked;
        request.Reply(kinds.Select(kind => $"{owner} {kind.Name} hops: {partners.HopsOf(owner, kind)?.ToString() ?? "not set"}"));
    }

    private async Task LoadHopsAsync(Request request)
    {
        hops.Table = await background.RunAsync(() => HopTable.Load(settings.DataDirectory));
        request.Reply(hops.Table.Summary);
    }
}
