namespace DxNode.Ax25.Channel;

/// <summary>
/// Says when a port may next transmit. Each burst of bulk data earns a pause, in which others find the channel free. A duty cycle
/// holds back bulk first, then replies, and acknowledgements last, so that links outlive a spell at the cap.
/// </summary>
/// <param name="bulkShare">The part of the channel's free time that bulk may take, up to 1.</param>
/// <param name="dutyCycle">The part of all time that the transmitter may be on, up to 1.</param>
internal sealed class Budget(double bulkShare, double dutyCycle)
{
    // How far the time on the air may run ahead of the duty cycle.
    private static readonly TimeSpan ReplyCredit = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan ResponseCredit = TimeSpan.FromSeconds(25);

    private TimeSpan pauseEnds;

    // When the time on the air will be back within the duty cycle.
    private TimeSpan cooledAt;

    public double BulkShare { get; set; } = bulkShare;

    public double DutyCycle { get; private set; } = dutyCycle;

    public TimeSpan BulkAt => pauseEnds > cooledAt ? pauseEnds : cooledAt;

    public TimeSpan RepliesAt => cooledAt - ReplyCredit / DutyCycle;

    public TimeSpan ResponsesAt => cooledAt - ResponseCredit / DutyCycle;

    /// <summary>All the channel time that bulk has taken.</summary>
    public TimeSpan BulkTime { get; private set; }

    /// <summary>Counts the channel time of a burst of bulk, with its answer and what digipeaters make of both.</summary>
    /// <param name="slowing">Divides the share.</param>
    public void SpendOnBulk(TimeSpan time, double slowing, TimeSpan now)
    {
        BulkTime += time;
        pauseEnds = (pauseEnds > now ? pauseEnds : now) + time * slowing / BulkShare;
    }

    /// <summary>The time on the air that is still to be paid for is paid at the new rate.</summary>
    public void ChangeDutyCycle(double dutyCycle, TimeSpan now)
    {
        cooledAt = cooledAt > now ? now + (cooledAt - now) * (DutyCycle / dutyCycle) : cooledAt;
        DutyCycle = dutyCycle;
    }

    public void SpendKeyed(TimeSpan time, TimeSpan now)
    {
        if (DutyCycle < 1)
        {
            cooledAt = (cooledAt > now ? cooledAt : now) + time / DutyCycle;
        }
    }

    /// <summary>Time that other stations have just used does not count towards the pause.</summary>
    public void Yield(TimeSpan busy, TimeSpan now) => pauseEnds += pauseEnds > now - busy ? busy : TimeSpan.Zero;
}
