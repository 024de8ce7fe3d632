using DxNode.Appliance.Radio;
using DxNode.Appliance.Web.Http;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Web.Health;

/// <summary>Samples the node every five minutes, keeps the store in a file, and answers <c>/api/graphs</c>.</summary>
internal sealed class GraphRecorder
{
    public const string FileName = "graphs";

    private static readonly TimeSpan SaveInterval = TimeSpan.FromHours(1);

    private readonly GraphStore store = new();
    private readonly Gauges gauges;
    private readonly EventLoop loop;
    private readonly IWorker background;
    private readonly Log log;
    private readonly LoopTimer timer;
    private readonly string path;
    private (TimeSpan Time, long Spots, Dictionary<RadioPort, (TimeSpan Sent, TimeSpan Heard)> Airtime) last = (default, 0, []);
    private TimeSpan savedAt;
    private int mostUsers;
    private bool hasNews;

    public GraphRecorder(Gauges gauges, EventLoop loop, IWorker background, Log log)
    {
        (this.gauges, this.loop, this.background, this.log) = (gauges, loop, background, log);
        (path, timer) = (gauges.Node.Settings.DataFile(FileName), loop.CreateTimer(OnStep));
        gauges.Node.Roster.Arrived += _ => mostUsers = Math.Max(mostUsers, gauges.Node.Roster.UserCount);
    }

    private long UnixTime => ClusterTime.ToUnix(loop.UtcNow);

    public void Start()
    {
        try
        {
            if (File.Exists(path) && (new FileInfo(path).Length > 1 << 20 || !store.TryRestore(File.ReadAllBytes(path))))
            {
                log.Warning($"{path} is damaged, so the graphs start afresh");
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            log.Warning($"The graphs cannot be read, and start afresh: {fault.Message}");
        }

        (last, savedAt) = ((loop.Now, gauges.Spots, Airtime()), loop.Now);
        ScheduleStep();
    }

    public Task StopAsync()
    {
        timer.Stop();
        TakeSample();
        return SaveAsync();
    }

    /// <summary>The steps of a span, the one that is running included.</summary>
    public Sample?[] Read(GraphSpan span)
    {
        TakeSample();
        return store.Read(span, UnixTime);
    }

    public Task AnswerAsync(Visit visit)
    {
        visit.Expect("span");
        var span = GraphSpan.All.FirstOrDefault(span => visit.Text("span") is var name && (name == span.Name || name.Length == 0))
            ?? throw new RefusalException("span must be day, week or year");
        var (start, samples) = (((UnixTime / span.Step) - span.Steps + 1) * span.Step, Read(span));
        return visit.AnswerAsync(json =>
        {
            json.WriteTime("start", ClusterTime.FromUnix(start));
            json.WriteNumber("step_seconds", span.Step);

            // Two spots in a step's first second are not 120 a minute.
            Series("spots_per_minute", sample => sample.Spots * 60.0 / Math.Max(60, sample.Seconds));
            Series("users", sample => sample.Users);
            Series("sent_percent", sample => Math.Min(100, sample.Sent * 100.0 / Math.Max(60, sample.Seconds)));
            Series("heard_percent", sample => Math.Min(100, sample.Heard * 100.0 / Math.Max(60, sample.Seconds)));

            void Series(string name, Func<Sample, double> value)
            {
                json.WriteStartArray(name);
                Array.ForEach(samples, sample => json.WriteOptionalValue(sample is { } known ? value(known) : null));
                json.WriteEndArray();
            }
        });
    }

    private Dictionary<RadioPort, (TimeSpan Sent, TimeSpan Heard)> Airtime() =>
        gauges.Radio.Ports.ToDictionary(port => port, port => (port.Port.Airtime.Sent, port.Port.Airtime.Heard));

    private void ScheduleStep() => timer.Start(TimeSpan.FromSeconds(GraphSpan.All[0].Step - (UnixTime % GraphSpan.All[0].Step)));

    private void OnStep()
    {
        ScheduleStep();
        TakeSample();
        if (hasNews && loop.Now - savedAt >= SaveInterval)
        {
            loop.Spawn(SaveAsync);
        }
    }

    // Airtime is that of the busiest port: a sum over several channels would mean nothing.
    private void TakeSample()
    {
        var (airtime, seconds) = (Airtime(), (loop.Now - last.Time).TotalSeconds);
        var (sent, heard) = airtime.Select(port => (Now: port.Value, Then: last.Airtime.GetValueOrDefault(port.Key)))
            .Select(port => (Sent: port.Now.Sent - port.Then.Sent, Heard: port.Now.Heard - port.Then.Heard))
            .DefaultIfEmpty().MaxBy(port => port.Sent + port.Heard);
        var sample = new Sample(
            (float)seconds, (int)(gauges.Spots - last.Spots), mostUsers, (float)sent.TotalSeconds, (float)heard.TotalSeconds);
        store.Add(ClusterTime.ToUnix(loop.UtcNow.AddSeconds(-seconds / 2)), sample);
        (last, mostUsers) = ((loop.Now, gauges.Spots, airtime), gauges.Node.Roster.UserCount);
        hasNews |= !sample.IsIdle;
    }

    private async Task SaveAsync()
    {
        var bytes = store.ToBytes();
        (savedAt, hasNews) = (loop.Now, false);
        try
        {
            await background.RunAsync(() =>
            {
                SyncedFile.Write(path, bytes);
                return true;
            });
        }
        catch (RefusalException fault)
        {
            hasNews = true;
            log.Warning(fault.Message);
        }
    }
}
