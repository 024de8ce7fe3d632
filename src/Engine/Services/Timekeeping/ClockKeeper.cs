using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Timekeeping;

/// <summary>Trusts the clock until there is evidence against it, since a node off the grid has nothing better.</summary>
internal sealed class ClockKeeper : IDisposable
{
    // Less is the drift of a cheap clock being put right.
    private static readonly TimeSpan Slack = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan LongestBacklog = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan PartnerClockLife = TimeSpan.FromHours(2);
    private static readonly TimeSpan LookInterval = TimeSpan.FromSeconds(20);

    private readonly Dictionary<(string Call, bool HasDates), PartnerClock> partnerClocks = [];
    private readonly NodeSettings settings;
    private readonly Action<string> alarm;
    private readonly EventLoop loop;
    private readonly Log log;
    private readonly ClockRecord record;
    private readonly LeapWatch leaps;
    private readonly LoopTimer look;
    private TimeSpan? disagreementBegan;
    private TimeSpan nextRoutineLook;
    private string? tooEarly;
    private bool isVouchedFor;

    public ClockKeeper(NodeSettings settings, Database database, EventLoop loop, Log log, Action<string> alarm)
    {
        (this.settings, this.loop, this.log, this.alarm) = (settings, loop, log, alarm);
        record = new ClockRecord(database, Clock, settings.Clock);
        leaps = new LeapWatch(loop, record, Slack);
        leaps.NoteGap();
        look = loop.CreateTimer(Judge);
        Clock.SystemStepped += OnSystemStep;
        tooEarly = EarlierThanKnown();
        Judge();
    }

    /// <summary>A partner whose time the sysop has asked for, and that has not yet sent enough.</summary>
    public string? Awaited { get; private set; }

    public IEnumerable<(PartnerClock PartnerClock, TimeSpan? Lead)> PartnerLeads =>
        Fresh.OrderBy(other => (other.Call, !other.HasDates)).Select(other => (other, other.Lead(Origin)));

    public string? Warning => Clock.Doubt is not { } doubt ? null
        : $"The clock is in doubt: {doubt}. Partners get nothing with a time in it and no history is trimmed; see help set/time.";

    private WallClock Clock => loop.Clock;

    private DateTime Origin => Clock.UtcNow - loop.Now;

    private IEnumerable<PartnerClock> Fresh =>
        partnerClocks.Values.Where(other => loop.Now - other.LastHeard < PartnerClockLife);

    public static string Describe(TimeSpan lead) =>
        $"{ClusterTime.Duration(lead.Duration())} {(lead < TimeSpan.Zero ? "behind" : "ahead")}";

    /// <summary>Takes note of the time in a sentence from a partner.</summary>
    public void Hear(string partner, DateTime time, bool hasDate)
    {
        // Such a time is evidence against the partner.
        if (hasDate && time < record.Built)
        {
            return;
        }

        (partnerClocks.GetValueOrDefault((partner, hasDate)) ?? (partnerClocks[(partner, hasDate)] = new(partner, hasDate)))
            .Note(time, loop.Now);
        var isRoutine = !Clock.IsInDoubt && Awaited is null && (time - Clock.UtcNow).Duration() < PartnerClock.Tolerance;
        if (!isRoutine || loop.Now >= nextRoutineLook)
        {
            nextRoutineLook = loop.Now + LookInterval;
            Judge();
        }
    }

    /// <summary>
    /// Takes note of what a partner's own trusted clock says. Unlike the time in a relayed sentence, one such word is enough
    /// for a clock that is plainly wrong.
    /// </summary>
    public void Tell(string partner, DateTime time)
    {
        var isWanted = partner == Awaited || (tooEarly is not null && settings.Clock.Sources.Contains(partner));
        if (!isWanted || time < record.Built)
        {
            Hear(partner, time, hasDate: true);
            return;
        }

        // It has been on its way for some seconds, so a clock that is about right is left as it is.
        var lead = time - Clock.UtcNow;
        Accept(partner == Awaited || lead.Duration() > Slack ? lead : TimeSpan.Zero, partner);
    }

    /// <summary>
    /// Likewise for a broadcast, which anyone can make up or play again. It counts against a trusted clock only if that stands
    /// still while the power is off, and is behind.
    /// </summary>
    public void Overhear(string station, DateTime time)
    {
        if (settings.Clock.Sources.Contains(station)
            && (Clock.IsInDoubt || (settings.Clock.StopsWithoutPower && time > Clock.UtcNow - PartnerClock.Tolerance)))
        {
            Tell(station, time);
        }
    }

