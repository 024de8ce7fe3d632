using DxNode.Ax25.Frames;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.Link;

/// <summary>Whatever takes turns on a port: a link, or a broadcast.</summary>
internal interface IClaimant
{
    Standing Standing { get; }

    /// <summary>What it could send now.</summary>
    Urgency Waiting { get; }

    int Shares { get; }

    /// <summary>Whether frames of an earlier turn of bulk are still unacknowledged.</summary>
    bool OwesBulk { get; }

    /// <param name="rationed">Whether it may start on bulk.</param>
    List<Frame> TakeBurst(bool rationed);
}

/// <summary>What a claimant has had of the channel.</summary>
internal sealed class Standing
{
    /// <summary>Its bulk airtime for each share, on the rota's scale.</summary>
    public TimeSpan Used { get; set; }

    public long LastTurn { get; set; }

    /// <summary>The turns that it has had while bulk was kept waiting.</summary>
    public int ReplyTurns { get; set; }
}

/// <summary>
/// Decides whose turn it is. Control and replies go first, in rotation. Bulk goes to whoever has had the least airtime
/// (start-time fair queueing), so a weak station's repeats come out of its own share and a quiet one is served at once.
/// </summary>
internal sealed class Rota
{
    // Then bulk gets a turn, so that a long listing or a stream of relayed packets does not stop everyone's spots.
    private const int ReplyTurnsInARow = 2;

    // Bounded, so that endless notices earn no more than a fair share.
    private static readonly TimeSpan HeadStart = TimeSpan.FromSeconds(10);

    // An idle claimant saves up one burst and no more. With that, a light user goes before the heavy ones.
    private static readonly TimeSpan MostSaved = TimeSpan.FromSeconds(5);

    // The least that any claimant with a backlog has used. It never falls.
    private TimeSpan floor;
    private long turns;
    private bool bulkWentLast;

    /// <summary>The claimants in the order in which to offer them the turn, and whether that is a turn for bulk.</summary>
    public List<(IClaimant Claimant, bool Rationed)> Order(List<(IClaimant Claimant, Urgency Waiting)> claims, bool bulkIsOpen)
    {
        var bulk = claims.FindAll(claim => (claim.Waiting & Urgency.Rationed) != 0);
        if (bulk.Count == 0 || bulkWentLast)
        {
            claims.ForEach(claim => claim.Claimant.Standing.ReplyTurns = 0);
        }

        bulk = bulkIsOpen ? bulk : [];
        bulk.ForEach(claim => CatchUp(claim.Claimant.Standing));
        floor = bulk.Min(claim => (TimeSpan?)claim.Claimant.Standing.Used) is { } least && least > floor ? least : floor;

        var prompt = claims.Where(claim => (claim.Waiting & Urgency.Prompt) != 0)
            .OrderBy(claim => (!claim.Waiting.HasFlag(Urgency.Control), claim.Claimant.Standing.LastTurn))
            .ToLookup(
                claim => claim.Waiting.HasFlag(Urgency.Control) || claim.Claimant.Standing.ReplyTurns < ReplyTurnsInARow,
                claim => (claim.Claimant, false));

        // Frames to be sent again go before new ones, since they grow stale and cannot be taken back.
        var rationed = bulk.OrderBy(claim => (
            !claim.Claimant.OwesBulk,
            claim.Claimant.Standing.Used - (claim.Waiting.HasFlag(Urgency.Notice) ? HeadStart : TimeSpan.Zero),
            claim.Claimant.Standing.LastTurn));
        return [.. prompt[true], .. rationed.Select(claim => (claim.Claimant, true)), .. prompt[false]];
    }

    public void OnTurn(Standing standing, bool rationed)
    {
        (standing.LastTurn, bulkWentLast) = (++turns, rationed);
        standing.ReplyTurns++;
    }

    public void Charge(Standing standing, TimeSpan time)
    {
        CatchUp(standing);
        standing.Used += time;
    }

    private void CatchUp(Standing standing) =>
        standing.Used = standing.Used > floor - MostSaved ? standing.Used : floor - MostSaved;
}
