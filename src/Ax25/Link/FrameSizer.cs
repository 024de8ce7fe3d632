namespace DxNode.Ax25.Link;

/// <summary>
/// Fits a link's frames and bursts to its losses. One wrong bit loses a frame, and in version 2.0 all that follow it, so it keeps
/// a running mean of the bytes that get through between two losses.
/// </summary>
internal sealed class FrameSizer
{
    /// <summary>What an I frame takes on the air besides its data: addresses, control, PID, CRC and flag.</summary>
    public const int Overhead = 20;

    // The overhead, and a frame's part in keying up and waiting for the answer.
    private const int FixedCost = Overhead + 12;
    private const int ShortestPaclen = 24;

    // Each frame counts a tenth less with every later one, so a change of the channel is followed within a few bursts.
    private const double Memory = 0.9;

    // A start that keeps one early loss from counting for too much.
    private double bytes = 100;
    private double losses;

    /// <summary>How long a burst may be on the air. Much beyond its first loss it would be sent in vain.</summary>
    public int BurstBytes => (int)(2 * BytesPerLoss);

    /// <summary>Less than that, since a reply has to wait until all of the bulk before it has got through.</summary>
    public int BulkBytes => (int)BytesPerLoss;

    /// <summary>Whether so much has arrived lately that frames of twice the usual length would too.</summary>
    public bool HasProvedClean => bytes > 600 * (1 + losses);

    private double BytesPerLoss => Math.Min(bytes / losses, 1e6);

    /// <summary>The length at which repeats and the fixed cost of a frame together take least time.</summary>
    public int Paclen(int most) => Math.Min(most, Math.Max(ShortestPaclen, (int)Math.Sqrt(FixedCost * BytesPerLoss)));

    /// <summary>Whether a frame of this length is lost too often to be trusted with the poll.</summary>
    public bool IsAtRisk(int length) => length + Overhead > 0.15 * BytesPerLoss;

    public void OnArrived(int length) => Count(length + Overhead, 0);

    // On average the error lay half way through.
    public void OnLost(int length) => Count((length + Overhead) / 2.0, 1);

    private void Count(double goodBytes, int lost) => (bytes, losses) = (bytes * Memory + goodBytes, losses * Memory + lost);
}
