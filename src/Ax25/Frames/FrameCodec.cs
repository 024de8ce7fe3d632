using System.Diagnostics.CodeAnalysis;

namespace DxNode.Ax25.Frames;

/// <summary>Frames to bytes and back.</summary>
public static class FrameCodec
{
    private const int PollFinalBit = 0x10;

    public static byte[] Encode(Frame frame)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(frame.Path.Count, Frame.MaxHops);
        var bytes = new List<byte>(Address.Length * (2 + frame.Path.Count) + 3 + frame.Info.Length);
        frame.Destination.Write(bytes, topBit: frame.Role == FrameRole.Command);
        frame.Source.Write(bytes, topBit: frame.Role == FrameRole.Response, last: frame.Path.Count == 0);
        for (var i = 0; i < frame.Path.Count; i++)
        {
            frame.Path[i].Address.Write(bytes, frame.Path[i].Repeated, last: i == frame.Path.Count - 1);
        }

        var code = frame.Kind == FrameKind.I ? frame.SendNumber << 1 : (int)frame.Kind;
        if (frame.IsNumbered && frame.Extended)
        {
            bytes.Add((byte)code);
            bytes.Add((byte)(frame.ReceiveNumber << 1 | (frame.PollFinal ? 1 : 0)));
        }
        else
        {
            bytes.Add((byte)((frame.IsNumbered ? frame.ReceiveNumber << 5 : 0) | (frame.PollFinal ? PollFinalBit : 0) | code));
        }

        if (frame.HasPid)
        {
            bytes.Add(frame.Pid);
        }

        bytes.AddRange(frame.Info.Span);
        return [.. bytes];
    }

    /// <summary>
    /// Reads a frame, whose <see cref="Frame.Info"/> then refers to <paramref name="bytes"/>. Only the state of its link says
    /// whether a frame is <paramref name="extended"/>; the addresses and the kind come out right either way.
    /// </summary>
    public static bool TryDecode(ReadOnlyMemory<byte> bytes, bool extended, [NotNullWhen(true)] out Frame? frame)
    {
        frame = null;
        var span = bytes.Span;
        var addresses = new List<Hop>(2);
        var at = 0;
        do
        {
            if (addresses.Count == 2 + Frame.MaxHops || span.Length <= at + Address.Length
                || !Address.TryRead(span[at..], out var address))
            {
                return false;
            }

            at += Address.Length;
            addresses.Add(new Hop(address, Repeated: span[at - 1] >= 0x80));
        }
        while ((span[at - 1] & 1) == 0);

        int control = span[at++];
        var kind = (FrameKind)((control & 1) == 0 ? 0 : (control & 2) == 0 ? control & 0x0F : control & ~PollFinalBit);
        var numbered = (control & 3) != 3;
        var twoBytes = extended && numbered;
        var hasPid = kind is FrameKind.I or FrameKind.UI;
        if (addresses.Count < 2 || span.Length < at + (twoBytes ? 1 : 0) + (hasPid ? 1 : 0))
        {
            return false;
        }

        var second = twoBytes ? span[at++] : 0;
        var pid = hasPid ? span[at++] : Pid.Text;
        frame = new Frame(addresses[0].Address, addresses[1].Address, kind)
        {
            Path = addresses[2..],
            Role = (addresses[0].Repeated, addresses[1].Repeated) switch
            {
                (true, false) => FrameRole.Command,
                (false, true) => FrameRole.Response,
                _ => FrameRole.Unmarked,
            },
            PollFinal = (twoBytes ? second & 1 : control & PollFinalBit) != 0,
            Extended = twoBytes,
            SendNumber = kind != FrameKind.I ? 0 : (control >> 1) & (twoBytes ? 127 : 7),
            ReceiveNumber = !numbered ? 0 : twoBytes ? second >> 1 : control >> 5,
            Pid = pid,
            Info = bytes[at..],
        };
        return true;
    }

    /// <summary>Reads a frame of a link whose state is unknown, judging its modulo by its shape. For monitors only.</summary>
    public static bool TryDecodeOverheard(ReadOnlyMemory<byte> bytes, [NotNullWhen(true)] out Frame? frame)
    {
        if (!TryDecode(bytes, extended: false, out frame))
        {
            return false;
        }

        if (frame.IsNumbered && TryDecode(bytes, extended: true, out var wide)
            && (frame.Kind != FrameKind.I || (IsKnown(wide.Pid) && (!IsKnown(frame.Pid) || frame.Pid == Pid.Segment))))
        {
            frame = wide;
        }

        return true;

        static bool IsKnown(byte pid) => pid is Pid.Text or Pid.NetRom or Pid.Segment;
    }

    /// <summary>A copy of a frame with one digipeater marked as passed, and every other bit as it came.</summary>
    internal static byte[] MarkRepeated(ReadOnlySpan<byte> bytes, int hop)
    {
        var copy = bytes.ToArray();
        copy[(3 + hop) * Address.Length - 1] |= 0x80;
        return copy;
    }
}
