namespace DxNode.Engine.Connections;

internal enum DeliveryState
{
    Sent,

    /// <summary>The reader's link has failed, and the line is kept for their return.</summary>
    Delayed,
    Arrived,
    Lost,
}

/// <summary>Follows a line that must not be lost without a word.</summary>
/// <param name="report">Hears of a delay and how it ends, and of a loss. It hears nothing if all goes well.</param>
internal sealed class DeliveryWatch(Action<DeliveryState>? report)
{
    private DeliveryState state;

    /// <summary>For a line to many, whose author is not told what becomes of each copy.</summary>
    public static DeliveryWatch Unreported { get; } = new(null);

    public void Note(DeliveryState next)
    {
        if (report is null || state >= DeliveryState.Arrived || next == state)
        {
            return;
        }

        (var before, state) = (state, next);
        if (before == DeliveryState.Delayed || next != DeliveryState.Arrived)
        {
            report(next);
        }
    }
}
