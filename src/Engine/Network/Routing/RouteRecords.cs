using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Network.Routing;

/// <summary>Reads PC92 records into the map and passes them on.</summary>
internal sealed class RouteRecords(RouteTable table, Pc9xGate gate, Roster roster, Neighbours neighbours)
{
    public void Register(Inbox inbox) => inbox.On(92, Handle);

    private static void Identify(RemoteNode node, RouteEntry? entry) =>
        node.Version = entry is { Version: { Length: > 0 } version } ? version : node.Version;

    /// <summary>
    /// Field 4 names the node that a record is about, and is empty for its origin. Newer programs may leave it out of A and
    /// D.
    /// </summary>
    private static RouteEntry? SubjectOf(Sentence record)
    {
        var entry = RouteEntry.Parse(record[4]);
        if (record[3] is "A" or "D")
        {
            return entry is { IsNode: true } node && record.FieldCount > 4 && (node.IsOldStyle || node.Call == record[1])
                ? entry
                : null;
        }

        return entry is { IsNode: true } || record[4].Length == 0 ? entry : throw record.Fault(4, "is not a node");
    }

    private DropReason? Handle(Link link, Sentence record)
    {
        var reason = Take(link, record);
        if (!link.IsUp && record[1] == link.Call)
        {
            neighbours.OnOwnRecord(link, isKeepAlive: record[3] == "K");
        }

        return reason;
    }

    private DropReason? Take(Link link, Sentence record)
    {
        // The filter first: a copy that it stops must not use up the stamp of one that comes by another link.
        var isFiltered = record.Call(1) != link.Call && !gate.Passes(link, record, link, input: true);
        if ((isFiltered ? DropReason.InputFilter : gate.Admit(link, record)) is { } refusal)
        {
            return refusal;
        }

        var origin = table.Find(record[1])!;
        Claim(origin);
        table.Heard(origin, link);
        var (reason, answered) = ((DropReason?)null, false);
        try
        {
            switch (record[3])
            {
                case "A" or "C" or "D" or "K":
                    reason = Apply(link, origin, record);
                    break;
                case "F":
                    answered = AnswerFind(link, record.Call(4), record.Call(5));
                    break;
            }
        }
        finally
        {
            table.Settle();
        }

        if (!answered)
        {
            gate.FloodRecord(record, link);
        }

        return reason;
    }

    // An old-style neighbour may have told us of this node first. Its own word is better.
    private void Claim(RemoteNode node)
    {
        if (node.Sponsor is { } sponsor && sponsor.Call != node.Call)
        {
            node.Sponsor = null;
            table.Part(table.Find(sponsor.Call)!, node);
        }

        node.SpeaksPc9x = true;
    }

    private DropReason? Apply(Link link, RemoteNode origin, Sentence record)
    {
        var type = record[3];
        var named = SubjectOf(record);
        var subject = named is { Call: var call } ? table.Add(call) : origin;
        if (subject is null || (subject != origin && subject.Sponsor is not null))
        {
            return null;
        }

        if (subject != origin)
        {
            table.Join(origin, subject);
            table.Heard(subject, link);
        }

        Identify(subject, named);
        if (type == "K")
        {
            subject.ReportedLinks = UserText.TryNumber(record.Optional(5), out var links) ? links : null;
            subject.ReportedUsers = UserText.TryNumber(record.Optional(6), out var count) ? Math.Min(count, 99_999) : 0;
            return null;
        }

        var start = named is null ? 4 : 5;
        List<RouteEntry> entries =
            [
                .. Enumerable.Range(start, record.FieldCount + 1 - start)
                    .Select(field => RouteEntry.Parse(record[field])).OfType<RouteEntry>(),
            ];
        subject.ReportedUsers = 0;
        subject.HasListed |= type == "C";
        var joined = ApplyNodes(link, origin, subject, type, [.. entries.Where(entry => entry.IsNode)]);

        var users = entries.Where(entry => !entry.IsNode).Select(entry => (entry.Call, entry.IsHere)).ToList();
        var calls = users.Select(user => user.Call);
        var fitted = type == "D"
            ? table.ChangeUsers(subject, [], calls)
            : table.ChangeUsers(subject, users, type == "C" ? subject.Users.Keys.Except(calls) : []);
        return joined && fitted ? null : DropReason.TableFull;
    }

    /// <returns>False if the table had no room for some links.</returns>
    private bool ApplyNodes(Link link, RemoteNode origin, RemoteNode subject, string type, List<RouteEntry> entries)
    {
        var calls = entries.Select(entry => entry.Call).ToHashSet();
        var lost = type switch
        {
            "D" => calls.Select(table.Find).OfType<RemoteNode>(),
            "C" => subject.Adjacent.Where(other => other != origin && !calls.Contains(other.Call)),
            _ => [],
        };
        foreach (var node in lost.Where(node => node != subject).ToList())
        {
            table.Part(subject, node);
        }

        var allFit = true;
        foreach (var entry in type == "D" ? [] : entries)
        {
            if (table.Add(entry.Call) is { } node)
            {
                Identify(node, entry);
                node.IsUnconfirmed = false;
                allFit &= table.Join(subject, node);

                // An old-style node sends no keep-alive, so its neighbour's word must do.
                if (entry.IsOldStyle)
                {
                    table.Heard(node, link);
                }
            }
        }

        return allFit;
    }

    private bool AnswerFind(Link link, string asker, string target)
    {
        var way = (table.FindVisible(target) ?? table.NodesOf(target).FirstOrDefault())?.FirstHop;
        var isHere = roster.Find(target) is not null;
        if (!isHere && (way is null || way == link))
        {
            return false;
        }

        var milliseconds = isHere ? 0 : (int)(way!.Pinger.RoundTrip?.TotalMilliseconds ?? 0);
        link.Send(gate.Create(92, "R", asker, target, isHere ? 1 : 2, milliseconds), hops: 99);
        return true;
    }
}
