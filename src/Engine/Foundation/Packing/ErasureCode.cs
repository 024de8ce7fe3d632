namespace DxNode.Engine.Packing;

/// <summary>
/// Sums of frames over GF(256), with the factors of a Cauchy matrix. Each sum that a listener hears stands in for any one
/// frame that it missed.
/// </summary>
internal static class ErasureCode
{
    public static byte Factor(byte row, byte number) => Inverse((byte)((row | 128) ^ (number & 127)));

    /// <summary>Adds a multiple of one run of bytes to another, which is also how it is taken away.</summary>
    public static void Add(Span<byte> sum, ReadOnlySpan<byte> term, byte factor)
    {
        // A product is the sum of the products with each half of the byte.
        Span<byte> low = stackalloc byte[16], high = stackalloc byte[16];
        for (var half = 0; half < 16; half++)
        {
            (low[half], high[half]) = (Multiply(factor, (byte)half), Multiply(factor, (byte)(half << 4)));
        }

        for (var i = 0; i < term.Length; i++)
        {
            sum[i] ^= (byte)(low[term[i] & 15] ^ high[term[i] >> 4]);
        }
    }

    /// <summary>
    /// Gauss-Jordan elimination. Each row is the factors of the unknowns and then their sum, and is overwritten.
    /// </summary>
    /// <returns>The unknowns that the rows determine, by their column.</returns>
    public static List<(int Column, byte[] Value)> Solve(List<byte[]> rows, int unknowns)
    {
        List<(int Column, byte[] Row)> pivots = [];
        foreach (var row in rows)
        {
            if (row.AsSpan(0, unknowns).IndexOfAnyExcept((byte)0) is >= 0 and var column)
            {
                // Adding (1/f + 1) times itself divides the row by f.
                Add(row, row, (byte)(Inverse(row[column]) ^ 1));
                rows.FindAll(other => other != row && other[column] != 0).ForEach(other => Add(other, row, other[column]));
                pivots.Add((column, row));
            }
        }

        return [.. pivots.Where(pivot => pivot.Row.AsSpan(0, unknowns).Count((byte)0) == unknowns - 1)
            .Select(pivot => (pivot.Column, pivot.Row[unknowns..]))];
    }

    private static byte Multiply(byte left, byte right)
    {
        var product = 0;
        for (int shifted = left; right != 0; right >>= 1, shifted = shifted << 1 ^ (shifted >> 7) * 0x11D)
        {
            product ^= (right & 1) * shifted;
        }

        return (byte)product;
    }

    /// <summary>The power 254, as the product of the powers 2, 4 and so on to 128.</summary>
    private static byte Inverse(byte value)
    {
        byte inverse = 1;
        for (var i = 0; i < 7; i++)
        {
            value = Multiply(value, value);
            inverse = Multiply(inverse, value);
        }

        return inverse;
    }
}
