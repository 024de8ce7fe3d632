using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.Link;

/// <summary>One AX.25 connection: its set-up and release. <see cref="Transfer"/> carries the data in between.</summary>
public sealed class DataLink : IStreamControl, IContender, IConfined
{
    // Some version 2.0 TNCs ignore SABME, and some version 2.2 stations ignore XID.
    private const int TriesOfVersion22 = 3;

    private static readonly TimeSpan CloseLimit = TimeSpan.FromMinutes(10);

    private readonly LinkUsers users = new();
    private readonly AnswerTimer timer = new();
    private Transfer? transfer;
    private int xidsLeft;
    private bool fellBack;
    private bool wasEstablished;
    private bool closing;
    private TimeSpan? closingSince;
    private CloseReason reason = CloseReason.Closed;

    internal DataLink(Port port, Address local, Address remote, IReadOnlyList<Address> path, LinkTerms terms)
    {
        (Port, Local, Remote, Path, Terms) = (port, local, remote, path, terms);
        Sizer = port.Options.Timing.Baud == 0 ? null : new FrameSizer();
    }

    public Port Port { get; }

    public Address Local { get; }

    public Address Remote { get; }

    /// <summary>The digipeaters on the way to the other station.</summary>
    public IReadOnlyList<Address> Path { get; private set; }

    public LinkState State { get; private set; }

    public bool Incoming { get; internal init; }

    /// <summary>Whether the call came after an XID in LinBPQ's byte order, as it does when LinBPQ takes us for a node.</summary>
    public bool OpenedAsBpqNode { get; internal init; }

    /// <summary>Whether it runs modulo 128.</summary>
    public bool Extended => Terms.Extended;

    /// <summary>The smoothed time from the end of our transmission to its answer, once one has been measured.</summary>
    public TimeSpan? RoundTrip => timer.RoundTrip;

    /// <summary>How often the command that now waits for an answer has been repeated.</summary>
    public int Retries => Math.Max(0, timer.Tries - 1);

    public int Unacknowledged => transfer?.Unacknowledged ?? 0;

    public bool PeerBusy => transfer?.PeerBusy ?? false;

    /// <summary>I frames sent, repeats included.</summary>
    public long FramesSent { get; private set; }

    public long FramesResent { get; private set; }

    AirtimeUse IContender.AirtimeUse { get; } = new();

    Urgency IContender.Waiting => timer.Waiting ? Urgency.None
        : transfer is null ? Urgency.Control
        : this.Guard(() => transfer.Waiting) | (closing || xidsLeft == TriesOfVersion22 ? Urgency.Reply : Urgency.None);

    int IContender.Shares => this.Guard(() => users.Shares);

    bool IContender.OwesBulk => transfer is { OwesBulk: true };

    internal LinkTerms Terms { get; private set; }

    /// <summary>Whether it has been told to close, and is still delivering.</summary>
    internal bool IsClosing => closing && State == LinkState.Connected;

    /// <summary>What ended it, for a host that reports faults later.</summary>
    internal Exception? Fault { get; set; }

    /// <summary>Whether the peer is known to be BPQ, by its XID on this link or an earlier one.</summary>
    internal bool PeerIsBpq
    {
        get => field || OpenedAsBpqNode;
        set;
    }

    /// <summary>Null on a wire.</summary>
    internal FrameSizer? Sizer { get; }

    /// <summary>The most text in a new frame, which is less than the terms allow while frames are being lost.</summary>
    internal int Paclen => Sizer?.Paclen(Terms.Paclen) ?? Terms.Paclen;

    internal bool IsNoisy => Sizer?.IsAtRisk(Paclen) == true;

    internal bool AwaitsAnswer => timer.Waiting;

    /// <summary>Whether a SABM now would only mean that the peer has not had our UA, or called as we did.</summary>
    internal bool IsOpening => State == LinkState.Connecting || transfer is { PeerIsUp: false };

    internal TimeSpan? NextDeadline => Deadline.Earliest(Deadline.Earliest(timer.Expires, transfer?.NextDeadline), GiveUpAt);

    // On a noisy link a run of lost polls is no sign yet that the station has gone.
    private int MostTries => IsNoisy && State == LinkState.Connected ? 2 * Terms.Retries : Terms.Retries;

    private TimeSpan? GiveUpAt => transfer is null || closingSince is not { } since
        ? null
        : (since > transfer.LastProgress ? since : transfer.LastProgress) + CloseLimit;

    /// <summary>Has a user send and receive the frames of one protocol.</summary>
    public void Attach(byte pid, IStreamUser user)
    {
        users.Attach(pid, user);
        if (State == LinkState.Connected)
        {
            user.OnConnected();
            Wake();
        }
    }

    /// <summary>Takes a user off without telling it or the peer.</summary>
    public void Detach(byte pid) => users.Detach(pid);

    public IStreamUser? UserOf(byte pid) => users.Find(pid);

