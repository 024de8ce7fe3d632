using DxNode.Appliance.Radio.Broadcasting;
using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Engine;
using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots;
using DxNode.Engine.Text;
using DxNode.Engine.Timekeeping;

namespace DxNode.Appliance.Listening;

/// <summary>Turns what a receiver hears into the spots of a node that has no other source, and says how well it hears.</summary>
internal sealed class Listener
{
    private static readonly string Source = SpotBroadcasts.NameOf("radio");
    private static readonly TimeSpan ReportInterval = TimeSpan.FromMinutes(1);

    private readonly ListenSettings settings;
    private readonly ClusterNode node;
    private readonly EventLoop loop;
    private readonly Log log;
    private readonly Overhearer overhearer;
    private readonly LoopTimer report;
    private readonly ChannelTiming timing;
    private TimeSpan reportedAt;
    private TimeSpan busy;
    private int frames;
    private string? lastWorry;
    private string? clockWorry;

    /// <param name="print">Takes the line of each new spot.</param>
    public Listener(ListenSettings settings, ClusterNode node, EventLoop loop, Log log, Action<string> print)
    {
        (this.settings, this.node, this.loop, this.log) = (settings, node, loop, log);
        timing = ChannelTiming.ForBaud(settings.AirBaud);
        overhearer = new Overhearer(Source, _ => false, node, log);
        overhearer.Found += station => log.Info($"Hearing {station.Call}");
        overhearer.TimeHeard += OnTime;
        node.AddFilterOwner(Source);
        node.Spots.Accepted += spot => print(node.Broadcasts.LineOf(spot));
        node.Commands.Add("Radio", [new Command("show/heard", "Lists whose spots are heard, and how well.", ShowHeard)]);
        report = loop.CreateTimer(Report);
        report.Start(ReportInterval);
    }

    public void Hear(ReadOnlyMemory<byte> bytes)
    {
        (frames, busy) = (frames + 1, busy + timing.FrameTime(bytes.Length));
        if (FrameCodec.TryDecodeOverheard(bytes, out var frame) && settings.Takes(frame.Source))
        {
            overhearer.Hear(frame, loop.Now);
        }
    }

    public void SumUp() => overhearer.Stations.ToList().ForEach(station => log.Info(station.Describe()));

    /// <summary>Says who was heard since the last report. What is amiss is said once, until it changes.</summary>
    private void Report()
    {
        var heard = overhearer.Stations.Where(station => station.LastHeard >= reportedAt).ToList();
        var load = Math.Min(1, busy / (loop.Now - reportedAt + TimeSpan.FromTicks(1)));
        heard.ForEach(station => log.Info($"{station.Describe()}; the channel is {load:0%} busy"));
        var worry = heard.Count > 0 ? clockWorry
            : frames == 0 ? "Nothing is heard; check the frequency and the TNC's speed, and that it is in KISS mode"
            : $"Frames are heard, but no spots{(settings.From is { } from ? $" from {from}" : "")}";
        if (worry is not null && worry != lastWorry)
        {
            log.Warning(worry);
        }

        (reportedAt, busy, frames, lastWorry, clockWorry) = (loop.Now, TimeSpan.Zero, 0, worry, null);
        report.Start(ReportInterval);
    }

    private void OnTime(Address station, DateTime time)
    {
        node.Clock.Overhear((settings.From ?? station).ToString(), time);
        if (!loop.Clock.IsInDoubt && (time - loop.UtcNow).Duration() >= PartnerClock.Tolerance)
        {
            clockWorry = $"{station}'s clock is {(time > loop.UtcNow ? "ahead of" : "behind")} this machine's by ten minutes or "
                + "more, so its spots may be dropped as untimely; set whichever is wrong";
        }
    }

    private void ShowHeard(Request request) => request.Reply(overhearer.Stations
        .Select(station => $"{ClusterTime.Time(loop.UtcNow - (loop.Now - station.LastHeard))} {station.Describe()}")
        .DefaultIfEmpty(request.Sender.Word("No station has been heard")));
}
