using DxNode.Engine.Connections;
using DxNode.Engine.Filters;
using DxNode.Engine.Needs;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots.Skimmers;

namespace DxNode.Engine.Spots;

/// <summary>The users of one subscription, and what they get of the spot in hand.</summary>
internal sealed class SubscriberGroup(Subscription subscription, WatchList? watched)
{
    // A station has up to dozens of hearings, and a filter is paid for as if it were tried once.
    private const int MostStepsForHearings = 20_000;

    private readonly Subscription subscription = subscription;
    private NamedCalls? named;
    private Func<IFilterable, bool>? passes;
    private long lastStep;

    public ref readonly Subscription Subscription => ref subscription;

    /// <summary>Without a spot if they get nothing.</summary>
    public OutboxItem Item { get; set; }

    /// <summary>How much they want a spot that they take, and how it looks to them.</summary>
    public (Interest Interest, SpotStyle Style) Judge(Spot spot)
    {
        var need = subscription.Worked.IsEmpty ? NeedKinds.None : spot.NeedFor(subscription.Worked);
        return (
            WatchList.InterestOf(spot, watched, need & subscription.FirstNeeds),
            need == NeedKinds.None ? subscription.Style : subscription.Style.Marking(need, subscription.Worked));
    }

    public int Pick(SkimmedStation station)
    {
        lastStep = Work.Added + MostStepsForHearings;
        passes ??= hearing => Work.Added <= lastStep && subscription.Skimmers.Passes(hearing);
        return station.Pick(passes, named ??= new NamedCalls(subscription.Skimmers.AsCondition()));
    }
}
