using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.NetRom;

/// <summary>One end of a transport connection between two nodes.</summary>
public sealed class Circuit : IStreamControl, IConfined
{
    private readonly NetRomOptions options;
    private readonly PacketRouter router;
    private readonly INetRomHost host;
    private readonly CircuitSender sender = new();
    private readonly CircuitReceiver receiver = new();
    private IStreamUser? user;
    private TimeSpan? expires;
    private bool calledAsBpq;
    private bool closing;
    private int busyWaits;
    private CloseReason reason = CloseReason.Closed;

    internal Circuit(NetRomOptions options, PacketRouter router, INetRomHost host, CircuitId id, Address remote, Address user)
    {
        (this.options, this.router, this.host) = (options, router, host);
        (Id, Remote, User, LastOrigin, Window) = (id, remote, user, remote, options.Window);
    }

    /// <summary>The node at the other end.</summary>
    public Address Remote { get; }

    /// <summary>The station that made the call.</summary>
    public Address User { get; }

    public bool Incoming { get; private set; }

    public LinkState State { get; private set; }

    public int Window { get; private set; }

    /// <summary>How often the packet that now waits for an answer has been repeated.</summary>
    public int Retries { get; private set; }

    public int Unacknowledged => sender.InFlight;

    /// <summary>Whether the other end has told us to wait.</summary>
    public bool Choked => sender.Choked;

    internal CircuitId Id { get; }

    internal CircuitId? RemoteId { get; private set; }

    /// <summary>The packets of a BPQ application come from its own call at first, and later from that of its host node.</summary>
    internal Address LastOrigin { get; private set; }

    internal TimeSpan? NextDeadline => Deadline.Earliest(expires, State == LinkState.Connected ? receiver.AckAt : null);

    /// <summary>The rationed data that its user holds. It stays there until the first hop has a turn for it.</summary>
    internal Urgency Rationed => State == LinkState.Connected && user is IRationedSender bulk
        ? this.Guard(() => bulk.Waiting) & Urgency.Rationed
        : Urgency.None;

    /// <summary>How many packets of that may go now.</summary>
    internal int BulkRoom => Rationed == Urgency.None ? 0 : sender.BulkRoom(Window, router.LeavesByWire(Remote));

    /// <summary>Orders the circuits that share a first hop.</summary>
    internal long LastBulkTurn { get; set; }

    /// <summary>
    /// The held-acknowledgement quirk: LinBPQ acknowledges 10 s after the last packet (L4DELAY), but a repeat within a second. So
    /// an empty repeat follows a burst that leaves no room for another. By wire a whole window arrives at once, and needs none.
    /// </summary>
    private bool HoldsAcknowledgements => (calledAsBpq || router.IsBpqNeighbour(LastOrigin)) && router.LeavesByAir(Remote);

    /// <summary>Gives an outgoing circuit its user.</summary>
    public void Attach(IStreamUser user) => this.user = user;

    public void Wake() => host.RequestAdvance();

    public void Close()
    {
        closing = true;
        Wake();
    }

    public void Abort()
    {
        // A call that has not been answered yet is cleared when its answer says how to address it.
        closing = true;
        if (State == LinkState.Connected)
        {
            Release(CloseReason.Closed);
        }

        Wake();
    }

    int IStreamControl.DropUnsent(IStreamUser user) => user == this.user ? sender.DropUnsent() : 0;

    /// <summary>Takes an incoming call, if the host has a user for it.</summary>
    internal bool Accept(CircuitId remoteId, ConnectRequest request, TimeSpan now)
    {
        (Incoming, RemoteId, Window, calledAsBpq) = (true, remoteId, Math.Clamp(request.Window, 1, Window), request.HasBpqTail);
        if ((user = this.Guard(() => host.Accept(this))) is null)
        {
            return false;
        }

        State = LinkState.Connected;
        this.Guard(() =>
        {
            Confirm(now);
            user.OnConnected();
        });
        return true;
    }

    /// <summary>Acknowledges the connect request, which may be a repeat. A caller drops what overtakes this.</summary>
    internal void Confirm(TimeSpan now)
    {
        var ack =
            NewPacket(Opcode.ConnectAck) with { SendNumber = Id.Index, ReceiveNumber = Id.Id, Data = new[] { (byte)Window } };
        router.Send(ack, now);
        sender.ResendAll();
    }

    internal void Receive(Packet packet, TimeSpan now)
    {
        LastOrigin = packet.Origin;
        switch (State, packet.Opcode)
        {
            case (LinkState.Connecting, Opcode.ConnectAck) when packet.Signals.HasFlag(Signals.Choke):
                End(CloseReason.Refused);
                break;
            case (LinkState.Connecting, Opcode.ConnectAck):
                Window = packet.Data.IsEmpty ? Window : Math.Clamp(packet.Data.Span[0], 1, Window);
                (State, RemoteId, Retries, expires) = (LinkState.Connected, packet.SenderCircuit, 0, null);
                user?.OnConnected();
                break;
            case (LinkState.Connected or LinkState.Disconnecting, Opcode.DisconnectRequest):
                router.Send(NewPacket(Opcode.DisconnectAck), now);
                End(State == LinkState.Connected ? CloseReason.ClosedByPeer : reason);
                break;
            case (LinkState.Disconnecting, Opcode.DisconnectAck):
                End(reason);
                break;
            case (LinkState.Connected, Opcode.Info or Opcode.InfoAck):
                OnInformation(packet, now);
                break;
        }
    }

