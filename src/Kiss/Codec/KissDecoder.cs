namespace DxNode.Kiss.Codec;

/// <summary>Finds frames in the bytes from a TNC, however they are split. Use a new one each time the line opens.</summary>
public sealed class KissDecoder(KissChecksum checksum = KissChecksum.None)
{
    /// <summary>The longest frame taken, in bytes: room for a 2,048-byte information field behind eight digipeaters.</summary>
    public const int MaxFrameLength = 2200;

    private readonly byte[] body = new byte[MaxFrameLength];
    private int length;
    private bool escaped;

    // Whatever comes before the first frame end is a sign-on message or the rest of a broken frame.
    private bool skipping = true;

    /// <summary>Frames dropped for a bad escape, a bad checksum or their length.</summary>
    public int Damaged { get; private set; }

    /// <summary>Takes more bytes and returns the frames that they complete.</summary>
    public IReadOnlyList<KissFrame> Decode(ReadOnlySpan<byte> bytes)
    {
        List<KissFrame> frames = [];
        foreach (var value in bytes)
        {
            if (value == Wire.FrameEnd)
            {
                Finish(frames);
            }
            else if (!skipping)
            {
                Append(value);
            }
        }

        return frames;
    }

    private void Append(byte value)
    {
        if (length == body.Length || (escaped && value is not (Wire.EscapedFrameEnd or Wire.EscapedEscape)))
        {
            Damaged++;
            skipping = true;
        }
        else if (escaped)
        {
            body[length++] = value == Wire.EscapedFrameEnd ? Wire.FrameEnd : Wire.Escape;
            escaped = false;
        }
        else if (value == Wire.Escape)
        {
            escaped = true;
        }
        else
        {
            body[length++] = value;
        }
    }

    private void Finish(List<KissFrame> frames)
    {
        if (!skipping && length > 0)
        {
            if (!escaped && Verify(body.AsSpan(0, length)) is { } frame)
            {
                frames.Add(frame);
            }
            else
            {
                Damaged++;
            }
        }

        (length, escaped, skipping) = (0, false, false);
    }

    private KissFrame? Verify(ReadOnlySpan<byte> body)
    {
        var (port, command) = (body[0] >> 4, (KissCommand)(body[0] & 0x0F));

        // A SMACK TNC sends plain frames until it has had one with a CRC.
        if (checksum == KissChecksum.Smack && (body[0] & Wire.SmackFlag) != 0)
        {
            return body.Length >= 3 && Wire.SmackCrc(body) == 0 ? new KissFrame(port & 7, command, body[1..^2].ToArray()) : null;
        }

        if (checksum is KissChecksum.Bpq or KissChecksum.TncX && command == KissCommand.Data)
        {
            var sound = body.Length >= 2
                && (Wire.Xor(body) == 0 || (checksum == KissChecksum.TncX && body[^1] == Wire.TncXSum(body[..^1])));
            return sound ? new KissFrame(port, command, body[1..^1].ToArray()) : null;
        }

        return new KissFrame(port, command, body[1..].ToArray());
    }
}
