using System.Net;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Shares;

/// <summary>
/// A session or a web request, as the one who pays. Whatever it asks for runs inside <see cref="RunAsync"/>, so that any code on
/// the loop finds it in <see cref="Current"/>, and its work and writes are counted wherever they happen.
/// </summary>
/// <param name="call">With its SSID, or null for a web request.</param>
/// <param name="trust">Asked each time, since a privilege can come and go.</param>
internal sealed class Spender(ShareBook book, string? call, IPAddress? site, Func<Trust> trust) : Meter
{
    private static readonly TimeSpan HalfLife = TimeSpan.FromSeconds(1);

    private readonly string? holder = call is null ? null : Callsign.WithoutSsid(call);
    private HashSet<Hold>? holds;
    private long freeSteps;
    private (double Steps, TimeSpan At) recent;

    public event Action? Ended;

    /// <summary>Null for what the node does by itself or for a partner.</summary>
    public static new Spender? Current => Meter.Current as Spender;

    public string? Call => call;

    public Owner Owner => new(trust(), holder, site);

    public bool HasEnded { get; private set; }

    /// <summary>Tells the user of a refusal that answers no command.</summary>
    public Action<Phrase>? Tell { get; init; }

    private double RecentSteps => recent.Steps * Math.Pow(0.5, (book.Loop.Now - recent.At) / HalfLife);

    /// <summary>The present spender's allowance of a share, or null if there is nobody to charge.</summary>
    public static Allowance? AllowanceOf(Share share) => Current?.Allowance(share);

    public async Task RunAsync(Func<Task> job)
    {
        (Meter.Current, freeSteps) = (this, Share.Work.Free);
        try
        {
            await job();
        }
        finally
        {
            Release();
        }
    }

    /// <summary>Pays for the work so far. The rest of the calling method, such as an open stream, is not counted.</summary>
    public void Release()
    {
        Settle();
        book.Turns.Leave(this);
        Meter.Current = null;
    }

    /// <summary>Pays for the work so far, and waits until others have had their turns.</summary>
    /// <param name="free">The steps from here on that are not charged, as they delay nobody who takes turns with them.</param>
    public Task TakeTurnAsync(long free)
    {
        Settle();
        freeSteps = free;
        return Owner is { Trust: not Trust.Sysop } owner
            ? book.Turns.WaitAsync(this, (long)RecentSteps + book[Share.Work].LevelOf(owner))
            : Task.CompletedTask;
    }

    /// <summary>Why no more of a rate may be spent for now, or null.</summary>
    public ShareException? Refusal(Share share) => book[share].Refusal(Owner, 0);

    /// <exception cref="ShareException">A rate is overdrawn.</exception>
    public void Demand(Share share)
    {
        if (Refusal(share) is { } refusal)
        {
            throw refusal;
        }
    }

    public void Charge(Share share, long amount) => book[share].Add(Owner, amount);

    public Hold Hold(Share share) => new(this, book[share]);

    public void Track(Hold hold, bool isHeld) => _ = isHeld ? (holds ??= []).Add(hold) : holds?.Remove(hold);

    /// <summary>Gives back all that is held.</summary>
    public void End()
    {
        HasEnded = true;
        holds?.ToList().ForEach(hold => hold.Dispose());
        Ended?.Invoke();
    }

    private Allowance? Allowance(Share share) =>
        Owner is { Trust: not Trust.Sysop } owner ? book[share].AllowanceOf(owner) : null;

    private void Settle()
    {
        var (steps, written) = Take();
        recent = (RecentSteps + steps, book.Loop.Now);
        Charge(Share.Work, Math.Max(0, steps - freeSteps));
        Charge(Share.Flash, written);
        freeSteps = Math.Max(0, freeSteps - steps);
    }
}
