using DxNode.Ax25.Frames;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.Link;

/// <summary>Whatever takes turns on a port: a link, or a broadcast.</summary>
internal interface IContender
{
    AirtimeUse AirtimeUse { get; }

    /// <summary>What it could send now.</summary>
    Urgency Waiting { get; }

    int Shares { get; }

    /// <summary>Whether frames of an earlier turn of bulk are still unacknowledged.</summary>
    bool OwesBulk { get; }

    /// <param name="rationed">Whether it may start on bulk.</param>
    List<Frame> TakeBurst(bool rationed);
}

/// <summary>What a contender has had of the channel.</summary>
internal sealed class AirtimeUse
{
    /// <summary>Its bulk airtime for each share, on the fair queue's scale.</summary>
    public TimeSpan Used { get; set; }

    public long LastTurn { get; set; }

    /// <summary>The turns that it has had while bulk was kept waiting.</summary>
    public int ReplyTurns { get; set; }
}

/// <summary>
/// Decides whose turn it is. Control and replies go first, in rotation. Bulk goes to whoever has had the least airtime
/// (start-time fair queueing), so a weak station's repeats come out of its own share and a quiet one is served at once.
/// </summary>
internal sealed class FairQueue
{
    // Then bulk gets a turn, so that a long listing or a stream of relayed packets does not stop everyone's spots.
    private const int ReplyTurnsInARow = 2;

    // Bounded, so that endless notices earn no more than a fair share.
    private static readonly TimeSpan HeadStart = TimeSpan.FromSeconds(10);

    // An idle contender saves up one burst and no more. With that, a light user goes before the heavy ones.
    private static readonly TimeSpan MostSaved = TimeSpan.FromSeconds(5);

    // The least that any contender with a backlog has used. It never falls.
    private TimeSpan floor;
    private long turns;
    private bool bulkWentLast;

    /// <summary>The contenders in the order in which to offer them the turn, and whether that is a turn for bulk.</summary>
    public List<(IContender Contender, bool Rationed)> Order(
        List<(IContender Contender, Urgency Waiting)> claims, bool bulkIsOpen)
    {
        var bulk = claims.FindAll(claim => (claim.Waiting & Urgency.Rationed) != 0);
        if (bulk.Count == 0 || bulkWentLast)
        {
            claims.ForEach(claim => claim.Contender.AirtimeUse.ReplyTurns = 0);
        }

        bulk = bulkIsOpen ? bulk : [];
        bulk.ForEach(claim => CatchUp(claim.Contender.AirtimeUse));
        floor = bulk.Min(claim => (TimeSpan?)claim.Contender.AirtimeUse.Used) is { } least && least > floor ? least : floor;

        var prompt = claims.Where(claim => (claim.Waiting & Urgency.Prompt) != 0)
            .OrderBy(claim => (!claim.Waiting.HasFlag(Urgency.Control), claim.Contender.AirtimeUse.LastTurn))
            .ToLookup(
                claim => claim.Waiting.HasFlag(Urgency.Control) || claim.Contender.AirtimeUse.ReplyTurns < ReplyTurnsInARow,
                claim => (claim.Contender, false));

        // Frames to be sent again go before new ones, since they grow stale and cannot be taken back.
        var rationed = bulk.OrderBy(claim => (
            !claim.Contender.OwesBulk,
            claim.Contender.AirtimeUse.Used - (claim.Waiting.HasFlag(Urgency.Notice) ? HeadStart : TimeSpan.Zero),
            claim.Contender.AirtimeUse.LastTurn));
        return [.. prompt[true], .. rationed.Select(claim => (claim.Contender, true)), .. prompt[false]];
    }

    public void OnTurn(AirtimeUse use, bool rationed)
    {
        (use.LastTurn, bulkWentLast) = (++turns, rationed);
        use.ReplyTurns++;
    }

    public void Charge(AirtimeUse use, TimeSpan time)
    {
        CatchUp(use);
        use.Used += time;
    }

    private void CatchUp(AirtimeUse use) =>
        use.Used = use.Used > floor - MostSaved ? use.Used : floor - MostSaved;
}