    /// <summary>The sysop's word, which stands against the partners until the system's clock is next set.</summary>
    public void Set(DateTime time)
    {
        isVouchedFor = true;
        Accept(time - Clock.UtcNow, "the sysop");
    }

    /// <returns>False if that must wait until the partner has sent enough.</returns>
    public bool TakeFrom(string partner)
    {
        Awaited = partner;
        Judge();
        return Awaited is null;
    }

    public void Dispose()
    {
        look.Stop();
        Clock.SystemStepped -= OnSystemStep;
    }

    private static string Stamp(DateTime time) => ClusterTime.DateAndTime(time).TrimStart();

    private string? EarlierThanKnown() =>
        Clock.UtcNow < record.Built ? $"it says {Stamp(Clock.UtcNow)}, which is before this program was built"
        : Clock.UtcNow < record.Latest - Slack
            ? $"it says {Stamp(Clock.UtcNow)}, but something was stored at {Stamp(record.Latest)}"
        : null;

    private void OnSystemStep(TimeSpan step)
    {
        log.Info($"The system's clock has been set {ClusterTime.Duration(step.Duration())} "
            + $"{(step < TimeSpan.Zero ? "back" : "forward")}, to {Stamp(Clock.UtcNow)}");
        var undone = leaps.NoteStep();
        (tooEarly, isVouchedFor, disagreementBegan) = (EarlierThanKnown(), false, null);
        Judge();
        DateAnew(undone);
    }

    private void DateAnew(TimeSpan? undoneLeap)
    {
        if (undoneLeap is { } leap && !Clock.IsInDoubt)
        {
            Clock.AnnounceUndone(leap);
        }
    }

    private void Judge()
    {
        var origin = Origin;
        var dated = Fresh.Where(other => other.HasDates && other.Lead(origin) is not null).ToList();
        var isConfirmed = dated.Exists(other => other.Agrees(origin));
        if (isConfirmed)
        {
            leaps.Confirm();
        }

        var source = dated.Find(other => other.Call == Awaited)
            ?? dated.Find(other => Clock.IsInDoubt && !isConfirmed && settings.Clock.Sources.Contains(other.Call));
        if (source is not null || (isConfirmed && tooEarly is not null))
        {
            Accept(source?.Lead(origin) ?? TimeSpan.Zero, (source ?? dated.First(one => one.Agrees(origin))).Call);
            return;
        }

        Conclude(tooEarly ?? (isConfirmed || isVouchedFor ? EndDisagreement() : Disagreement(origin)));
    }

    private string? EndDisagreement()
    {
        disagreementBegan = null;
        return null;
    }

    // The right time of day says nothing about the date.
    private string? Disagreement(DateTime origin)
    {
        var dissenter = Fresh.FirstOrDefault(other => other.Disagrees(origin)
            && (other.HasDates || !Fresh.Any(third => third.Agrees(origin))));
        if (dissenter?.Lead(origin) is not { } lead)
        {
            return EndDisagreement();
        }

        disagreementBegan ??= loop.Now;
        var hasLasted = Clock.IsInDoubt || dissenter.LastHeard - disagreementBegan >= LongestBacklog;
        return !hasLasted ? null
            : Clock.Offset == TimeSpan.Zero && settings.Clock.IsSynchronised() ? EndDisagreement()
            : $"{dissenter.Call} is {Describe(lead)}, and no partner bears it out";
    }

    private void Accept(TimeSpan step, string authority)
    {
        (tooEarly, disagreementBegan, Awaited) = (null, null, null);
        Clock.SetOffset(Clock.Offset + step);

        // A step ahead stays on trial even so, since a year is easily mistyped.
        var undone = leaps.NoteStep();
        if (step <= Slack)
        {
            leaps.Confirm();
        }

        log.Info($"The time is {Stamp(Clock.UtcNow)}, according to {authority}");
        record.Accept();
        Conclude(null);
        DateAnew(undone);
    }

    private void Conclude(string? doubt)
    {
        var changes = Clock.IsInDoubt != doubt is not null;
        Clock.SetDoubt(doubt);
        if (changes && Warning is { } warning)
        {
            log.Warning(warning);
            alarm(warning);
        }
        else if (changes)
        {
            log.Info("The clock is trusted again");
        }

        // An idle loop would sleep through the step that ends the doubt.
        if (doubt is not null && !look.IsRunning)
        {
            look.Start(LookInterval);
        }
    }
}
