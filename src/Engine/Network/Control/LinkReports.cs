using System.Text.RegularExpressions;
using DxNode.Engine.Commands;
using DxNode.Engine.Filters;
using DxNode.Engine.Network.Dialling;
using DxNode.Engine.Network.Feeds;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Network.Control;

/// <summary>How the links and feeds are doing.</summary>
internal sealed partial class LinkReports(
    EventLoop loop, PartnerBook partners, Neighbours neighbours,
    OutgoingLinks outgoing, IReadOnlyList<Feed> feeds, Roster roster, Drops drops)
{
    private const int SeesAddresses = 5;

    public IEnumerable<Command> Declare() =>
    [
        new("links", "Lists the links with other nodes.", ShowLinks)
        {
            Help = """
                It says which links are packed, and which are behind and with what. With
                privilege 5 it adds addresses, the feeds, and why a link is down.
                """,
        },
        new("show/connect", "Lists every connection with its way in and its backlog.", ShowConnections) { Privilege = 1 },
        new("show/drops [<node or feed>]", "Counts what has been dropped on each link, by reason.", ShowDrops)
        {
            Privilege = 5,
            Help = """
                Name a link to see the latest examples. Duplicates are normal wherever
                there is more than one link. The counts run from the start or clear/drops.
                """,
        },
        new("clear/drops", "Starts the counts of show/drops afresh.", ClearDrops) { Privilege = 5 },
    ];

    public static string Describe(DropReason reason) => WordStart().Replace(reason.ToString(), " $0").Trim().ToLowerInvariant();

    private static string Filtered(Link link, bool input) =>
        FilterKind.All.Any(kind => link.Filter(kind, input).Key is not null) ? "Y" : "";

    private static IEnumerable<string> Remarks(Link link, bool withSaving)
    {
        if (withSaving && link is { IsPacked: true, Connection.Codec: PackedCodec { BytesSent: var (packed, text) } })
        {
            yield return $"{link.Call,10} is packed: {packed} bytes sent in place of {text}";
        }

        if (link.Backlog.Report is { } report)
        {
            yield return $"{link.Call,10} is behind {report}";
        }
    }

    private void ShowLinks(Request request)
    {
        var isSysop = request.Sender.Privilege >= SeesAddresses;
        request.Reply(
        [
            "                                                  Ave  Obs  Ping  Next      Filters",
            "  Callsign Type Started                 Uptime    RTT Count Int.  Ping Iso? In  Out PC92? Address",
        ]);
        foreach (var link in neighbours.Up.OrderBy(link => link.Call))
        {
            var (partner, pinger) = (link.Partner, link.Pinger);
            request.Reply((
                $"{link.Call,10} {Partner.Abbreviate(link.Type),-4} {ClusterTime.DateAndTime(link.Connection.Started)}"
                + $" {ClusterTime.Duration(loop.Now - link.OpenedAt),12} {pinger.RoundTrip?.TotalSeconds,6:0.00}"
                + $" {partner.Obscount - pinger.Unanswered,3} {partner.PingInterval.TotalSeconds,6}"
                + $" {pinger.UntilNext?.TotalSeconds,5:0}"
                + $"  {(link.IsIsolated ? "Y" : ""),-3} {Filtered(link, true),-3} {Filtered(link, false),-4}"
                + $" {(link.SpeaksPc9x ? "Y" : "N"),-4} {(isSysop ? link.Connection.Peer.Label : "")}").TrimEnd());
        }

        request.Reply(neighbours.Up.OrderBy(link => link.Call).SelectMany(link => Remarks(link, withSaving: true)));
        if (isSysop)
        {
            request.Reply(partners.All.Where(partner => neighbours.Find(partner.Call) is not { IsUp: true }).Select(partner =>
                $"{partner.Call,10} {Partner.Abbreviate(partner.Type),-4} down: "
                + (neighbours.Find(partner.Call) is null ? outgoing.StateOf(partner.Call) : "in the handshake")));
            request.Reply(feeds.Select(feed => $"{feed.Name,10} FEED {feed.State}"));
        }
    }

    private void ShowConnections(Request request)
    {
        var rows = roster.Sessions.Select(session => (session.Call, Role: "user", session.Connection, Traffic: ""))
            .Concat(neighbours.All.Select(link => (
                link.Call, link.IsOutgoing ? "node out" : "node in", link.Connection,
                $" ({link.SentencesIn} in, {link.SentencesOut} out)")))
            .Concat(feeds.Where(feed => feed.Connection is not null).Select(feed => (feed.Name, "feed", feed.Connection!, "")));
        request.Reply("Callsign   Role     Medium   Started           Unsent Link");
        foreach (var (call, role, connection, traffic) in rows.OrderBy(row => row.Item1))
        {
            var peer = connection.Peer;
            var label = peer.Address is null || request.Sender.Privilege >= SeesAddresses ? peer.Label : "telnet";
            var (medium, started) = (peer.Medium.ToString().ToLowerInvariant(), ClusterTime.DateAndTime(connection.Started));
            request.Reply($"{call,-10} {role,-8} {medium,-8} {started} {connection.Outbox.Bytes,6} {label}{traffic}");
        }
    }

    private void ShowDrops(Request request)
    {
        var named = request.Text.ToUpperInvariant();
        var rows = drops.All.Where(row => named.Length == 0 || row.Link == named).ToList();
        request.Reply(rows.Count == 0 ? "Nothing has been dropped" : "Link            Count Way Reason");
        foreach (var (link, reason, tally) in rows)
        {
            request.Reply(
                $"{link,-10} {tally.Count,10} {(reason >= DropReason.OutputFilter ? "out" : "in "),-3} {Describe(reason)}");
            request.Reply(named.Length == 0 ? [] : tally.Latest.Select(drop => $"  {drop.Time:HH:mm:ss} {drop.Example}"));
        }

        request.Reply(neighbours.Up.Where(link => named.Length == 0 || link.Call == named)
            .SelectMany(link => Remarks(link, withSaving: false)));
    }

    private void ClearDrops(Request request)
    {
        drops.Clear();
        request.Reply("The counts of drops start afresh");
    }

    [GeneratedRegex("[A-Z]")]
    private static partial Regex WordStart();
}
