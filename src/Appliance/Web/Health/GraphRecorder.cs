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

    private readonly GraphSet stores = new();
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
            if (File.Exists(path) && (new FileInfo(path).Length > 8 << 20 || !stores.TryRestore(File.ReadAllBytes(path))))
            {
                log.Warning($"{path} is damaged, so the graphs start afresh");
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            log.Warning($"The graphs cannot be read, and start afresh: {fault.Message}");
        }

        (last, savedAt) = ((loop.Now, gauges.Spots, gauges.Airtime()), loop.Now);
        ScheduleStep();
    }

    public Task StopAsync()
    {
        timer.Stop();
        TakeSample();
        return SaveAsync();
    }

    /// <summary>The steps of a span, the one that is running included. Reading stores nothing.</summary>
    public Sample?[] Read(GraphSpan span) => stores.Node.Read(span, UnixTime, Measure().Node);

    /// <summary>The same for each port that has a baud rate.</summary>
    public List<(string Name, Sample?[] Steps)> ReadPorts(GraphSpan span) =>
    [
        .. Measure().Ports.Select(port =>
            (port.Name, (stores.Ports.GetValueOrDefault(port.Name) ?? new()).Read(span, UnixTime, port.Sample))),
    ];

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
            Series("spots_per_minute", samples, sample => sample.Spots * 60.0 / Math.Max(60, sample.Seconds));
            Series("users", samples, sample => sample.Users);
            AirtimeSeries(samples);
            json.WriteList("ports", ReadPorts(span), port =>
            {
                json.WriteString("name", port.Name);
                AirtimeSeries(port.Steps);
            });

            void AirtimeSeries(Sample?[] steps)
            {
                Series("sent_percent", steps, sample => Math.Min(100, sample.Sent * 100.0 / Math.Max(60, sample.Seconds)));
                Series("heard_percent", steps, sample => Math.Min(100, sample.Heard * 100.0 / Math.Max(60, sample.Seconds)));
            }

            void Series(string name, Sample?[] steps, Func<Sample, double> value)
            {
                json.WriteStartArray(name);
                Array.ForEach(steps, sample => json.WriteOptionalValue(sample is { } known ? value(known) : null));
                json.WriteEndArray();
            }
        });
    }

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

    /// <summary>What has happened since the last sample.</summary>
    private (Sample Node, List<(string Name, Sample Sample)> Ports) Measure()
    {
        var seconds = (float)(loop.Now - last.Time).TotalSeconds;
        var ports = gauges.Airtime().Where(port => port.Key.Traits.IsSlow).Select(port =>
        {
            var (now, then) = (port.Value, last.Airtime.GetValueOrDefault(port.Key));
            var (sent, heard) = ((now.Sent - then.Sent).TotalSeconds, (now.Heard - then.Heard).TotalSeconds);
            return (port.Key.Name, Sample: new Sample(seconds, 0, 0, (float)sent, (float)heard));
        }).ToList();

        // The node's airtime is that of its busiest port: a sum over several channels would mean nothing.
        var busiest = ports.Select(port => port.Sample).DefaultIfEmpty().MaxBy(sample => sample.Sent + sample.Heard);
        return (busiest with { Seconds = seconds, Spots = (int)(gauges.Spots - last.Spots), Users = mostUsers }, ports);
    }

    private void TakeSample()
    {
        var (sample, ports) = Measure();
        stores.Add(ClusterTime.ToUnix(loop.UtcNow.AddSeconds(-sample.Seconds / 2)), sample, ports);
        (last, mostUsers) = ((loop.Now, gauges.Spots, gauges.Airtime()), gauges.Node.Roster.UserCount);
        hasNews |= !sample.IsIdle;
    }

    private async Task SaveAsync()
    {
        var bytes = stores.ToBytes();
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
