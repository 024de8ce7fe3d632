using System.Numerics;

namespace DxNode.Engine.Packing;

/// <summary>
/// One direction of a range coder. Each method takes the value to write and returns the value that was written or read, so the
/// models are written once for both ends. A reader ignores the value that it is given.
/// </summary>
internal abstract class Coder
{
    /// <summary>
    /// A body holds at most so many choices for each of its bytes, which bounds the work that a sender can cause.
    /// </summary>
    public const int ChoicesPerByte = 16;

    public const int MostChoices = 1 << 17;

    protected const uint LeastRange = 1 << 24;

    private const int WidestUniform = 4096;

    public int Choices { get; protected set; }

    /// <summary>Chooses an index, each as likely as its weight.</summary>
    public abstract int Pick(ReadOnlySpan<int> weights, int index);

    /// <summary>Chooses among the first symbols of a tally, or all of them, and counts the choice.</summary>
    public int Pick(Tally tally, int symbol, int among = int.MaxValue)
    {
        symbol = Pick(tally.Weights[..Math.Min(among, tally.Weights.Length)], symbol);
        tally.Count(symbol);
        return symbol;
    }

    public bool Flag(Tally tally, bool value) => Pick(tally, value ? 1 : 0) == 1;

    /// <summary>A value below the count, all equally likely.</summary>
    public long Uniform(long count, long value)
    {
        value = count <= WidestUniform
            ? Even((int)count, (int)value)
            : Uniform((count + WidestUniform - 1) / WidestUniform, value / WidestUniform) * WidestUniform
                + Even(WidestUniform, (int)(value % WidestUniform));
        return Checked(value, count - 1);
    }

    /// <summary>A value from 0 to the most: its length in bits from a tally, and then which value of that length.</summary>
    public long Number(Tally tally, long most, long value)
    {
        var bits = Pick(tally, BitLength(value), among: BitLength(most) + 1);
        var least = bits == 0 ? 0 : 1L << (bits - 1);
        return bits == 0 ? 0 : least + Uniform(Math.Min(least, most - least + 1), value - least);
    }

    /// <summary>The numbers 0, 1, 2, 3 stand for 0, -1, 1, -2.</summary>
    public long Signed(Tally tally, long most, long value)
    {
        var number = Number(tally, most, value < 0 ? -2 * value - 1 : 2 * value);
        return number % 2 == 0 ? number / 2 : -(number + 1) / 2;
    }

    /// <exception cref="InvalidDataException">No writer would have sent this value.</exception>
    public static long Checked(long value, long most) =>
        value >= 0 && value <= most ? value : throw new InvalidDataException("A packed value is out of range.");

    protected static int Sum(ReadOnlySpan<int> weights)
    {
        var sum = 0;
        foreach (var weight in weights)
        {
            sum += weight;
        }

        return sum;
    }

    protected abstract int Even(int count, int value);

    private static int BitLength(long value) => 64 - BitOperations.LeadingZeroCount((ulong)value);
}