    public void Wake() => Port.Host.RequestAdvance();

    public void Close()
    {
        closing = true;
        Wake();
    }

    public void Abort()
    {
        if (State is LinkState.Connecting or LinkState.Connected)
        {
            Release(CloseReason.Closed);
            Wake();
        }
    }

    int IStreamControl.DropUnsent(IStreamUser user) => transfer?.DropUnsent(user) ?? 0;

    /// <summary>Answers a SABM or SABME, which may be a repeat.</summary>
    internal void Answer(Frame call, TimeSpan now)
    {
        Port.Respond(call.Reply(FrameKind.UA));
        Path = call.ReturnPath;
        Terms = Terms with { Extended = call.Kind == FrameKind.SABME };
        timer.Reset();
        if (transfer is null)
        {
            Establish(now);
        }
        else
        {
            transfer.StartOver();
        }
    }

    internal void Negotiate(Xid peer) => (Terms, xidsLeft) = (Terms with { Peer = peer }, 0);

    internal void Receive(Frame frame, TimeSpan now)
    {
        switch (State, frame.Kind)
        {
            case (LinkState.Connecting, FrameKind.UA):
                timer.Answered(now);
                xidsLeft = Extended ? TriesOfVersion22 : 0;
                Establish(now);
                break;

            // The standard falls back on FRMR alone, but a KPC-3+ answers SABME with DM.
            case (LinkState.Connecting, FrameKind.DM or FrameKind.FRMR) when Extended:
                FallBack();
                break;
            case (LinkState.Connecting, FrameKind.DM) when frame.PollFinal && timer.Tries > 0:
                End(CloseReason.Refused);
                break;
            case (LinkState.Connecting, FrameKind.DISC):
                Port.Respond(frame.Reply(FrameKind.DM));
                break;
            case (LinkState.Connected or LinkState.Disconnecting, FrameKind.DISC):
                Port.Respond(frame.Reply(FrameKind.UA));
                End(State == LinkState.Connected ? CloseReason.ClosedByPeer : reason);
                break;
            case (LinkState.Connected, FrameKind.DM):
                End(CloseReason.Reset);
                break;
            case (LinkState.Connected, FrameKind.FRMR):
                OnFrameReject(frame.Info.Span);
                break;
            case (LinkState.Connected, FrameKind.UI) when frame.IsPoll:
                transfer!.OnPolled();
                break;
            case (LinkState.Connected, _) when frame.IsNumbered && !IsLeftFromSabme(frame):
                transfer!.Receive(frame, now);
                if (transfer is { IsOutOfStep: true })
                {
                    Reestablish();
                }

                break;
            case (LinkState.Connected, _) when !Enum.IsDefined(frame.Kind) && frame.Role == FrameRole.Command:
                // The control byte, no state, and bit W: not implemented (version 2.0, section 2.3.4.3.3).
                byte[] report = [(byte)((int)frame.Kind | (frame.PollFinal ? 0x10 : 0)), 0, 1];
                Port.Respond(frame.Reply(FrameKind.FRMR, report));
                break;
            case (LinkState.Disconnecting, FrameKind.UA or FrameKind.DM) when timer.Tries > 0:
                End(reason);
                break;
            case (LinkState.Disconnecting, _) when frame.IsPoll:
                Port.Respond(frame.Reply(FrameKind.DM));
                break;
        }
    }

    internal void Advance(TimeSpan now)
    {
        closingSince ??= closing ? now : null;
        if (timer.Expires <= now)
        {
            OnTimeout(now);
        }

        if (transfer?.IsStuck(now) == true || GiveUpAt <= now)
        {
            Release(PeerBusy ? CloseReason.Stalled : CloseReason.NoAnswer);
        }

        transfer?.Advance(now);
    }

    internal List<Frame> TakeResponses() => this.Guard(() => transfer?.TakeResponses()) ?? [];

    List<Frame> IContender.TakeBurst(bool rationed) => this.Guard(() => TakeBurst(rationed)) ?? [];

    void IConfined.Fail(Exception fault)
    {
        if (State is LinkState.Connecting or LinkState.Connected)
        {
            Release(CloseReason.Fault);
            Dismiss(CloseReason.Fault);
            Wake();
        }
        else
        {
            // The release itself has failed, and is not tried again.
            End(CloseReason.Fault);
        }

        Port.Host.OnFault(this, fault);
    }

    internal void OnBurstHandedOver(TimeSpan earliestEnd) => timer.ExpectNoSoonerThan(earliestEnd);

    internal void OnBurstSent(TimeSpan now, TimeSpan repeats) => timer.Start(now, Terms.T1, Path.Count, repeats, IsNoisy);

    internal void OnChannelBusy(TimeSpan busy, TimeSpan now) => timer.Extend(busy, now);

