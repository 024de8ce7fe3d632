namespace DxNode.Kiss.Codec;

/// <summary>Turns a frame into the bytes that go to a TNC.</summary>
public static class KissEncoder
{
    public static byte[] Encode(KissFrame frame, KissChecksum checksum = KissChecksum.None)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(frame.Port);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(frame.Port, 15);
        byte[] body = [(byte)(frame.Port << 4 | (int)frame.Command), .. frame.Data.Span];
        var tagLength = frame.Command == KissCommand.AckMode ? 2 : 0;
        var carriesFrame = frame.Command is KissCommand.Data or KissCommand.AckMode;
        if (checksum == KissChecksum.Bpq && carriesFrame)
        {
            body = [.. body, (byte)(body[0] ^ Wire.Xor(frame.Data.Span[tagLength..]))];
        }
        else if (checksum == KissChecksum.TncX && carriesFrame)
        {
            body = [.. body, Wire.TncXSum(body)];
        }
        else if (checksum == KissChecksum.Smack && frame.Command == KissCommand.Data)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan(frame.Port, 7);
            body[0] |= Wire.SmackFlag;
            var crc = Wire.SmackCrc(body);
            body = [.. body, (byte)crc, (byte)(crc >> 8)];
        }

        var line = new List<byte>(body.Length + 8) { Wire.FrameEnd };
        foreach (var value in body)
        {
            if (value is Wire.FrameEnd or Wire.Escape)
            {
                line.Add(Wire.Escape);
                line.Add(value == Wire.FrameEnd ? Wire.EscapedFrameEnd : Wire.EscapedEscape);
            }
            else
            {
                line.Add(value);
            }
        }

        line.Add(Wire.FrameEnd);
        return [.. line];
    }
}
