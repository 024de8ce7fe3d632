namespace DxNode.Ax25.Frames;

/// <summary>How a receiver asks for lost frames, from least to most able.</summary>
internal enum RejectMode
{
    GoBackN,
    Selective,
    MultiSelective,
}

/// <summary>The parameters in an XID frame (AX.25 2.2, section 4.3.3.7). One that the frame leaves out is null.</summary>
internal sealed record Xid
{
    private const int BalancedHalfDuplex = 0x2100;
    private const int Rej = 0x020000;
    private const int Srej = 0x040000;
    private const int Modulo8 = 0x000400;
    private const int Modulo128 = 0x000800;
    private const int MultiSrej = 0x000020;

    // Extended addresses, TEST, a 16-bit CRC and synchronous sending.
    private const int AlwaysSet = 0x80A002;

    private enum Field : byte
    {
        Classes = 2,
        Options = 3,
        MaxInfoBits = 6,
        Window = 8,
        AckTimer = 9,
        Retries = 10,
    }

    /// <summary>LinBPQ reverses the bytes of the two bit fields, and answers the standard order with FRMR.</summary>
    public bool Reversed { get; init; }

    /// <summary>The most able mode on offer, or the one chosen.</summary>
    public RejectMode? Reject { get; init; }

    public bool? Extended { get; init; }

    /// <summary>The longest information field that the sender of the XID takes, in bytes.</summary>
    public int? MaxInfo { get; init; }

    /// <summary>The window that the sender of the XID can receive.</summary>
    public int? Window { get; init; }

    public TimeSpan? T1 { get; init; }

    public int? Retries { get; init; }

    /// <summary>Reads what it can: unknown fields are skipped, and a field that is cut short ends the list.</summary>
    public static Xid Decode(ReadOnlySpan<byte> info)
    {
        var xid = new Xid();
        if (info is not [0x82, 0x80, var high, var low, .. var fields])
        {
            return xid;
        }

        fields = fields[..Math.Min(fields.Length, high << 8 | low)];
        while (fields is [var id, var length, .. var rest] && length <= rest.Length)
        {
            var number = 0;
            foreach (var part in rest[..length])
            {
                number = Math.Min(number, 0x7FFFFF) << 8 | part;
            }

            xid = (Field)id switch
            {
                Field.Options when length == 3 => xid.WithOptions(number),
                Field.MaxInfoBits when number >= 8 => xid with { MaxInfo = number / 8 },
                Field.Window when number > 0 => xid with { Window = number },
                Field.AckTimer => xid with { T1 = TimeSpan.FromMilliseconds(number) },
                Field.Retries => xid with { Retries = number },
                _ => xid,
            };
            fields = rest[length..];
        }

        return xid;
    }

    /// <summary>A command offers every mode up to <see cref="Reject"/>; a response names that one alone.</summary>
    public byte[] Encode(FrameRole role)
    {
        var reject = Reject switch
        {
            RejectMode.MultiSelective => role == FrameRole.Command ? MultiSrej | Srej | Rej : MultiSrej,
            RejectMode.Selective => role == FrameRole.Command ? Srej | Rej : Srej,
            _ => Rej,
        };
        List<byte> fields = [];
        Add(Field.Classes, BalancedHalfDuplex, 2, Reversed);
        Add(Field.Options, AlwaysSet | reject | (Extended == true ? Modulo128 : Modulo8), 3, Reversed);
        Add(Field.MaxInfoBits, MaxInfo * 8, 2);
        Add(Field.Window, Window, 1);
        Add(Field.AckTimer, T1 is { } t1 ? (int)Math.Min(t1.TotalMilliseconds, ushort.MaxValue) : null, 2);
        Add(Field.Retries, Retries, 1);
        return [0x82, 0x80, 0, (byte)fields.Count, .. fields];

        void Add(Field id, int? value, int length, bool lowFirst = false)
        {
            if (value is { } number)
            {
                fields.AddRange([(byte)id, (byte)length]);
                fields.AddRange(Enumerable.Range(0, length).Select(i => (byte)(number >> 8 * (lowFirst ? i : length - 1 - i))));
            }
        }
    }

    private Xid WithOptions(int bits)
    {
        // The first byte always has its top bit set, and the last never has.
        var reversed = (bits & 0x800080) == 0x000080;
        bits = reversed ? (bits & 0xFF) << 16 | (bits & 0xFF00) | bits >> 16 : bits;
        return this with
        {
            Reversed = reversed,
            Extended = (bits & Modulo128) != 0,
            Reject = (bits & MultiSrej) != 0 ? RejectMode.MultiSelective
                : (bits & Srej) != 0 ? RejectMode.Selective
                : RejectMode.GoBackN,
        };
    }
}
