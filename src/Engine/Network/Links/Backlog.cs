using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Links;

/// <summary>Tells whether a link keeps up, and logs when it falls behind and when it has caught up.</summary>
internal sealed class Backlog
{
    private static readonly TimeSpan LongestOrdinaryWait = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LookInterval = TimeSpan.FromSeconds(30);

    // A link at the edge of what it can carry must not fill the log.
    private const int SoundLooksToCatchUp = 10;

    private readonly Link link;
    private readonly EventLoop loop;
    private readonly Log log;
    private readonly LoopTimer look;
    private readonly RateWindow<bool> skipped;
    private int soundLooksToGo;

    public Backlog(Link link, EventLoop loop, Log log)
    {
        (this.link, this.loop, this.log) = (link, loop, log);
        (look, skipped) = (loop.CreateTimer(Look), new(loop, TimeSpan.FromMinutes(1)));
    }

    /// <summary>How long the oldest item has waited.</summary>
    public TimeSpan Delay => loop.Now - (link.Connection.Outbox.Waiting.Min(entry => (TimeSpan?)entry.Since) ?? loop.Now);

    /// <summary>By how much the link is behind and with what, or null if it keeps up.</summary>
    public string? Report => Outgoing ?? Incoming;

    // Only the partner's sysop can cure it, and the partner's program may not tell them.
    private string? Incoming => link.QueueDelay.Latest is var (delay, isSpot, at) && loop.Now - at < LookInterval
        ? $"by {delay.TotalSeconds:0} s in what it sends us, lately {(isSpot ? "spots" : "routing records")}; "
            + "it needs a filter for us at its end"
        : null;

    private string? Outgoing
    {
        get
        {
            var (outbox, delay) = (link.Connection.Outbox, Delay);
            var (spots, others) = (skipped.Count(true), skipped.Count(false));
            if (delay < LongestOrdinaryWait && spots + others == 0)
            {
                return null;
            }

            var kinds = outbox.Waiting.CountBy(entry => KindOf(entry.Item)).OrderByDescending(kind => kind.Value)
                .Select(kind => Plural.Of(kind.Value, kind.Key)).DefaultIfEmpty("nothing");
            string?[] lost = [spots > 0 ? Plural.Of(spots, "spot") : null, others > 0 ? Plural.Of(others, "other line") : null];
            return $"by {delay.TotalSeconds:0} s, with {string.Join(", ", kinds)} waiting ({outbox.Bytes} bytes)"
                + (spots + others == 0 ? "" : $"; {string.Join(" and ", lost.OfType<string>())} skipped in the last minute");
        }
    }

    /// <summary>Call it after something has been queued, or has come late. A link that keeps up sets no timer.</summary>
    public void Watch()
    {
        if (!look.IsRunning && (link.Connection.Outbox.Bytes > 0 || link.QueueDelay.Latest is not null))
        {
            look.Start(LookInterval);
        }
    }

    public void NoteSkipped(bool isSpot) => skipped.Add(isSpot);

    private static string KindOf(OutboxItem item) => Sentence.Parse(item.Text)?.Number switch
    {
        11 or 26 or 61 => "spot",
        16 or 17 or 19 or 21 or 24 or 41 or 50 or 92 => "routing record",
        10 or 12 or 93 => "message",
        (>= 28 and <= 33) or 40 or 42 or 49 => "mail line",
        _ => "other line",
    };

    private void Look()
    {
        if (link.Connection.IsClosed)
        {
            return;
        }

        if (Report is { } report)
        {
            (soundLooksToGo == 0 ? log : null)?.Warning($"The link with {link.Call} is behind {report}");
            soundLooksToGo = SoundLooksToCatchUp;
        }
        else if (soundLooksToGo > 0 && --soundLooksToGo == 0)
        {
            log.Info($"The link with {link.Call} has caught up");
        }

        if (soundLooksToGo > 0 || link.Connection.Outbox.Bytes > 0)
        {
            look.Start(LookInterval);
        }
    }
}
