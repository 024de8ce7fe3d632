using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.Link;

/// <summary>
/// AX.25 on one channel. It does no I/O and reads no clock: give it what is heard, then call <see cref="Advance"/>, and call that
/// again at <see cref="NextDeadline"/> or when the host is asked to. Time only moves forward. It is for one thread.
/// </summary>
public sealed class Port
{
    private const int MaxOffers = 16;
    private static readonly TimeSpan OfferLife = TimeSpan.FromMinutes(2);
    private static readonly Address IdDestination = Address.Parse("ID");

    private readonly List<DataLink> links = [];
    private readonly Transmitter transmitter;

    // XID commands that wait for the SABM that follows them.
    private readonly List<(Address Remote, Xid Xid, TimeSpan Heard)> offers = [];
    private TimeSpan? idAt;
    private long framesAtId;
    private double dutyCap = 1;

    public Port(PortOptions options, IPortHost host, TimeSpan now)
    {
        (Options, Host) = (options, host);
        transmitter = new Transmitter(options, host, Counters, links);
        idAt = now + options.IdInterval;
    }

    public PortOptions Options { get; private set; }

    public PortCounters Counters { get; } = new();

    public HeardList Heard { get; } = new();

    public Airtime Airtime => transmitter.Airtime;

    /// <summary>All the channel time that bulk data has taken, with its acknowledgements.</summary>
    public TimeSpan BulkTime => transmitter.BulkTime;

    /// <summary>The part of the time that the transmitter may now be on.</summary>
    public double DutyCycle => transmitter.DutyCycle;

    public IReadOnlyList<DataLink> Links => links;

    /// <summary>When <see cref="Advance"/> next has work, as of its last call. Null if nothing is waited for.</summary>
    public TimeSpan? NextDeadline => links.Aggregate(
        Deadline.Earliest(Deadline.Earliest(idAt, LateDisconnects.NextDeadline), transmitter.NextDeadline),
        (next, link) => Deadline.Earliest(next, link.NextDeadline));

    internal IPortHost Host { get; }

    internal LateDisconnects LateDisconnects { get; } = new();

    /// <summary>UI frames that go within the budget, a short burst at a time.</summary>
    internal Queue<Frame> BulkUnproto => transmitter.BulkUnproto;

    /// <summary>By how much bulk is being thinned because hidden stations collide: 1 if they do not.</summary>
    internal double BulkSlowing => transmitter.BulkSlowing;

    /// <summary>Addresses that the port answers to besides those of its options.</summary>
    internal HashSet<Address> OtherCalls { get; } = [];

    public DataLink? FindLink(Address local, Address remote) => links.Find(link => link.Local == local && link.Remote == remote);

    /// <summary>
    /// Calls a station; attach a user to the result. A link that exists between the two calls is reset. The call is made in
    /// version 2.2 if the port and <paramref name="version22"/> allow it, and falls back to 2.0.
    /// </summary>
    public DataLink Connect(Address remote, IReadOnlyList<Address> path, bool version22 = true) =>
        ConnectAs(Options.Call, remote, path, version22);

    /// <summary>Queues a UI frame from the station's call. False if too many wait already.</summary>
    public bool SendUnproto(Address destination, IReadOnlyList<Address> path, byte pid, ReadOnlyMemory<byte> info)
    {
        Host.RequestAdvance();
        return transmitter.SendUnproto(
            new Frame(destination, Options.Call, FrameKind.UI) { Path = Frame.Through(path), Pid = pid, Info = info });
    }

    /// <summary>Sends a sender's bulk data as text in UI frames from now on, within the port's budget.</summary>
    public void Broadcast(Address destination, IReadOnlyList<Address> path, IRationedSender sender) => transmitter.Add(
        new Broadcast(Options, new Frame(destination, Options.Call, FrameKind.UI) { Path = Frame.Through(path) }, sender));

