using System.Text;
using DxNode.Appliance.Radio;
using DxNode.Appliance.Radio.Modems;
using DxNode.Ax25.Tests.Simulation;
using DxNode.Engine;
using DxNode.Engine.Bands;
using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots;
using DxNode.Engine.Text;
using Air = DxNode.Ax25.Tests.Simulation.Medium;
using Medium = DxNode.Engine.Connections.Medium;

namespace DxNode.Appliance.Tests.Radio.Simulation;

/// <summary>A whole node behind a model TNC, on a channel where frames take their time, collide and get lost.</summary>
internal sealed class SimulatedNode : IModem, ITransport, IDisposable
{
    private readonly ScratchDirectory directory = new();
    private readonly World world;
    private readonly Air air;
    private readonly EventLoop loop;
    private readonly WorldClock clock;
    private IModemListener? listener;
    private TimeSpan? wakeAt;

    /// <param name="settings">More keys for its port 2m, and further tables.</param>
    public SimulatedNode(World world, Air air, string settings = "", string call = "GB7DUT")
    {
        (this.world, this.air, loop) = (world, air, new EventLoop(clock = new WorldClock(world)));
        Tnc = air.Add(frame => Run(() => listener!.OnReceived(0, frame)), _ => { });
        var text = $"[node]\ncall = \"{call}\"\n[[port]]\nname = \"2m\"\nkiss = \"/dev/tnc\"\n"
            + $"air_baud = {air.Timing.Baud}\n{settings}";
        var configuration = Configuration.Parse(TextFile.Read(directory.Write("dxnode.toml", text)), directory.Path);
        var (workers, log) = (new Workers(loop, loop), new Log(loop, (_, line) => Log.Add(line)));
        Cluster = new ClusterNode(configuration.Node, loop, workers, log);
        Radio = new RadioService(configuration.Radio, Cluster, loop, workers, log, () => this);
        Run(Radio.Start);
        Parts = (configuration, loop, log);
    }

    /// <summary>For a test that adds a service of its own.</summary>
    public (Configuration Configuration, EventLoop Loop, Log Log) Parts { get; }

    public ClusterNode Cluster { get; }

    public RadioService Radio { get; }

    public Air.Radio Tnc { get; }

    public List<string> Log { get; } = [];

    /// <summary>Runs a job on the node's loop, and all that follows from it at once.</summary>
    public void Run(Action job)
    {
        loop.Post(job);
        loop.RunUntilIdle();
        if (loop.NextDeadline is { } next && !(wakeAt <= next))
        {
            wakeAt = next;
            world.After(next - loop.Now, () => Run(() => wakeAt = wakeAt == next ? null : wakeAt));
        }
    }

    /// <summary>Sets the date as NTP would. The node is not told.</summary>
    public void StepClock(TimeSpan step) => clock.Offset += step;

    public string WriteFile(string name, string text) => directory.Write(name, text);

    /// <summary>Offers a spot as a link would.</summary>
    public void Spot(string dx, string comment, int kilohertz = 14025) => Run(() => Cluster.Spots.Offer(new Spot(
        new Frequency(kilohertz * 1000L),
        Cluster.Atlas.Place(dx),
        Cluster.Atlas.Place("W6XYZ"),
        ClusterTime.StartOfMinute(loop.UtcNow),
        comment,
        "GB7FED")));

    /// <summary>Runs a command as the sysop and returns the reply.</summary>
    public string Sysop(string command)
    {
        var console = Cluster.Accept(new Peer(Medium.Batch, "console") { Call = "G0SYS" }, this);
        Run(() => console.Receive(Encoding.UTF8.GetBytes(command + "\n")));
        var reply = "";
        while (console.Outbox.TryTake(out var item))
        {
            reply += Encoding.UTF8.GetString(item.Text) + "\n";
        }

        Run(() => console.Close("done"));
        return reply;
    }

    bool IModem.Send(int channel, ReadOnlyMemory<byte> frame, ushort? tag)
    {
        air.Send(Tnc, frame.ToArray(), tag);
        return true;
    }

    Task IModem.RunAsync(IModemListener listener, CancellationToken stop)
    {
        (this.listener = listener).OnOpened();
        return Task.CompletedTask;
    }

    void ITransport.Wake()
    {
    }

    public void Dispose()
    {
        Radio.Dispose();
        Cluster.Dispose();
        directory.Dispose();
    }

    private sealed class WorldClock(World world) : TimeProvider
    {
        public TimeSpan Offset { get; set; }

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => world.Now.Ticks;

        public override DateTimeOffset GetUtcNow() =>
            new DateTimeOffset(2026, 3, 14, 12, 0, 0, TimeSpan.Zero) + world.Now + Offset;
    }
}