    internal void Count(int sent, int resent)
    {
        FramesSent += sent;
        FramesResent += resent;
        Port.Counters.Resent += resent;
    }

    /// <summary>A command with P set.</summary>
    internal Frame NewFrame(FrameKind kind) =>
        new(Remote, Local, kind) { Path = Frame.Through(Path), PollFinal = true, Extended = Extended };

    /// <summary>Ends the link without a word to the peer.</summary>
    internal void End(CloseReason reason)
    {
        Enter(LinkState.Disconnected);
        Port.Forget(this);
        Dismiss(reason);
    }

    /// <summary>The commands for this link's turn. If there are any, the last one asks for an answer.</summary>
    private List<Frame> TakeBurst(bool rationed)
    {
        if (timer.Waiting || State == LinkState.Disconnected)
        {
            return [];
        }

        var transfer = this.transfer;
        var burst = transfer?.TakeBurst(closing, rationed) ?? [];
        if (burst.Count == 0 && closing && transfer is { Unacknowledged: 0 })
        {
            burst = transfer.TakeResponses(flush: true);
            Release(CloseReason.Closed);
        }

        if (State != LinkState.Connected)
        {
            burst.Add(NewFrame(State == LinkState.Disconnecting ? FrameKind.DISC : Extended ? FrameKind.SABME : FrameKind.SABM));
        }
        else if (xidsLeft == TriesOfVersion22 && burst.Count == 0)
        {
            // The link works without an answer to XID, so none is waited for; it is repeated beside later bursts.
            xidsLeft--;
            Port.Respond(NewXid());
            Wake();
        }
        else if (xidsLeft > 0 && burst.Count > 0)
        {
            xidsLeft--;
            burst.Insert(0, NewXid());
        }

        if (burst.Count > 0)
        {
            timer.Arm();
        }

        return burst;
    }

    /// <summary>
    /// A slow peer may accept our SABME after we have fallen back, and send at modulo 128 until our SABM reaches it. Read at
    /// modulo 8, the second control byte of those frames shows up as a PID of 0 or 1, or as a body.
    /// </summary>
    private bool IsLeftFromSabme(Frame frame) =>
        fellBack && (frame.Kind == FrameKind.I ? frame.Pid <= 1 : frame.Kind != FrameKind.SREJ && !frame.Info.IsEmpty);

    private Frame NewXid() => NewFrame(FrameKind.XID) with { Info = Terms.ToXid(FrameRole.Command) };

    private void Enter(LinkState state)
    {
        (State, transfer) = (state, null);
        timer.Reset();
    }

    private void Establish(TimeSpan now)
    {
        Enter(LinkState.Connected);
        (transfer, wasEstablished) = (new Transfer(this, users, timer, now), true);
        users.OnConnected();
    }

    private void Release(CloseReason reason)
    {
        this.reason = reason;
        Enter(LinkState.Disconnecting);
    }

    // Each user must learn of the end, even if another fails to take it.
    private void Dismiss(CloseReason reason)
    {
        foreach (var user in users.DetachAll())
        {
            try
            {
                user.OnClosed(reason);
            }
            catch (Exception fault)
            {
                Port.Host.OnFault(this, fault);
            }
        }
    }

    private void FallBack()
    {
        (Terms, fellBack) = (new LinkTerms(Terms.Options, Extended: false), true);
        timer.Reset();
    }

    private void OnFrameReject(ReadOnlySpan<byte> report)
    {
        if (report is [var control, ..] && (control & ~0x10) == (int)FrameKind.XID)
        {
            xidsLeft = 0;
        }
        else
        {
            Reestablish();
        }
    }

    /// <summary>
    /// Resets the link (section 6.5). Data may be lost across a reset, so the users are told and leave. A station that called us
    /// is then offered to the host as a new caller; a call of our own is for its owner to make again.
    /// </summary>
    private void Reestablish()
    {
        Enter(LinkState.Connecting);
        Dismiss(CloseReason.Reset);
        if (!Incoming || closing || !Port.Host.Accept(this))
        {
            Release(CloseReason.Reset);
        }
    }

    private void OnTimeout(TimeSpan now)
    {
        Port.Counters.Timeouts++;
        timer.Expire();
        if (State == LinkState.Connecting && Extended && timer.Tries >= Math.Min(TriesOfVersion22, Terms.Retries))
        {
            FallBack();
        }
        else if (timer.Tries < MostTries)
        {
            transfer?.OnTimeout(now);
        }
        else
        {
            var dm = NewFrame(FrameKind.DM) with { Role = FrameRole.Response, PollFinal = false };
            if (State == LinkState.Connected)
            {
                // In case the peer hears us though we do not hear it.
                Port.Respond(dm);
            }

            if (wasEstablished && Sizer is not null)
            {
                Port.LateDisconnects.Add(dm, now);
            }

            End(State == LinkState.Disconnecting ? reason : CloseReason.NoAnswer);
        }
    }
}
