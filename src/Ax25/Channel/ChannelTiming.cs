namespace DxNode.Ax25.Channel;

/// <summary>How long things take on a channel, as far as its speed and the TNC's parameters tell.</summary>
public sealed record ChannelTiming
{
    private const int HeaderLength = 17;

    /// <summary>A network cable: frames take no time and never collide.</summary>
    public static ChannelTiming Wire { get; } = new() { FullDuplex = true };

    /// <summary>Bits a second on the air, or 0 for a wire.</summary>
    public int Baud { get; init; }

    public TimeSpan TxDelay { get; init; }

    public TimeSpan TxTail { get; init; }

    public TimeSpan SlotTime { get; init; }

    /// <summary>The TNC takes a free slot with a chance of (n + 1) / 256.</summary>
    public byte Persistence { get; init; } = 255;

    public bool FullDuplex { get; init; }

    /// <summary>What a transmission costs beyond its frames: the mean wait for a slot, and keying up and down.</summary>
    public TimeSpan AccessTime => TxDelay + TxTail + (FullDuplex ? TimeSpan.Zero : SlotTime * 256 / (Persistence + 1));

    /// <summary>The usual parameters for a speed.</summary>
    public static ChannelTiming ForBaud(int baud) => new()
    {
        Baud = baud,
        TxDelay = TimeSpan.FromMilliseconds(baud < 4800 ? 300 : 150),
        TxTail = TimeSpan.FromMilliseconds(baud < 4800 ? 50 : 20),
        SlotTime = TimeSpan.FromMilliseconds(baud < 4800 ? 100 : 50),
        Persistence = 63,
    };

    /// <summary>The time on the air of one frame, with its CRC, two flags and 3% for bit stuffing.</summary>
    public TimeSpan FrameTime(int bytes) => Baud == 0 ? TimeSpan.Zero : TimeSpan.FromSeconds((bytes + 4) * 8 * 1.03 / Baud);

    /// <summary>How many bytes go in fifteen seconds, which is as long as one link may hold the channel.</summary>
    internal int BytesInLongestBurst => Baud == 0 ? int.MaxValue : (int)(15 / 1.03 * Baud / 8);

    /// <summary>How many full frames go in five seconds, which is as long as a reply should wait for the channel.</summary>
    internal int FramesInShortBurst(int paclen) =>
        Baud == 0 ? int.MaxValue : Math.Max(1, (int)(TimeSpan.FromSeconds(5) / FrameTime(paclen + HeaderLength)));
}
