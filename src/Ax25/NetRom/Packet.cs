using DxNode.Ax25.Frames;

namespace DxNode.Ax25.NetRom;

internal enum Opcode
{
    ConnectRequest = 1,
    ConnectAck = 2,
    DisconnectRequest = 3,
    DisconnectAck = 4,
    Info = 5,
    InfoAck = 6,

    /// <summary>XRouter's and LinBPQ's answer to a packet for a circuit that they do not know.</summary>
    Reset = 7,
}

[Flags]
internal enum Signals
{
    None = 0,
    More = 0x20,
    Nak = 0x40,
    Choke = 0x80,
}

/// <summary>One end's name for a circuit. The id changes each time an index is used again.</summary>
internal readonly record struct CircuitId(byte Index, byte Id);

/// <summary>A NET/ROM packet: the network header, the five transport bytes and their data. It fills one I frame.</summary>
internal sealed record Packet(Address Origin, Address Destination, int TimeToLive, Opcode Opcode)
{
    public const int HeaderLength = 20;
    public const int MaxData = 236;
    public const int TimeToLiveOffset = 2 * Address.Length;

    private const byte UsualSpareBits = 0x60;
    private const byte SsidMask = 0x1E;

    /// <summary>The sender's in a connect request, and otherwise the receiver's.</summary>
    public CircuitId Circuit { get; init; }

    public byte SendNumber { get; init; }

    public byte ReceiveNumber { get; init; }

    public Signals Signals { get; init; }

    public ReadOnlyMemory<byte> Data { get; init; }

    /// <summary>The bits beside the SSID in the destination's last byte, which vary between stations.</summary>
    public byte DestinationSpareBits { get; init; } = UsualSpareBits;

    public byte OriginSpareBits { get; init; } = UsualSpareBits;

    /// <summary>Who handed it to us, if it came in.</summary>
    public Neighbour? ArrivedBy { get; init; }

    /// <summary>A connect acknowledgement has the sender's circuit where other packets have their numbers.</summary>
    public CircuitId SenderCircuit => new(SendNumber, ReceiveNumber);

    /// <summary>Null for what is no packet, such as INP3 routing data, which starts with FF and has no header.</summary>
    public static Packet? Decode(ReadOnlyMemory<byte> bytes)
    {
        var span = bytes.Span;
        if (span.Length < HeaderLength || !Address.TryRead(span, out var origin)
            || !Address.TryRead(span[Address.Length..], out var destination))
        {
            return null;
        }

        return new Packet(origin, destination, span[TimeToLiveOffset], (Opcode)(span[19] & 0x0F))
        {
            Circuit = new CircuitId(span[15], span[16]),
            SendNumber = span[17],
            ReceiveNumber = span[18],
            Signals = (Signals)(span[19] & 0xE0),
            Data = bytes[HeaderLength..],
            DestinationSpareBits = (byte)(span[TimeToLiveOffset - 1] & ~SsidMask),
        };
    }

    /// <summary>
    /// The answer to this packet from a node that does not know its circuit. Like LinBPQ's, it has the index and id in both pairs
    /// of bytes. LinBPQ heeds it only if its origin is, bit for bit, the destination that it wrote.
    /// </summary>
    public Packet ToReset(int timeToLive) => new(Destination, Origin, timeToLive, Opcode.Reset)
    {
        Circuit = Circuit,
        SendNumber = Circuit.Index,
        ReceiveNumber = Circuit.Id,
        OriginSpareBits = DestinationSpareBits,
    };

    public byte[] Encode()
    {
        var bytes = new List<byte>(HeaderLength + Data.Length);
        Origin.Write(bytes);
        bytes[^1] = (byte)((bytes[^1] & SsidMask) | OriginSpareBits);
        Destination.Write(bytes);
        bytes.AddRange(
            [(byte)TimeToLive, Circuit.Index, Circuit.Id, SendNumber, ReceiveNumber, (byte)((int)Opcode | (int)Signals)]);
        bytes.AddRange(Data.Span);
        return [.. bytes];
    }
}

/// <summary>The data of a connect request. BPQ adds a tail, which is not read: to echo it could switch compression on.</summary>
internal readonly record struct ConnectRequest(int Window, Address User, Address Node)
{
    public bool HasBpqTail { get; private init; }

    public static ConnectRequest? Decode(ReadOnlySpan<byte> data) =>
        data.Length >= 1 + 2 * Address.Length && Address.TryRead(data[1..], out var user)
            && Address.TryRead(data[(1 + Address.Length)..], out var node)
            ? new ConnectRequest(data[0], user, node) { HasBpqTail = data.Length >= 3 + 2 * Address.Length }
            : null;

    public byte[] Encode()
    {
        List<byte> bytes = [(byte)Window];
        User.Write(bytes);
        Node.Write(bytes);
        return [.. bytes];
    }
}
