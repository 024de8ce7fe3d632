namespace DxNode.Ax25.Frames;

/// <summary>
/// The kinds of frame. Each value is its control byte without sequence numbers and P/F (AX.25 2.2, section 4.3).
/// </summary>
public enum FrameKind
{
    I = 0x00,
    RR = 0x01,
    RNR = 0x05,
    REJ = 0x09,
    SREJ = 0x0D,
    UI = 0x03,
    DM = 0x0F,
    SABM = 0x2F,
    DISC = 0x43,
    UA = 0x63,
    SABME = 0x6F,
    FRMR = 0x87,
    XID = 0xAF,
    TEST = 0xE3,
}

/// <summary>What the two C bits say (section 6.1.2).</summary>
public enum FrameRole
{
    Command,
    Response,

    /// <summary>Both bits are equal: the sender speaks version 1, or does not care.</summary>
    Unmarked,
}

/// <summary>The protocol identifiers that this library knows.</summary>
public static class Pid
{
    public const byte Segment = 0x08;
    public const byte NetRom = 0xCF;
    public const byte Text = 0xF0;
}

/// <summary>A digipeater in a frame's path, and whether it has repeated the frame yet.</summary>
public readonly record struct Hop(Address Address, bool Repeated = false);

/// <summary>One AX.25 frame, without flags and CRC.</summary>
public sealed record Frame(Address Destination, Address Source, FrameKind Kind)
{
    /// <summary>Version 2.2 allows two, but version 2.0 stations use eight.</summary>
    public const int MaxHops = 8;

    public IReadOnlyList<Hop> Path { get; init; } = [];

    public FrameRole Role { get; init; }

    public bool PollFinal { get; init; }

    /// <summary>Whether sequence numbers run modulo 128, in a control field of two bytes.</summary>
    public bool Extended { get; init; }

    /// <summary>N(S), in I frames.</summary>
    public int SendNumber { get; init; }

    /// <summary>N(R), in I and S frames.</summary>
    public int ReceiveNumber { get; init; }

    /// <summary>In I and UI frames.</summary>
    public byte Pid { get; init; } = Frames.Pid.Text;

    public ReadOnlyMemory<byte> Info { get; init; }

    /// <summary>Whether it is an I or S frame, which carry N(R).</summary>
    public bool IsNumbered => ((int)Kind & 3) != 3;

    /// <summary>Whether every digipeater has repeated it. Until then it is not for its destination to act on.</summary>
    public bool HasArrived => Path.All(hop => hop.Repeated);

    /// <summary>The digipeater that it was heard from, if any.</summary>
    public Address? LastRepeater => Path.Where(hop => hop.Repeated).Select(hop => (Address?)hop.Address).LastOrDefault();

    /// <summary>The digipeaters that lead back to the sender.</summary>
    public IReadOnlyList<Address> ReturnPath => [.. Path.Reverse().Select(hop => hop.Address)];

    internal bool HasPid => Kind is FrameKind.I or FrameKind.UI;

    internal bool IsPoll => PollFinal && Role != FrameRole.Response;

    /// <summary>The unnumbered response to this command, along the reversed path.</summary>
    internal Frame Reply(FrameKind kind, ReadOnlyMemory<byte> info = default) => new(Source, Destination, kind)
    {
        Path = Through(ReturnPath),
        Role = FrameRole.Response,
        PollFinal = PollFinal,
        Info = info,
    };

    internal static Hop[] Through(IEnumerable<Address> digipeaters) => [.. digipeaters.Select(address => new Hop(address))];
}
