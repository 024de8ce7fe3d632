using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Automation;

/// <summary>Runs the crontab's jobs as the console would. With no jobs it never wakes.</summary>
internal sealed class Cron
{
    // cron(8)'s rule: a smaller step neither repeats nor skips a job, and a larger one is a correction to start afresh from.
    private static readonly TimeSpan LargestStep = TimeSpan.FromHours(3);

    private readonly NodeSettings settings;
    private readonly EventLoop loop;
    private readonly Log log;
    private readonly SessionOpener opener;
    private readonly IsPresent isPresent;
    private readonly WatchedFile<Crontab> file;
    private readonly LoopTimer tick;
    private readonly HashSet<string> running = [];
    private Dictionary<CronJob, TimeSpan> lastRuns = [];
    private DateTime latestMinute;

    public Cron(NodeSettings settings, EventLoop loop, Log log, SessionOpener opener, IsPresent isPresent)
    {
        (this.settings, this.loop, this.log, this.opener, this.isPresent) = (settings, loop, log, opener, isPresent);
        file = new(settings.DataFile(Crontab.FileName), Crontab.Parse, log.Warning);
        tick = loop.CreateTimer(OnMinute);
    }

    public Command Declare() => new("load/crontab", "Reads the timed commands again.", Load)
    {
        Privilege = 9,
        Help = """
            They are in the file "crontab": minute, hour, day, month and weekday in UTC,
            then a command. An edit takes effect by itself, but a new file needs this.
            A faulty file changes nothing.
            """,
    };

    public void Start()
    {
        if ((file.Current is not null || File.Exists(settings.DataFile(Crontab.FileName))) && !tick.IsRunning)
        {
            latestMinute = ClusterTime.StartOfMinute(loop.UtcNow);
            AwaitNextMinute();
        }
    }

    public void Stop() => tick.Stop();

    private void Load(Request request)
    {
        request.Reply($"Crontab: {Plural.Of(file.Load()?.Jobs.Count ?? 0, "job")}");
        Start();
    }

    // A little late, so that a wall clock which is being slewed has surely reached the minute.
    private void AwaitNextMinute() => tick.Start(ClusterTime.StartOfMinute(loop.UtcNow).AddSeconds(60.1) - loop.UtcNow);

    private void OnMinute()
    {
        var now = ClusterTime.StartOfMinute(loop.UtcNow);
        latestMinute = (now - latestMinute).Duration() > LargestStep ? now.AddMinutes(-1) : latestMinute;
        var fresh = Enumerable.Range(1, Math.Max(0, (int)(now - latestMinute).TotalMinutes))
            .Select(minutes => latestMinute.AddMinutes(minutes)).ToList();
        var due = (file.Current?.Jobs ?? []).Where(job => IsDue(job, now, fresh)).ToList();
        lastRuns = (file.Current?.Jobs ?? []).Distinct().ToDictionary(
            job => job, job => due.Contains(job) ? loop.Now : lastRuns.GetValueOrDefault(job, -LargestStep));
        latestMinute = now > latestMinute ? now : latestMinute;
        AwaitNextMinute();
        if (due.Count > 0)
        {
            loop.Spawn(() => RunAsync(due));
        }
    }

    /// <param name="fresh">The minutes that the clock has reached for the first time; several after a step forward.</param>
    private bool IsDue(CronJob job, DateTime now, List<DateTime> fresh)
    {
        var (schedule, rested) = (job.Schedule, (loop.Now - lastRuns.GetValueOrDefault(job, -LargestStep)).TotalMinutes);
        bool PeriodIsWithin(double minutes, DateTime run) =>
            Enumerable.Range(1, (int)Math.Min(Math.Round(minutes), 60)).Any(back => schedule.Includes(run.AddMinutes(-back)));

        // A job that names no time of day keeps its pace: a repeated minute runs it only a whole period after its last
        // run, and a skipped one is made up for unless that was less than half a period ago.
        return !schedule.IsFrequent ? fresh.Exists(schedule.Includes)
            : schedule.Includes(now) ? fresh.Contains(now) || PeriodIsWithin(rested, now)
            : fresh.Exists(skipped => schedule.Includes(skipped) && PeriodIsWithin(2 * rested, skipped));
    }

    private async Task RunAsync(List<CronJob> jobs)
    {
        var session = opener.OpenScripted(new User(settings.Sysop), Privileges.Console, Crontab.FileName);
        foreach (var job in jobs)
        {
            var isWanted = job.Test?.Holds(isPresent) ?? true;
            if (!isWanted || !running.Add(job.Command))
            {
                log.Trace(
                    TraceClass.Cron,
                    $"line {job.Line} is passed over: {(isWanted ? "it is still running" : "its condition fails")}");
                continue;
            }

            var outcome = await session.RunScriptedAsync(job.Command, Privileges.Console);
            running.Remove(job.Command);
            log.Trace(TraceClass.Cron, $"line {job.Line} has run, with {Plural.Of(outcome.Lines.Count, "line")} of output");
            if (!outcome.Succeeded)
            {
                log.Recurring($"{settings.DataFile(Crontab.FileName)}:{job.Line}: {string.Join(' ', outcome.Lines.TakeLast(3))}");
            }
        }
    }
}
