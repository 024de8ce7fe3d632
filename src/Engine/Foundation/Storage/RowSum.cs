using System.Numerics;
using System.Text;
using DxNode.Engine.Packing;
using SQLitePCL;

namespace DxNode.Engine.Storage;

/// <summary>
/// The checksum of a row: CRC-32C over its table's name, its key and its values, each after its SQLite type. It is stored, so
/// it may never change.
/// </summary>
internal static class RowSum
{
    public static int Of(RowName name, object?[] row) => (int)row.Prepend(name.Key).Prepend(name.Table).Aggregate(0u, Add);

    /// <summary>The same for the arguments of a function in SQL.</summary>
    public static int Of(ReadOnlySpan<sqlite3_value> values)
    {
        var sum = 0u;
        foreach (var value in values)
        {
            sum = raw.sqlite3_value_type(value) switch
            {
                raw.SQLITE_INTEGER => Add(sum, raw.SQLITE_INTEGER, raw.sqlite3_value_int64(value)),
                raw.SQLITE_FLOAT => AddReal(sum, raw.sqlite3_value_double(value)),
                raw.SQLITE_NULL => Add(sum, raw.SQLITE_NULL, 0),
                var type => Add(sum, type, raw.sqlite3_value_blob(value)),
            };
        }

        return (int)sum;
    }

    private static uint Add(uint sum, object? value) => value switch
    {
        long number => Add(sum, raw.SQLITE_INTEGER, number),
        double real => AddReal(sum, real),
        string text => Add(sum, raw.SQLITE_TEXT, Encoding.UTF8.GetBytes(text)),
        byte[] bytes => Add(sum, raw.SQLITE_BLOB, bytes),
        _ => Add(sum, raw.SQLITE_NULL, 0),
    };

    // SQLite stores a whole number as an integer, even in a REAL column.
    private static uint AddReal(uint sum, double real) => real == (long)real
        ? Add(sum, raw.SQLITE_INTEGER, (long)real)
        : Add(sum, raw.SQLITE_FLOAT, BitConverter.DoubleToInt64Bits(real));

    private static uint Add(uint sum, int type, long number) =>
        ~BitOperations.Crc32C(BitOperations.Crc32C(~sum, (byte)type), (ulong)number);

    private static uint Add(uint sum, int type, ReadOnlySpan<byte> bytes) => Crc32C.Of(bytes, Add(sum, type, bytes.Length));
}
