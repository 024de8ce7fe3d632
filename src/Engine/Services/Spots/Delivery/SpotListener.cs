using DxNode.Engine.Connections;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Needs;
using DxNode.Engine.Shares;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots;

/// <summary>What chooses the live spots of one session, kept from one change to the next and charged to its user.</summary>
internal sealed class SpotListener(UserSession session, FilterBook filters)
{
    private readonly FilterInForce spots = filters.Of(session.Spender, FilterKind.Spots);
    private readonly FilterInForce skimmers = filters.Of(session.Spender, FilterKind.Skimmers);
    private (Filter? Spots, Filter? Skimmers, WorkedCountries? Worked) boundSource;
    private (Filter Spots, Filter Skimmers, NeedKinds Asked) bound = (Filter.None, Filter.None, NeedKinds.None);
    private (string Text, PrefixTable? Prefixes) watchSource = ("", null);
    private Hold? watchCost;

    /// <summary>Null if the last <see cref="Subscribe"/> found none in force.</summary>
    public WatchList? Watched { get; private set; }

    /// <summary>Null while the user wants every repeat.</summary>
    public RepeatFilter? Repeats { get; private set; }

    public DeliveryRecord Record { get; } = new();

    public Subscription Subscribe(PrefixTable prefixes)
    {
        if ((spots.Current, skimmers.Current, session.Worked) is var source && source != boundSource)
        {
            boundSource = source;
            var own = spots.Current.For(session.Worked);
            bound = (own, skimmers.Current.For(session.Worked), own == spots.Current ? NeedKinds.None : own.AsCondition().Needs);
        }

        if (session.User.RepeatMinutes is var minutes && minutes != (Repeats?.Minutes ?? 0))
        {
            Repeats?.Dispose();
            Repeats = minutes > 0 ? new(minutes, session.Spender.Hold(Share.Backlog)) : null;
        }

        var subscription = Subscription.Of(session, bound.Spots, bound.Skimmers, bound.Asked);
        Watch(subscription.WatchList, prefixes);
        return Watched is null ? subscription with { WatchList = "" } : subscription;
    }

    /// <summary>Whether a spot that the subscription takes is news to this user.</summary>
    public bool Admits(in OutboxItem item, TimeSpan now)
    {
        var isNews = Repeats?.TryAdd(item.Spot!, now) != false;
        if (!isNews)
        {
            Record.Note(item.Serial, Withheld.Repeat);
        }

        return isNews;
    }

    /// <summary>The link had no room for an item, so the next spot of that station is no repeat.</summary>
    public void OnSkipped(OutboxItem item)
    {
        if (item.Spot is { } spot)
        {
            Repeats?.Forget(spot);
            Record.Note(item.Serial, Withheld.Skipped);
        }
    }

    private void Watch(string list, PrefixTable prefixes)
    {
        if ((list, prefixes) == watchSource)
        {
            return;
        }

        watchSource = (list, prefixes);
        Watched = list.Length > 0 ? new WatchList(list, prefixes) : null;
        watchCost ??= Watched is null ? null : session.Spender.Hold(Share.Filtering);
        if (watchCost?.Resize(Watched?.Cost ?? 0) is { } refusal)
        {
            watchCost.Dispose();
            Watched = null;
            session.Say($"Your watch list stays stored but is not used, as it costs too much. {refusal.Phrase}", Lane.Reply);
        }
    }
}
