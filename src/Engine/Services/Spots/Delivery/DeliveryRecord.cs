namespace DxNode.Engine.Spots;

/// <summary>Why a spot that a user's subscription took did not reach them.</summary>
internal enum Withheld : byte
{
    None,
    Repeat,
    Skipped,
}

/// <summary>
/// Enough to tell what became of the spots in the <see cref="SpotJournal"/> for one session. A subscription never changes, so its
/// verdict can be worked out again, and a spot that is shown or filtered costs nothing here.
/// </summary>
internal sealed class DeliveryRecord
{
    private const int SubscriptionsKept = 4;

    private (uint FromSerial, Subscription Subscription)[] subscriptions = [];

    // A ring by serial, which holds for the latest one and the journal's length before it.
    private Withheld[]? withheld;
    private uint latest;

    public void Begin(uint serial, in Subscription subscription)
    {
        if (subscriptions is not [.., var last] || last.Subscription != subscription)
        {
            subscriptions = [.. subscriptions.Where(one => one.FromSerial < serial).TakeLast(SubscriptionsKept - 1)];
            subscriptions = [.. subscriptions, (serial, subscription)];
        }
    }

    /// <summary>Null from before the session, or before its last few changes.</summary>
    public Subscription? SubscriptionAt(uint serial) =>
        Array.FindLastIndex(subscriptions, one => one.FromSerial <= serial) is >= 0 and var at
            ? subscriptions[at].Subscription
            : null;

    /// <param name="serial">0 for a spot that is not in the journal.</param>
    public void Note(uint serial, Withheld reason)
    {
        if (serial == 0 || serial + SpotJournal.Length <= latest)
        {
            return;
        }

        withheld ??= new Withheld[SpotJournal.Length];
        for (var stale = serial; stale > latest && serial - stale < SpotJournal.Length; stale--)
        {
            withheld[stale % SpotJournal.Length] = Withheld.None;
        }

        (withheld[serial % SpotJournal.Length], latest) = (reason, Math.Max(latest, serial));
    }

    public Withheld Of(uint serial) => serial <= latest ? withheld![serial % SpotJournal.Length] : Withheld.None;
}
