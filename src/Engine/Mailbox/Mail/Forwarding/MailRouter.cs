using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Mail.Rules;
using DxNode.Engine.Network;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Network.Routing;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Mail.Forwarding;

/// <summary>Works out which link is due which messages, whenever something has happened that may change that.</summary>
internal sealed class MailRouter : ILinkObserver, IRouteObserver
{
    // Lets a burst of changes, such as a new link's map, come to an end first.
    private static readonly TimeSpan SettlingTime = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan ReviewInterval = TimeSpan.FromMinutes(5);

    // Two nodes whose maps disagree would otherwise toss a message back and forth as fast as they can.
    private static readonly TimeSpan TurnRoundTime = TimeSpan.FromMinutes(2);

    // DXSpider confirms and drops anything older.
    private static readonly TimeSpan OldestForwarded = TimeSpan.FromDays(30) - TimeSpan.FromHours(1);

    private readonly NodeSettings settings;
    private readonly EventLoop loop;
    private readonly Database database;
    private readonly Roster roster;
    private readonly MailTables tables;
    private readonly NetworkParts network;
    private readonly Action<Link, IEnumerable<int>> offer;
    private readonly LoopTimer settling;
    private readonly LoopTimer review;
    private HashSet<string> awaited = [];
    private bool hasMail;

    public MailRouter(
        NodeSettings settings, EventLoop loop, MailTimers timers, Database database, Roster roster, MailTables tables,
        NetworkParts network, bool hasMail, Action<Link, IEnumerable<int>> offer)
    {
        (this.settings, this.loop, this.database, this.roster) = (settings, loop, database, roster);
        (this.tables, this.network, this.hasMail, this.offer) = (tables, network, hasMail, offer);
        (settling, review) = (timers.Create(RouteAsync), loop.CreateTimer(Wake));
        loop.Clock.Trusted += () => WakeIf(this.hasMail);
        roster.Left += session => WakeIf(awaited.Contains(Callsign.WithoutSsid(session.Call)));
    }

    public void Wake()
    {
        hasMail = true;
        if (!settling.IsRunning && network.Neighbours.Up.Count > 0)
        {
            settling.Start(SettlingTime);
        }
    }

    void ILinkObserver.OnUp(Link link) => WakeIf(hasMail);

    void IRouteObserver.OnAppeared(RemoteNode node) => WakeIf(awaited.Contains(node.Call));

    void IRouteObserver.OnUsersChanged(RemoteNode node, IReadOnlyList<string> come, IReadOnlyList<string> gone) =>
        WakeIf(awaited.Count > 0 && come.Any(awaited.Contains));

    // AR-Cluster has the fields of the header in another order.
    private static bool TakesMail(Link link) => link.Type != NodeType.ArCluster;

    private static string?[] Goals(Letter letter, string? home) => [letter.To, Callsign.WithoutSsid(letter.To), letter.At, home];

    // Someone who has been here and names no other home is at home here.
    private string? HomeOf(Sql sql, string call) => sql.List(
        row => row.GetString(0),
        """
        SELECT coalesce(home_node, ?3) FROM users WHERE call IN (?1, ?2) AND coalesce(home_node, last_login) IS NOT NULL
        ORDER BY home_node IS NULL, call DESC
        """,
        call, Callsign.WithoutSsid(call), settings.Call).FirstOrDefault();

    private void WakeIf(bool matters)
    {
        if (matters)
        {
            Wake();
        }
    }

    private async Task RouteAsync()
    {
        var (now, forward) = (loop.UtcNow, tables.Forward);
        var links = network.Neighbours.Up.Where(link => TakesMail(link) && !loop.Clock.IsInDoubt).ToList();
        var isolated = network.Partners.All.Where(partner => partner.IsIsolated).Select(partner => partner.Call).ToHashSet();
        var calls = links.ConvertAll(link => link.Call);
        bool MayTravel(Letter letter) =>
            !letter.IsUndated && Callsign.IsStation(letter.From) && now - letter.Written < OldestForwarded;
        List<int> BulletinsFor(Sql sql, string node) => forward.IsEmpty ? [] :
        [
            .. sql.BulletinsNotAt(node).Where(letter => MayTravel(letter) && letter.Origin != node
                    && forward.Sends(
                        letter, node, onlyIfNamed: isolated.Contains(node) || isolated.Contains(letter.Source ?? "")))
                .Select(letter => letter.Number),
        ];

        var isWaiting = true;
        try
        {
            var (personal, bulletins) = await database.ReadAsync(sql => (
                sql.Letters(letter => letter.AwaitsReader && MayTravel(letter))
                    .ConvertAll(letter => (Letter: letter, Home: HomeOf(sql, letter.To))),
                calls.ConvertAll(node => BulletinsFor(sql, node))));
            var here = roster.Users.Select(session => Callsign.WithoutSsid(session.Call)).ToHashSet();
            var ways = personal.ToLookup(waiting => WayFor(waiting.Letter, waiting.Home, here), waiting => waiting.Letter.Number);
            awaited = [.. personal.SelectMany(waiting => Goals(waiting.Letter, waiting.Home)).OfType<string>()];
            foreach (var (link, due) in links.Zip(bulletins).Where(pair => pair.First.IsUp))
            {
                offer(link, ways[link].Concat(due));
            }

            isWaiting = personal.Count > 0 || bulletins.Exists(due => due.Count > 0);
        }
        catch (RefusalException)
        {
            // The disk is failing; the review tries again.
        }

        // For what raises no event: the end of a rest or a pledge, a home node that has become known.
        if (isWaiting)
        {
            review.Start(ReviewInterval);
        }
    }

    private Link? WayFor(Letter letter, string? home, HashSet<string> here)
    {
        if (Handover.PledgedTo(letter, loop.UtcNow) is { } node)
        {
            return network.Neighbours.Find(node);
        }

        var (table, bare) = (network.Table, Callsign.WithoutSsid(letter.To));
        if (table.FindVisible(letter.To) is null && here.Contains(bare))
        {
            return null;
        }

        var seenAt = table.FindVisible(letter.To) ?? table.NodesOf(letter.To).Concat(table.NodesOf(bare)).FirstOrDefault();
        var goal = seenAt ?? new[] { letter.At, home }.OfType<string>().TakeWhile(call => call != settings.Call)
            .Select(table.FindVisible).FirstOrDefault(found => found is not null);

        // A leaf does not know the network's users and nodes, so what is not for one of its own goes upstream.
        var isOurs = (letter.At ?? home) == settings.Call || letter.To == settings.Call
            || bare == Callsign.WithoutSsid(settings.Sysop);
        var way = goal?.FirstHop ?? (isOurs ? null : table.Upstream);
        var turnsRound = letter.HasReturned || way?.Call == letter.Source;

        // Only the recipient in person brings a message back the way it came; nodes may disagree about a home node.
        return !turnsRound || (seenAt is not null && loop.UtcNow - letter.Arrived >= TurnRoundTime) ? way : null;
    }
}