    internal void Advance(TimeSpan now)
    {
        if (expires <= now)
        {
            OnTimeout(now);
        }

        if (State == LinkState.Connected && this.user is { } user)
        {
            Transfer(user, now);

            // With no link to give it a turn, one packet goes unasked, and that opens the link.
            if (BulkRoom > 0 && router.CarrierTo(Remote) is null)
            {
                SendBulk(1, now);
            }
        }

        if (State is LinkState.Connecting or LinkState.Disconnecting && expires is null)
        {
            expires = now + options.Timeout;
            router.Send(State == LinkState.Connecting ? NewRequest() : NewPacket(Opcode.DisconnectRequest), now);
        }
    }

    internal void SendBulk(int packets, TimeSpan now)
    {
        if (user is IRationedSender bulk)
        {
            sender.FillWithBulk(bulk, packets, router.DataSize(Remote), now);
            Transfer(user, now);
        }
    }

    /// <summary>Ends the circuit with one disconnect request, whose answer is not waited for.</summary>
    internal void Drop(CloseReason reason, TimeSpan now)
    {
        if (State == LinkState.Connected)
        {
            router.Send(NewPacket(Opcode.DisconnectRequest), now);
        }

        End(reason);
    }

    internal void End(CloseReason reason)
    {
        (State, expires) = (LinkState.Disconnected, null);
        Dismiss(reason);
    }

    void IConfined.Fail(Exception fault)
    {
        if (State == LinkState.Connected)
        {
            Release(CloseReason.Fault);
            Dismiss(CloseReason.Fault);
        }
        else
        {
            // The other end cannot be addressed yet, or the release itself has failed.
            End(CloseReason.Fault);
        }

        Wake();
        host.OnFault(this, fault);
    }

    private void Dismiss(CloseReason reason)
    {
        (var leaving, user) = (user, null);
        try
        {
            leaving?.OnClosed(reason);
        }
        catch (Exception fault)
        {
            host.OnFault(this, fault);
        }
    }

    private void OnInformation(Packet packet, TimeSpan now)
    {
        var arrived = sender.Acknowledge(packet.ReceiveNumber, packet.Signals.HasFlag(Signals.Nak), now);
        var progress = arrived > 0;
        var choked = packet.Signals.HasFlag(Signals.Choke);
        if (progress || choked || sender.Choked)
        {
            sender.SetChoked(choked, now);
            (Retries, expires) = (0, null);
            busyWaits = progress ? 0 : busyWaits;
        }

        if (progress)
        {
            this.user?.OnAcknowledged(arrived);
        }

        if (packet.Opcode == Opcode.Info && this.user is { } user)
        {
            if ((byte)(packet.SendNumber + 1) == receiver.Expected)
            {
                router.OnRepeat(packet, Remote, now);
            }

            receiver.Accept(packet, user, now + options.AckDelay);
        }
    }

    private void Transfer(IStreamUser user, TimeSpan now)
    {
        var size = router.DataSize(Remote);
        var due = sender.TakeDue(user, Window, size, now);
        var finished = closing && sender.IsEmpty && !sender.Fill(user, size, now);
        foreach (var (number, data, more) in due)
        {
            var signals = receiver.Report(!user.CanReceive, inData: true) | (more ? Signals.More : Signals.None);
            router.Send(Numbered(Opcode.Info, signals) with { SendNumber = number, Data = data }, now);
        }

        if (due.Count > 0 && HoldsAcknowledgements && (closing || sender.BulkRoom(Window, leavesByWire: false) < due.Count))
        {
            // A number that it has acknowledged is surely a repeat. A later one could take the place of a packet that was lost.
            var signals = receiver.Report(!user.CanReceive, inData: true);
            router.Send(Numbered(Opcode.Info, signals) with { SendNumber = sender.LastAcknowledged }, now);
        }

        if (receiver.MustReport(!user.CanReceive, Window, now) || (finished && receiver.AckAt is not null))
        {
            router.Send(Numbered(Opcode.InfoAck, receiver.Report(!user.CanReceive, inData: false)), now);
        }

        if (finished)
        {
            Release(CloseReason.Closed);
        }
        else if (State == LinkState.Connected)
        {
            expires ??= Choked ? now + options.BusyWait : sender.InFlight > 0 ? now + options.Timeout : null;
        }
    }

    private void OnTimeout(TimeSpan now)
    {
        expires = null;
        sender.ResendAll();
        if (State == LinkState.Connected && Choked)
        {
            // The release may have been lost.
            sender.SetChoked(false, now);
            if (closing && ++busyWaits > options.Retries)
            {
                Release(CloseReason.Stalled);
            }
        }
        else if (Retries++ >= options.Retries)
        {
            Drop(State == LinkState.Disconnecting ? reason : CloseReason.NoAnswer, now);
        }
        else if (State != LinkState.Disconnecting)
        {
            router.Doubt(Remote, now);
        }
    }

    private void Release(CloseReason reason) =>
        (State, this.reason, Retries, expires) = (LinkState.Disconnecting, reason, 0, null);

    private Packet NewPacket(Opcode opcode) =>
        new(options.Call, Remote, options.TimeToLive, opcode) { Circuit = RemoteId ?? Id };

    private Packet NewRequest() =>
        NewPacket(Opcode.ConnectRequest) with { Data = new ConnectRequest(Window, User, options.Call).Encode() };

    private Packet Numbered(Opcode opcode, Signals signals) =>
        NewPacket(opcode) with { ReceiveNumber = receiver.Expected, Signals = signals };
}
