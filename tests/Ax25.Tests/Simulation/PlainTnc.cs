using DxNode.Ax25.Frames;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.Tests.Simulation;

/// <summary>
/// A user's TNC that shares no link code with ours: version 2.0, one frame at a time, and a fixed T1 that runs on while the
/// channel is busy. It sets P only on its polls, so each frame that it loses costs it a poll and then the frame again.
/// </summary>
internal sealed class PlainTnc : IStreamControl
{
    private const int Retries = 10;
    private static readonly TimeSpan T2 = TimeSpan.FromSeconds(1.5);

    private readonly World world;
    private readonly Medium medium;
    private readonly Medium.Radio radio;
    private readonly Frame blank;
    private readonly Dictionary<int, Frame> kept = [];
    private IStreamUser? user;
    private ReadOnlyMemory<byte> unacknowledged;
    private int sendNumber;
    private int receiveNumber;
    private int tries;
    private int framesWithoutAcknowledgement;
    private bool hasRejected;

    // A timer fires only if its number is still the same.
    private int t1Number;
    private int t2Number;

    public PlainTnc(World world, Medium medium, string call, string remote)
    {
        (this.world, this.medium, radio) = (world, medium, medium.Add(Hear, _ => { }));
        blank = new Frame(Address.Parse(remote), Address.Parse(call), FrameKind.I);
    }

    public TimeSpan T1 { get; init; } = TimeSpan.FromSeconds(6);

    /// <summary>Keeps frames that come out of order until the gap is filled, as LinBPQ does even in version 2.0.</summary>
    public bool KeepsEarlyFrames { get; init; }

    /// <summary>Like LinBPQ, restarts T1 with each frame that leaves its own unacknowledged, and hangs up after ten.</summary>
    public bool CountsEveryFrameAsATry { get; init; }

    public bool IsConnected { get; private set; }

    public void Connect(IStreamUser user)
    {
        (this.user, sendNumber, receiveNumber, tries) = (user, 0, 0, 0);
        Ask(blank with { Kind = FrameKind.SABM, PollFinal = true });
    }

    public void Wake() => world.After(TimeSpan.Zero, () =>
    {
        if (IsConnected && unacknowledged.IsEmpty && !(unacknowledged = user!.Pull(128)).IsEmpty)
        {
            SendInformation();
        }
    });

    public void Close() => throw new NotSupportedException();

    public void Abort() => End(CloseReason.Closed);

    private void Hear(byte[] bytes)
    {
        if (user is null || !FrameCodec.TryDecode(bytes, false, out var frame) || frame.Destination != blank.Source)
        {
            return;
        }

        if (frame.Kind == FrameKind.UA && !IsConnected)
        {
            (IsConnected, tries, t1Number) = (true, 0, t1Number + 1);
            user.OnConnected();
            Wake();
        }
        else if (IsConnected && frame.Kind is FrameKind.DM or FrameKind.DISC)
        {
            End(CloseReason.ClosedByPeer);
        }
        else if (IsConnected && frame.IsNumbered)
        {
            Answer(frame);
            TakeAcknowledgement(frame);
        }
    }

    private void Answer(Frame frame)
    {
        var kind = FrameKind.RR;
        if (frame.Kind == FrameKind.I && frame.SendNumber == receiveNumber)
        {
            kept.Remove(receiveNumber);
            for (Frame? next = frame; next is not null; kept.Remove(receiveNumber, out next))
            {
                (receiveNumber, hasRejected) = ((receiveNumber + 1) % 8, false);
                user!.OnReceived(next.Info.Span);
            }
        }
        else if (frame.Kind == FrameKind.I)
        {
            (kind, hasRejected) = (hasRejected ? FrameKind.RR : FrameKind.REJ, true);
            if (KeepsEarlyFrames && ((frame.SendNumber - receiveNumber) & 7) < 4)
            {
                kept[frame.SendNumber] = frame;
            }
        }

        var number = ++t2Number;
        if (frame.IsPoll || kind == FrameKind.REJ)
        {
            Respond(kind, frame.IsPoll);
        }
        else if (frame.Kind == FrameKind.I)
        {
            world.After(T2, () =>
            {
                if (number == t2Number && IsConnected)
                {
                    Respond(FrameKind.RR, final: false);
                }
            });
        }
    }

    private void Respond(FrameKind kind, bool final) =>
        Send(blank with { Kind = kind, Role = FrameRole.Response, PollFinal = final });

    private void TakeAcknowledgement(Frame frame)
    {
        if (unacknowledged.IsEmpty)
        {
            return;
        }

        if (frame.ReceiveNumber != sendNumber)
        {
            (unacknowledged, sendNumber, tries, t1Number) = (default, frame.ReceiveNumber, 0, t1Number + 1);
            framesWithoutAcknowledgement = 0;
            Wake();
        }
        else if (CountsEveryFrameAsATry && framesWithoutAcknowledgement++ > Retries)
        {
            End(CloseReason.NoAnswer);
        }
        else if (frame is { Role: FrameRole.Response, PollFinal: true } && tries > 1)
        {
            tries = 0;
            SendInformation();
        }
        else if (CountsEveryFrameAsATry)
        {
            StartT1();
        }
    }

    private void SendInformation() => Ask(blank with { SendNumber = sendNumber, Info = unacknowledged });

    private void Ask(Frame command)
    {
        if (tries++ == Retries)
        {
            End(CloseReason.NoAnswer);
            return;
        }

        Send(command);
        StartT1();
    }

    private void StartT1()
    {
        var number = ++t1Number;
        world.After(T1, () =>
        {
            if (number == t1Number)
            {
                Ask(blank with { Kind = IsConnected ? FrameKind.RR : FrameKind.SABM, PollFinal = true });
            }
        });
    }

    private void Send(Frame frame) => medium.Send(radio, FrameCodec.Encode(frame with { ReceiveNumber = receiveNumber }), null);

    private void End(CloseReason reason)
    {
        (IsConnected, unacknowledged, t1Number) = (false, default, t1Number + 1);
        (var leaving, user) = (user, null);
        leaving?.OnClosed(reason);
    }
}
