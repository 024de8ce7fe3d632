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
    private readonly string nodeTable;
    private readonly WorldClock clock;
    private IModemListener? listener;
    private TimeSpan? wakeAt;

    /// <param name="settings">More keys for its port 2m, and further tables.</param>
    /// <param name="nodeKeys">More keys for its table node.</param>
    public SimulatedNode(
        World world, Air air, string settings = "", string call = "GB7DUT", Machine? machine = null, string nodeKeys = "")
    {
        nodeTable = $"[node]\ncall = \"{call}\"{(nodeKeys.Length > 0 ? "\n" : "")}{nodeKeys}";
        (this.world, this.air, loop) = (world, air, new EventLoop(clock = new WorldClock(world)));
        Tnc = air.Add(frame => Run(() => listener!.OnReceived(0, frame)), _ => { });
        var configuration = Configuration.Load(WriteConfiguration(settings), directory.Path);
        var (workers, log) = (new Workers(loop, loop), new Log(loop, (_, line) => Log.Add(line)));
        machine = (machine ?? new()) with { Modem = _ => this, Bus = loop };
        Daemon = new Daemon(configuration, loop, workers, log, machine);
        Run(() => loop.Spawn(Daemon.StartAsync));
        Parts = (configuration, loop, log);
    }

    /// <summary>For a test that reaches below the daemon.</summary>
    public (Configuration Configuration, EventLoop Loop, Log Log) Parts { get; }

    public Daemon Daemon { get; }

    public ClusterNode Cluster => Daemon.Node;

    public RadioService Radio => Daemon.Radio;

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

    /// <summary>Writes the file that the node starts on, or takes at its next reload.</summary>
    public string WriteConfiguration(string settings) => directory.Write(
        "dxnode.toml",
        $"{nodeTable}\n[[port]]\nname = \"2m\"\nkiss = \"/dev/tnc\"\nair_baud = {air.Timing.Baud}\n{settings}");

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
        // Only the first channel has a radio.
        if (channel == 0)
        {
            air.Send(Tnc, frame.ToArray(), tag);
        }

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
        Daemon.Dispose();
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
