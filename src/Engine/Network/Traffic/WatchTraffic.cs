using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Network.Routing;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Network.Traffic;

/// <summary>A leaf tells a dxnode upstream what its users watch for and need, so that those spots cross first.</summary>
internal sealed class WatchTraffic : ILinkObserver
{
    private const string Watch = "WATCH";
    private const string Need = "NEED";
    private const int MostEntries = 200;

    // Lets a burst of logins end. The list itself takes airtime, so it does not go twice in a minute.
    private static readonly TimeSpan ShortestWait = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan Interval = TimeSpan.FromMinutes(1);

    private readonly Dictionary<Link, Lists> told = [];
    private readonly string ownCall;
    private readonly EventLoop loop;
    private readonly Atlas atlas;
    private readonly Roster roster;
    private readonly RouteTable table;
    private readonly FilterBook filters;
    private readonly LoopTimer timer;
    private TimeSpan notBefore;

    public WatchTraffic(string ownCall, EventLoop loop, Atlas atlas, Roster roster, RouteTable table, FilterBook filters)
    {
        (this.ownCall, this.loop, this.atlas, this.roster, this.table) = (ownCall, loop, atlas, roster, table);
        (this.filters, timer) = (filters, loop.CreateTimer(Tell));
        Action tellSoon = TellSoon;
        roster.SessionOpened += session =>
        {
            session.SettingsChanged += tellSoon;
            TellSoon();
        };
        roster.Left += _ => TellSoon();
        filters.Changed += tellSoon;
    }

    public void Register(Inbox inbox)
    {
        inbox.OnExtension(Watch, Handle);
        inbox.OnExtension(Need, (link, list) =>
        {
            link.Worked = link.IsSlow ? NeedList.Read(list.Optional(2)) : null;
            return null;
        });
    }

    public void OnUp(Link link)
    {
        if (link is { IsSlow: true, IsDxnode: true })
        {
            told[link] = Lists.None;
            TellSoon();
        }
    }

    public void OnDown(Link link) => told.Remove(link);

    private DropReason? Handle(Link link, Sentence list)
    {
        var entries = UserText.Words(list.Optional(2)).Take(MostEntries).Where(entry => WatchList.IsEntry(entry, atlas.Prefixes));
        link.Watched = link.IsSlow ? new WatchList(string.Join(' ', entries), atlas.Prefixes) : null;
        return null;
    }

    private void TellSoon()
    {
        if (told.Count > 0 && !timer.IsRunning)
        {
            timer.StartAt(notBefore > loop.Now + ShortestWait ? notBefore : loop.Now + ShortestWait);
        }
    }

    private void Tell()
    {
        var lists = table.IsLeaf ? new Lists(Watched(), Needed()) : Lists.None;
        foreach (var (link, earlier) in told.Where(earlier => earlier.Value != lists).ToList())
        {
            Send(link, Watch, lists.Watched, earlier.Watched);
            Send(link, Need, lists.Needed, earlier.Needed);
            (told[link], notBefore) = (lists, loop.Now + Interval);
        }
    }

    private void Send(Link link, string name, string list, string earlier)
    {
        if (list != earlier)
        {
            // Our call comes last, where an entry such as H44 would read as a hop count.
            link.Send(Sentence.Direct(Sentence.OwnExtension, name, Sentence.Field(list), ownCall));
        }
    }

    // Each user's first entry, then each one's second, so that a long list crowds nobody out.
    private string Watched() => string.Join(' ', roster.Users
        .SelectMany(session => UserText.Words(session.User.WatchList).Index())
        .OrderBy(entry => entry.Index).Select(entry => Portable(entry.Item)).Distinct().Take(MostEntries)
        .Order(StringComparer.Ordinal));

    private string Needed() => NeedList.Write(roster.Users.Where(session => !session.Worked.IsEmpty)
        .Select(session => (session.Worked, filters.Of(session.Spender, FilterKind.Spots).Current.AsCondition().Needs)));

    // A country goes by its number, since the partner's country file may not know the prefix.
    private string Portable(string entry) => WatchList.CountryOf(entry, atlas.Prefixes)?.Country.ToString() ?? entry;

    private sealed record Lists(string Watched, string Needed)
    {
        public static Lists None { get; } = new("", "");
    }
}
