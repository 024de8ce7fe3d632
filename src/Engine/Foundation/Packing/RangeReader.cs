namespace DxNode.Engine.Packing;

/// <summary>Turns one body back into choices. Throws <see cref="InvalidDataException"/> at what no writer makes.</summary>
internal sealed class RangeReader : Coder
{
    private readonly ReadOnlyMemory<byte> body;
    private int position;
    private uint code;
    private uint range = uint.MaxValue;

    public RangeReader(ReadOnlyMemory<byte> body)
    {
        this.body = body;
        while (position < 4)
        {
            Shift();
        }
    }

    public override int Pick(ReadOnlySpan<int> weights, int index)
    {
        var (target, below) = (Divide(Sum(weights)), 0);
        for (index = 0; below + weights[index] <= target; index++)
        {
            below += weights[index];
        }

        Narrow(below, weights[index]);
        return index;
    }

    protected override int Even(int count, int value)
    {
        value = Divide(count);
        Narrow(value, 1);
        return value;
    }

    private int Divide(int total)
    {
        Checked(++Choices, Math.Min(MostChoices, (long)body.Length * ChoicesPerByte));
        range /= (uint)total;
        return (int)Checked(code / range, total - 1);
    }

    private void Narrow(int below, int weight)
    {
        code -= range * (uint)below;
        for (range *= (uint)weight; range < LeastRange; range <<= 8)
        {
            Shift();
        }
    }

    private void Shift()
    {
        code = code << 8 | (position < body.Length ? body.Span[position] : 0u);
        position++;
    }
}
