using DxNode.Engine.Geography;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Network.Routing;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Network.Traffic;

/// <summary>A leaf tells a dxnode upstream what its users watch for, so that those spots cross the slow link first.</summary>
internal sealed class WatchTraffic : ILinkObserver
{
    private const string Name = "WATCH";
    private const int MostEntries = 200;

    // Lets a burst of logins end. The list itself takes airtime, so it does not go twice in a minute.
    private static readonly TimeSpan ShortestWait = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan Interval = TimeSpan.FromMinutes(1);

    private readonly Dictionary<Link, string> told = [];
    private readonly string ownCall;
    private readonly EventLoop loop;
    private readonly Atlas atlas;
    private readonly Roster roster;
    private readonly RouteTable table;
    private readonly LoopTimer timer;
    private TimeSpan notBefore;

    public WatchTraffic(string ownCall, EventLoop loop, Atlas atlas, UserStore users, Roster roster, RouteTable table)
    {
        (this.ownCall, this.loop, this.atlas, this.roster, this.table) = (ownCall, loop, atlas, roster, table);
        timer = loop.CreateTimer(Tell);
        roster.Arrived += session => TellSoonIf(session.User.WatchList.Length > 0);
        roster.Left += session => TellSoonIf(session.User.WatchList.Length > 0);
        users.Changed += (before, after) => TellSoonIf(before.WatchList != after.WatchList);
    }

    public void Register(Inbox inbox) => inbox.OnExtension(Name, Handle);

    public void OnUp(Link link)
    {
        if (link is { IsSlow: true, IsDxnode: true })
        {
            told[link] = "";
            TellSoonIf(true);
        }
    }

    public void OnDown(Link link) => told.Remove(link);

    private DropReason? Handle(Link link, Sentence list)
    {
        var entries = UserText.Words(list.Optional(2)).Take(MostEntries).Where(entry => WatchList.IsEntry(entry, atlas.Prefixes));
        link.Watched = link.IsSlow ? new WatchList(string.Join(' ', entries), atlas.Prefixes) : null;
        return null;
    }

    private void TellSoonIf(bool matters)
    {
        if (matters && told.Count > 0 && !timer.IsRunning)
        {
            timer.StartAt(notBefore > loop.Now + ShortestWait ? notBefore : loop.Now + ShortestWait);
        }
    }

    private void Tell()
    {
        // Each user's first entry, then each one's second, so that a long list crowds nobody out.
        var entries = roster.Users.SelectMany(session => UserText.Words(session.User.WatchList).Index())
            .OrderBy(entry => entry.Index).Select(entry => Portable(entry.Item)).Distinct().Take(MostEntries);
        var list = table.IsLeaf ? string.Join(' ', entries.Order(StringComparer.Ordinal)) : "";
        foreach (var link in told.Where(earlier => earlier.Value != list).Select(earlier => earlier.Key).ToList())
        {
            // Our call comes last, where an entry such as H44 would read as a hop count.
            link.Send(Sentence.Direct(Sentence.OwnExtension, Name, Sentence.Field(told[link] = list), ownCall));
            notBefore = loop.Now + Interval;
        }
    }

    // A country goes by its number, since the partner's country file may not know the prefix.
    private string Portable(string entry) => WatchList.CountryOf(entry, atlas.Prefixes)?.Country.ToString() ?? entry;
}
