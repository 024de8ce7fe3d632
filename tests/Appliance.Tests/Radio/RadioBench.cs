using System.Text;
using DxNode.Appliance.Radio;
using DxNode.Appliance.Radio.Modems;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Monitoring;
using DxNode.Engine;
using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using Microsoft.Extensions.Time.Testing;

namespace DxNode.Appliance.Tests.Radio;

/// <summary>Whole nodes on a fake clock, whose ports all share one channel that loses nothing.</summary>
internal sealed class RadioBench : IDisposable
{
    private readonly FakeTimeProvider time = new(new DateTimeOffset(2026, 3, 14, 12, 0, 0, TimeSpan.Zero));
    private readonly List<BenchNode> nodes = [];

    public RadioBench() => Loop = new EventLoop(time);

    public EventLoop Loop { get; }

    /// <summary>Every frame that a node has sent.</summary>
    public List<byte[]> Sent { get; } = [];

    /// <summary>The same as the monitor words them, one a line.</summary>
    public string Traffic => string.Join('\n', Sent.Select(frame => FrameText.Describe(frame)));

    /// <param name="settings">More keys for its port 2m, and further tables.</param>
    public BenchNode AddNode(string settings = "", string call = "GB7DUT", Action<string>? prepare = null)
    {
        nodes.Add(new BenchNode(this, call, settings, prepare));
        Run(1);
        return nodes[^1];
    }

    /// <summary>Has every node hear a frame from a station that the test plays.</summary>
    public void Hear(string source, FrameKind kind, Func<Frame, Frame>? adjust = null)
    {
        var frame = new Frame(Address.Parse("GB7DUT"), Address.Parse(source), kind) { PollFinal = kind != FrameKind.UI };
        nodes.ForEach(node => node.Hear(FrameCodec.Encode(adjust?.Invoke(frame) ?? frame)));
        Run(0);
    }

    public void Run(double seconds)
    {
        var end = Loop.Now + TimeSpan.FromSeconds(seconds);
        for (Loop.RunUntilIdle(); Loop.Now < end; Loop.RunUntilIdle())
        {
            time.Advance((Loop.NextDeadline is { } next && next < end ? next : end) - Loop.Now);
        }
    }

    /// <summary>Runs asynchronous work on the loop, and lets time pass for it.</summary>
    public TTask Run<TTask>(Func<TTask> start, double seconds)
        where TTask : Task
    {
        TTask? task = null;
        Loop.Post(() => task = start());
        Run(seconds);
        Assert.IsTrue(task is { IsCompleted: true }, $"It has not ended after {seconds} s.");
        return task;
    }

    public void Dispose() => nodes.ForEach(node => node.Dispose());

    internal sealed class BenchNode : IModem, IDisposable
    {
        private readonly RadioBench bench;
        private readonly ScratchDirectory directory = new();
        private readonly Daemon daemon;
        private IModemListener? listener;

        public BenchNode(RadioBench bench, string call, string settings, Action<string>? prepare)
        {
            this.bench = bench;
            prepare?.Invoke(directory.Path);
            var text = $"[node]\ncall = \"{call}\"\n[[port]]\nname = \"2m\"\nkiss = \"/dev/tnc\"\n{settings}";
            var configuration = Configuration.Parse(TextFile.Read(directory.Write("dxnode.toml", text)), directory.Path);
            var (workers, log) = (new Workers(bench.Loop, bench.Loop), new Log(bench.Loop, (_, line) => Log += line + "\n"));
            daemon = new Daemon(configuration, bench.Loop, workers, log, new Machine { Modem = _ => this });
            bench.Loop.Spawn(daemon.StartAsync);
        }

        public ClusterNode Cluster => daemon.Node;

        public RadioService Radio => daemon.Radio;

        public string Log { get; private set; } = "";

        public bool Unplugged
        {
            get;
            set
            {
                field = value;
                Action report = value ? () => listener!.OnLost("The device has gone") : listener!.OnOpened;
                report();
                bench.Run(0);
            }
        }

        public string File(string name) => directory.File(name);

        public Terminal LogIn(string call = "G0SYS", Medium medium = Medium.Console)
        {
            var terminal = new Terminal(bench);
            terminal.Connection = Cluster.Accept(new Peer(medium, "test") { Call = call }, terminal);
            terminal.Read(0);
            return terminal;
        }

        public void Hear(ReadOnlyMemory<byte> frame, int channel = 0)
        {
            if (!Unplugged)
            {
                listener?.OnReceived(channel, frame);
            }
        }

        public bool Send(int channel, ReadOnlyMemory<byte> frame, ushort? tag)
        {
            if (!Unplugged)
            {
                bench.Sent.Add(frame.ToArray());
                bench.nodes.FindAll(node => node != this).ForEach(node => node.Hear(frame));
            }

            return !Unplugged;
        }

        public Task RunAsync(IModemListener listener, CancellationToken stop)
        {
            (this.listener = listener).OnOpened();
            return Task.CompletedTask;
        }

        public void Dispose()
        {
            daemon.Dispose();
            directory.Dispose();
        }
    }

    /// <summary>A session on a node that does not come by radio.</summary>
    internal sealed class Terminal(RadioBench bench) : ITransport
    {
        public Connection Connection { get; set; } = null!;

        public string Type(string line, double seconds = 0)
        {
            bench.Loop.Post(() => Connection.Receive(Encoding.UTF8.GetBytes(line + "\n")));
            return Read(seconds);
        }

        /// <summary>Lets time pass and returns the lines that have come.</summary>
        public string Read(double seconds)
        {
            bench.Run(seconds);
            var text = "";
            while (Connection.Outbox.TryTake(out var item))
            {
                text += Encoding.UTF8.GetString(item.Text) + "\n";
            }

            return text;
        }

        public void Wake()
        {
        }
    }
}