    /// <summary>Holds the duty cycle under a cap as well as under its option, as on a low battery. A cap of 1 is none.</summary>
    public void CapDutyCycle(double cap, TimeSpan now)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(cap);
        dutyCap = cap;
        transmitter.ChangeDutyCycle(Math.Min(cap, Options.DutyCycle), now);
        Host.RequestAdvance();
    }

    /// <summary>Takes a frame that was heard. The port may keep the memory.</summary>
    public void Receive(ReadOnlyMemory<byte> bytes, TimeSpan now)
    {
        Counters.FramesReceived++;
        Counters.BytesReceived += bytes.Length;
        if (!FrameCodec.TryDecode(bytes, extended: false, out var frame))
        {
            transmitter.OnHeard(bytes.Length, isOurDoing: false, now);
            Counters.Malformed++;
            return;
        }

        // A digipeater in range returns our own frames.
        var isEcho = IsOurs(frame.Source, towards: frame.Destination);
        var isForUs = IsOurs(frame.Destination, towards: frame.Source);
        var isAnswer = isForUs && frame is { IsNumbered: true, Kind: not FrameKind.I };
        transmitter.OnHeard(bytes.Length, isOurDoing: isAnswer || isEcho, now);
        if (isEcho)
        {
            return;
        }

        Heard.Note(frame, now);
        if (!frame.HasArrived)
        {
            Digipeat(frame, bytes.Span);
            return;
        }

        if (frame.Kind == FrameKind.UI)
        {
            Host.OnUnproto(frame, now);
        }

        if (FindLink(frame.Destination, frame.Source) is { } link)
        {
            link.Guard(() => Dispatch(frame, bytes, link, now));
        }
        else if (isForUs)
        {
            Dispatch(frame, bytes, null, now);
        }
    }

    /// <summary>Takes the TNC's report that a tagged frame has gone out.</summary>
    public void OnTransmitted(ushort tag, TimeSpan now) => transmitter.OnTransmitted(tag, now);

    /// <summary>Runs the timers that are due, and hands the TNC whatever may go now.</summary>
    public void Advance(TimeSpan now)
    {
        if (idAt <= now)
        {
            idAt = now + Options.IdInterval;
            Identify();
        }

        foreach (var link in links.ToArray())
        {
            link.Guard(() => link.Advance(now));
        }

        LateDisconnects.TakeDue(now).ForEach(Respond);
        transmitter.Advance(now);
    }

    /// <summary>Goes off the air: one DISC for each link, with no wait for an answer, and a last identification.</summary>
    public void Shutdown(TimeSpan now)
    {
        foreach (var link in links.ToArray())
        {
            Respond(link.NewFrame(FrameKind.DISC));
            link.End(CloseReason.Closed);
        }

        transmitter.Flush(now);
        if (idAt is not null && Counters.FramesSent > framesAtId)
        {
            Identify();
            transmitter.Flush(now);
        }

        idAt = null;
        LateDisconnects.Clear();
        BulkUnproto.Clear();
    }

    /// <summary>Takes new options while it runs. Links that are up keep the terms that they were opened with.</summary>
    internal void Reconfigure(PortOptions options, TimeSpan now)
    {
        idAt = options.IdInterval == Options.IdInterval ? idAt : now + options.IdInterval;
        Options = options;
        transmitter.Reconfigure(options);
        CapDutyCycle(dutyCap, now);
    }

    internal void StopBroadcasts() => transmitter.StopBroadcasts();

    /// <summary>Like <see cref="Connect"/>, from any local call. That call is ours only towards this station.</summary>
    internal DataLink ConnectAs(Address local, Address remote, IReadOnlyList<Address> path, bool version22 = true)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(path.Count, Frame.MaxHops);
        FindLink(local, remote)?.End(CloseReason.Reset);
        var link = new DataLink(this, local, remote, path, new LinkTerms(Options.Link, version22 && Options.Link.Version22));
        Add(link);
        Host.RequestAdvance();
        return link;
    }

    internal void Respond(Frame frame) => transmitter.SendUrgent(FrameCodec.Encode(frame));

    internal void Forget(DataLink link)
    {
        links.Remove(link);
        transmitter.Forget(link);
    }

    private void Add(DataLink link)
    {
        LateDisconnects.Cancel(link.Local, link.Remote);
        links.Add(link);
    }

    private bool IsOurs(Address address, Address towards) =>
        Options.IsOurs(address) || OtherCalls.Contains(address) || FindLink(address, towards) is not null;

    private void Identify()
    {
        framesAtId = Counters.FramesSent + 1;
        transmitter.SendUnproto(
            new Frame(IdDestination, Options.PortCall ?? Options.Call, FrameKind.UI) { Info = Options.IdText });
    }

    private void Digipeat(Frame frame, ReadOnlySpan<byte> bytes)
    {
        var hop = frame.Path.TakeWhile(passed => passed.Repeated).Count();
        if (Options.Digipeat && Options.IsOurs(frame.Path[hop].Address)
            && transmitter.SendUrgent(FrameCodec.MarkRepeated(bytes, hop)))
        {
            Counters.Digipeated++;
        }
    }

    private void Dispatch(Frame frame, ReadOnlyMemory<byte> bytes, DataLink? link, TimeSpan now)
    {
        var isCommand = frame.Role != FrameRole.Response;
        switch (frame.Kind)
        {
            case FrameKind.SABM or FrameKind.SABME when isCommand:
                OnCall(frame, link, now);
                break;
            case FrameKind.TEST when frame.Role == FrameRole.Command:
                Respond(frame.Reply(FrameKind.TEST, frame.Info.Length <= LinkOptions.MaxPaclen ? frame.Info : default));
                break;
            case FrameKind.XID when frame.Role == FrameRole.Command && (link is not null || Options.Link.Version22):
                OnXid(frame, link, now);
                break;
            case FrameKind.XID when link is not null:
                link.Negotiate(Xid.Decode(frame.Info.Span));
                break;
            case var _ when link is not null:
                if (FrameCodec.TryDecode(bytes, link.Extended, out var exact))
                {
                    transmitter.OnReceived(link, exact, now);
                    link.Receive(exact, now);
                }

                break;

            // Without its link an S or I frame's modulo is unknown, and with it the place of P. DM with F suits either.
            case var _ when frame.IsNumbered ? isCommand : frame.Kind == FrameKind.DISC || IsUnnumberedPoll(frame):
                Respond(frame.Reply(FrameKind.DM) with { PollFinal = frame.PollFinal || frame.IsNumbered });
                break;
        }

        static bool IsUnnumberedPoll(Frame frame) =>
            frame.IsPoll && frame.Kind is not (FrameKind.DM or FrameKind.UA or FrameKind.FRMR);
    }

    private void OnCall(Frame call, DataLink? link, TimeSpan now)
    {
        var extended = call.Kind == FrameKind.SABME;

        // When two calls cross, the one in version 2.0 wins.
        if (extended && (!Options.Link.Version22 || link is { State: LinkState.Connecting, Extended: false }))
        {
            Respond(call.Reply(FrameKind.DM));
            return;
        }

        if (link is { IsOpening: true })
        {
            link.Answer(call, now);
            return;
        }

        // The station has started afresh, so what was going on is over, and it is greeted anew.
        link?.End(CloseReason.Reset);
        var offer = offers.Find(entry => entry.Remote == call.Source && now - entry.Heard < OfferLife).Xid;
        offers.RemoveAll(entry => entry.Remote == call.Source);
        link = new DataLink(this, call.Destination, call.Source, call.ReturnPath, new LinkTerms(Options.Link, extended, offer))
        {
            Incoming = true,
            OpenedAsBpqNode = offer is { Reversed: true },
        };
        if (links.Count < Options.MaxLinks && link.Guard(() => Host.Accept(link)))
        {
            Add(link);
            link.Guard(() => link.Answer(call, now));
        }
        else
        {
            Respond(call.Reply(FrameKind.DM));
        }
    }

    private void OnXid(Frame command, DataLink? link, TimeSpan now)
    {
        var xid = Xid.Decode(command.Info.Span);
        link?.Negotiate(xid);

        // Only a modulo 128 link is followed by XID. On any other it comes from a station that has restarted and will call next.
        if (link is not { Extended: true })
        {
            offers.RemoveAll(entry => entry.Remote == command.Source);
            offers.RemoveRange(0, offers.Count == MaxOffers ? 1 : 0);
            offers.Add((command.Source, xid, now));
        }

        var terms = link?.Terms ?? new LinkTerms(Options.Link, xid.Extended ?? false, xid);
        Respond(command.Reply(FrameKind.XID, terms.ToXid(FrameRole.Response)));
    }
}
