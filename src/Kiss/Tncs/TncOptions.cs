using DxNode.Kiss.Codec;

namespace DxNode.Kiss.Tncs;

/// <summary>How to speak to one TNC, which may have several radio ports.</summary>
public sealed record TncOptions
{
    public TncScript Script { get; init; } = TncScript.None;

    public KissChecksum Checksum { get; init; }

    /// <summary>The parameters of each radio port in use, by KISS port number.</summary>
    public IReadOnlyDictionary<int, ChannelParameters> Ports { get; init; } = new Dictionary<int, ChannelParameters>();
}

/// <summary>How the TNC gets on the air. KISS counts the times in steps of 10 ms, up to 2.55 s.</summary>
public sealed record ChannelParameters(TimeSpan TxDelay, byte Persistence, TimeSpan SlotTime, TimeSpan TxTail, bool FullDuplex)
{
    /// <summary>Bytes for the hardware-specific command, such as a NinoTNC's mode. Any are sent when the line opens.</summary>
    public ReadOnlyMemory<byte> Hardware { get; init; }

    internal IEnumerable<KissFrame> ToFrames(int port)
    {
        // A NinoTNC can lose the frame after a change of mode, so that goes first.
        if (!Hardware.IsEmpty)
        {
            yield return new KissFrame(port, KissCommand.SetHardware, Hardware);
        }

        yield return Setting(KissCommand.TxDelay, Steps(TxDelay));
        yield return Setting(KissCommand.Persistence, Persistence);
        yield return Setting(KissCommand.SlotTime, Steps(SlotTime));
        yield return Setting(KissCommand.TxTail, Steps(TxTail));
        yield return Setting(KissCommand.FullDuplex, FullDuplex ? (byte)1 : (byte)0);

        KissFrame Setting(KissCommand command, byte value) => new(port, command, new[] { value });
    }

    private static byte Steps(TimeSpan time) => (byte)Math.Clamp(Math.Ceiling(time.TotalMilliseconds / 10), 0, 255);
}
