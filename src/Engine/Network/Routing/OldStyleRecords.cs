using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Routing;

/// <summary>
/// Reads PC16, PC17, PC19 and PC21 into the map. They have no defence against loops, so a link may speak only for
/// nodes that nobody else has told us of. They are not passed on as they are: the map's changes are.
/// </summary>
internal sealed class OldStyleRecords(RouteTable table, Atlas atlas)
{
    public void Register(Inbox inbox)
    {
        inbox.On(16, (link, users) => ChangeUsers(link, users.Call(1), Listed(users), []));
        inbox.On(17, (link, user) => ChangeUsers(link, user.Call(2), [], [user.Call(1)]));
        inbox.On(19, AddNodes);
        inbox.On(21, RemoveNode);
    }

    /// <summary>An entry is "CALL - 1", with * for - in a conference and 0 for 1 when away.</summary>
    private static List<(string, bool)> Listed(Sentence users) =>
    [
        .. Enumerable.Range(2, Math.Max(0, users.FieldCount - 1)).Select(field => UserText.Words(users[field]))
            .Where(words => words.Length > 0 && Callsign.IsStation(words[0])).Select(words => (words[0], words[^1] != "0")),
    ];

    private DropReason? Refusal(Link link, string node) =>
        link.SpeaksPc9x ? DropReason.WrongStyle
        : node == link.Call ? null
        : link.IsIsolated ? DropReason.Isolated
        : !link.Filter(FilterKind.Route, input: true).Passes(new RouteSubject(atlas, node, link.Call)) ? DropReason.InputFilter
        : null;

    /// <summary>The partner's own record. Its users come before the handshake is done.</summary>
    private RemoteNode Own(Link link)
    {
        var node = table.Add(link.Call)!;
        if (node.Sponsor != link)
        {
            table.ChangeUsers(node, [], node.Users.Keys);
            node.Sponsor = link;
        }

        return node;
    }

    private DropReason? ChangeUsers(Link link, string call, List<(string, bool)> present, string[] absent) =>
        Refusal(link, call)
        ?? ((call == link.Call ? Own(link) : table.Find(call)) is not { } node || node.Sponsor != link ? DropReason.NotItsNode
            : table.ChangeUsers(node, present, absent) ? null
            : DropReason.TableFull);

    private DropReason? AddNodes(Link link, Sentence nodes)
    {
        // Each node has four fields: here, call, conference and version.
        var listed = Enumerable.Range(0, Math.Max(1, nodes.FieldCount / 4))
            .Select(group => (Call: nodes.Call((4 * group) + 2), Version: nodes.Integer((4 * group) + 4, 99_999))).ToList();
        var reasons = listed.ConvertAll(
            entry => Refusal(link, entry.Call) ?? AddNode(link, entry.Call, entry.Version, (nodes.Hops ?? 1) - 1));
        table.Settle();
        return reasons.Contains(null) ? null : reasons[0];
    }

    private DropReason? AddNode(Link link, string call, int version, int hopsLeft)
    {
        var partner = Own(link);
        if (table.Add(call) is not { } node || (node.Sponsor != link && (node.FirstHop is not null || node.Sponsor is not null)))
        {
            return DropReason.NotItsNode;
        }

        if (node.Sponsor != link)
        {
            // What is left of it from another route must not come back into view with it.
            table.Remove(node);
            node = table.Add(call)!;
        }

        (node.Sponsor, node.Version, node.HopsLeft) = (link, $"{version}", hopsLeft);
        return table.Join(partner, node) ? null : DropReason.TableFull;
    }

    private DropReason? RemoveNode(Link link, Sentence gone)
    {
        if (table.Find(gone.Call(1)) is not { } node || node.Sponsor != link || node.Call == link.Call)
        {
            return DropReason.NotItsNode;
        }

        table.Remove(node);
        table.Settle();
        return null;
    }
}
