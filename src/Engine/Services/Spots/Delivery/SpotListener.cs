using DxNode.Engine.Connections;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Shares;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots;

/// <summary>What chooses the live spots of one session, kept from one change to the next and charged to its user.</summary>
internal sealed class SpotListener(UserSession session, FilterBook filters)
{
    private readonly FilterInForce spots = filters.Of(session.Spender, FilterKind.Spots);
    private readonly FilterInForce skimmers = filters.Of(session.Spender, FilterKind.Skimmers);
    private (string Text, PrefixTable? Prefixes) watchSource = ("", null);
    private Hold? watchCost;

    /// <summary>Null if the last <see cref="Subscribe"/> found none in force.</summary>
    public WatchList? Watched { get; private set; }

    public Subscription Subscribe(PrefixTable prefixes)
    {
        var subscription = Subscription.Of(session, spots.Current, skimmers.Current);
        if ((subscription.WatchList, prefixes) != watchSource)
        {
            watchSource = (subscription.WatchList, prefixes);
            Watched = subscription.WatchList.Length > 0 ? new WatchList(subscription.WatchList, prefixes) : null;
            watchCost ??= Watched is null ? null : session.Spender.Hold(Share.Filtering);
            if (watchCost?.Resize(Watched?.Cost ?? 0) is { } refusal)
            {
                watchCost.Dispose();
                Watched = null;
                session.Say($"Your watch list stays stored but is not used, as it costs too much. {refusal.Phrase}", Lane.Reply);
            }
        }

        return Watched is null ? subscription with { WatchList = "" } : subscription;
    }
}
