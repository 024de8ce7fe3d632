namespace DxNode.Kiss.Codec;

/// <summary>The low nibble of a KISS type byte.</summary>
public enum KissCommand
{
    Data = 0,
    TxDelay = 1,
    Persistence = 2,
    SlotTime = 3,
    TxTail = 4,
    FullDuplex = 5,
    SetHardware = 6,

    /// <summary>A two-byte tag and then a frame. The TNC returns the tag alone once the frame has gone out.</summary>
    AckMode = 12,

    /// <summary>With port 15, leaves KISS.</summary>
    Return = 15,
}

/// <summary>What guards frames on the line between host and TNC. Nothing announces it: both ends must be set alike.</summary>
public enum KissChecksum
{
    None,

    /// <summary>G8BPQ's XOR of the type byte and the frame.</summary>
    Bpq,

    /// <summary>The same on TNC-X and TNC-Pi boards, which count the ACKMODE tag too and put C1 for a sum of C0.</summary>
    TncX,

    /// <summary>A CRC-16 on data frames, marked by the top bit of the type byte. That leaves ports 0 to 7.</summary>
    Smack,
}

/// <summary>One frame between host and TNC, without its escapes and checksum.</summary>
public readonly record struct KissFrame(int Port, KissCommand Command, ReadOnlyMemory<byte> Data);
