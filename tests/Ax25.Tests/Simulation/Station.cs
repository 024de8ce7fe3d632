using System.Runtime.ExceptionServices;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;
using DxNode.Ax25.NetRom;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.Tests.Simulation;

/// <summary>A station with a port on each medium that it joins, and a NET/ROM node if it is given one.</summary>
internal sealed class Station : INetRomHost
{
    private readonly World world;
    private Action? leave;
    private bool hasLeft;
    private bool advanceRequested;
    private TimeSpan? timer;

    public Station(World world, string call, Func<NetRomOptions, NetRomOptions>? netRom = null)
    {
        (this.world, Call) = (world, Address.Parse(call));
        NetRom = netRom is null ? null : new NetRomNode(netRom(new NetRomOptions(Call, call[^3..])), this, world.Now);
    }

    public Address Call { get; }

    public List<Port> Ports { get; } = [];

    public Port Port => Ports[0];

    public NetRomNode? NetRom { get; }

    /// <summary>The user of each link and circuit that has come in.</summary>
    public List<Talker> Callers { get; } = [];

    public List<DataLink> NodeLinks { get; } = [];

    /// <summary>Where a test collects the faults that it has planted. Without it a fault ends the test.</summary>
    public List<(IStreamControl Stream, Exception Fault)>? Faults { get; set; }

    /// <summary>Gives a caller another user than a talker.</summary>
    public Func<IStreamControl, IStreamUser>? Receptionist { get; set; }

    public bool Accepts { get; set; } = true;

    /// <summary>Switched off, it neither sends nor hears.</summary>
    public bool Off { get; set; }

    /// <summary>Makes its TNC drop tagged frames, as Direwolf does.</summary>
    public bool DropsAckMode { get; set; }

    public bool AckModeUnsupported { get; private set; }

    /// <summary>Every frame that was handed to a TNC, and when.</summary>
    public List<(TimeSpan Time, byte[] Bytes)> Handed { get; } = [];

    public Station Join(Medium medium, Func<PortOptions, PortOptions>? adjust = null, NetRomPortOptions? netRom = null)
    {
        var options = new PortOptions(Call) { Timing = medium.Timing, Link = LinkOptions.ForBaud(medium.Timing.Baud) };
        var port = new PortHost(this, medium, adjust?.Invoke(options) ?? options).Port;
        Ports.Add(port);
        NetRom?.AddPort(port, netRom ?? new NetRomPortOptions());
        NetRom?.Announce(port, world.Now);
        RequestAdvance();
        return this;
    }

    public Talker Connect(string remote, bool version22 = true, params string[] path)
    {
        var link = Port.Connect(Address.Parse(remote), [.. path.Select(Address.Parse)], version22);
        var talker = new Talker(link);
        link.Attach(Pid.Text, talker);
        return talker;
    }

    public Talker OpenCircuit(string remote, string user = "G9AAA-7")
    {
        var circuit = NetRom!.Connect(Address.Parse(remote), Address.Parse(user))!;
        var talker = new Talker(circuit);
        circuit.Attach(talker);
        return talker;
    }

    /// <summary>Goes off the air for good, and leaves nothing of itself in the world.</summary>
    public void Leave()
    {
        Off = hasLeft = true;
        leave?.Invoke();
    }

    public void RequestAdvance()
    {
        if (!advanceRequested && !hasLeft)
        {
            advanceRequested = true;
            world.After(TimeSpan.Zero, Advance);
        }
    }

    IStreamUser? INetRomHost.Accept(Circuit circuit) => Answer(circuit);

    void INetRomHost.OnNodeLink(DataLink link) => NodeLinks.Add(link);

    void INetRomHost.OnFault(Circuit circuit, Exception fault) => Note(circuit, fault);

    private void Note(IStreamControl stream, Exception fault)
    {
        if (Faults is null)
        {
            ExceptionDispatchInfo.Throw(fault);
        }

        Faults.Add((stream, fault));
    }

    private IStreamUser? Answer(IStreamControl stream)
    {
        if (!Accepts || Receptionist is not null)
        {
            return Receptionist?.Invoke(stream);
        }

        Callers.Add(new Talker(stream));
        return Callers[^1];
    }

    private void Advance()
    {
        advanceRequested = false;
        NetRom?.Advance(world.Now);
        Ports.ForEach(port => port.Advance(world.Now));
        var next = Ports.Select(port => port.NextDeadline).Append(NetRom?.NextDeadline).Min();
        if (next is { } due && next != timer)
        {
            world.After(due > world.Now ? due - world.Now : TimeSpan.Zero, () =>
            {
                if (timer == due)
                {
                    timer = null;
                    RequestAdvance();
                }
            });
        }

        timer = next;
    }

    private sealed class PortHost : IPortHost
    {
        private readonly Station station;
        private readonly Medium medium;
        private readonly Medium.Radio radio;

        public PortHost(Station station, Medium medium, PortOptions options)
        {
            (this.station, this.medium) = (station, medium);
            Port = new Port(options, this, Now);
            radio = medium.Add(frame => Take(() => Port.Receive(frame, Now)), tag => Take(() => Port.OnTransmitted(tag, Now)));
            station.leave += () => medium.Remove(radio);
        }

        public Port Port { get; }

        private TimeSpan Now => station.world.Now;

        public bool Transmit(ReadOnlyMemory<byte> frame, ushort? tag)
        {
            station.Handed.Add((Now, frame.ToArray()));
            if (!station.Off && !(station.DropsAckMode && tag is not null))
            {
                medium.Send(radio, frame.ToArray(), tag);
            }

            return true;
        }

        public void RequestAdvance() => station.RequestAdvance();

        public bool Accept(DataLink link)
        {
            if (station.NetRom is { } node)
            {
                node.Attach(link);
                return true;
            }

            if (station.Answer(link) is not { } talker)
            {
                return false;
            }

            link.Attach(Pid.Text, talker);
            return true;
        }

        public void OnUnproto(Frame frame, TimeSpan now) => station.NetRom?.OnUnproto(Port, frame, now);

        public void OnAckModeUnsupported() => station.AckModeUnsupported = true;

        public void OnFault(DataLink link, Exception fault) => station.Note(link, fault);

        private void Take(Action input)
        {
            if (!station.Off)
            {
                input();
                RequestAdvance();
            }
        }
    }
}
