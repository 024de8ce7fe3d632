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
    private readonly ClockSettings settings;
    private readonly EventLoop loop;
    private readonly Log log;
    private readonly ClockRecord record;
    private readonly LoopTimer look;
    private TimeSpan? disagreementBegan;
    private TimeSpan nextRoutineLook;
    private string? tooEarly;
    private bool isVouchedFor;

    public ClockKeeper(ClockSettings settings, Database database, EventLoop loop, Log log)
    {
        (this.settings, this.loop, this.log) = (settings, loop, log);
        record = new ClockRecord(database, Clock, settings);
        look = loop.CreateTimer(Judge);
        Clock.SystemStepped += OnSystemStep;
        tooEarly = EarlierThanKnown();
        Judge();
    }

    public event Action<string>? Alarmed;

    /// <summary>A partner whose time the sysop has asked for, and that has not yet sent enough.</summary>
    public string? Awaited { get; private set; }

    public IEnumerable<(PartnerClock PartnerClock, TimeSpan? Lead)> PartnerLeads =>
        Fresh.OrderBy(partnerClock => (partnerClock.Call, !partnerClock.HasDates)).Select(partnerClock => (partnerClock, partnerClock.Lead(Origin)));

    public string? Warning => Clock.Doubt is not { } doubt ? null
        : $"The clock is in doubt: {doubt}. Partners get nothing with a time in it and no history is trimmed; see help set/time.";

    private WallClock Clock => loop.Clock;

    private DateTime Origin => Clock.UtcNow - loop.Now;

    private IEnumerable<PartnerClock> Fresh => partnerClocks.Values.Where(partnerClock => loop.Now - partnerClock.LastHeard < PartnerClockLife);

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
        (tooEarly, isVouchedFor, disagreementBegan) = (EarlierThanKnown(), false, null);
        Judge();
    }

    private void Judge()
    {
        var origin = Origin;
        var dated = Fresh.Where(partnerClock => partnerClock.HasDates && partnerClock.Lead(origin) is not null).ToList();
        var isConfirmed = dated.Exists(partnerClock => partnerClock.Agrees(origin));
        var source = dated.Find(partnerClock => partnerClock.Call == Awaited)
            ?? dated.Find(partnerClock => Clock.IsInDoubt && !isConfirmed && settings.Sources.Contains(partnerClock.Call));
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
        var dissenter = Fresh.FirstOrDefault(partnerClock => partnerClock.Disagrees(origin)
            && (partnerClock.HasDates || !Fresh.Any(other => other.Agrees(origin))));
        if (dissenter?.Lead(origin) is not { } lead)
        {
            return EndDisagreement();
        }

        disagreementBegan ??= loop.Now;
        var hasLasted = Clock.IsInDoubt || dissenter.LastHeard - disagreementBegan >= LongestBacklog;
        return !hasLasted ? null
            : Clock.Offset == TimeSpan.Zero && settings.IsSynchronised() ? EndDisagreement()
            : $"{dissenter.Call} is {Describe(lead)}, and no partner bears it out";
    }

    private void Accept(TimeSpan step, string authority)
    {
        (tooEarly, disagreementBegan, Awaited) = (null, null, null);
        Clock.SetOffset(Clock.Offset + step);
        log.Info($"The time is {Stamp(Clock.UtcNow)}, according to {authority}");
        record.Accept();
        Conclude(null);
    }

    private void Conclude(string? doubt)
    {
        var changes = Clock.IsInDoubt != doubt is not null;
        Clock.SetDoubt(doubt);
        if (changes && Warning is { } warning)
        {
            log.Warning(warning);
            Alarmed?.Invoke(warning);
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
