namespace DxNode.Engine.Packing;

/// <summary>Turns choices into the bytes of one body.</summary>
internal sealed class RangeWriter : Coder
{
    private readonly List<byte> bytes = [];
    private ulong low;
    private uint range = uint.MaxValue;

    /// <summary>The length of the body if it ended here, to within two bytes.</summary>
    public int Length => Math.Max(bytes.Count + 1, LeastLength);

    private int LeastLength => (Choices + ChoicesPerByte - 1) / ChoicesPerByte;

    public override int Pick(ReadOnlySpan<int> weights, int index)
    {
        Narrow(Sum(weights[..index]), weights[index], Sum(weights));
        return index;
    }

    /// <summary>Ends the body on the value in range that has most zeros at its end, since the reader supplies those.</summary>
    public byte[] Finish()
    {
        var unit = 1UL << 32;
        while (RoundedUp(unit) >= low + range)
        {
            unit >>= 8;
        }

        low = RoundedUp(unit);
        for (var i = 0; i < 4; i++)
        {
            Shift();
        }

        var body = new byte[Math.Max(bytes.FindLastIndex(value => value != 0) + 1, LeastLength)];
        bytes.CopyTo(0, body, 0, Math.Min(body.Length, bytes.Count));
        return body;
    }

    protected override int Even(int count, int value)
    {
        Narrow(value, 1, count);
        return value;
    }

    private ulong RoundedUp(ulong unit) => (low + unit - 1) / unit * unit;

    private void Narrow(int below, int weight, int total)
    {
        Choices++;
        var step = range / (uint)total;
        low += step * (ulong)below;
        for (range = step * (uint)weight; range < LeastRange; range <<= 8)
        {
            Shift();
        }
    }

    private void Shift()
    {
        // A carry runs back through the bytes that are already out.
        for (var at = bytes.Count - 1; low > uint.MaxValue && ++bytes[at] == 0; at--)
        {
        }

        bytes.Add((byte)(low >> 24));
        low = (uint)low << 8;
    }
}
