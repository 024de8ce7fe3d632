using System.Text;

namespace DxNode.Fuzz;

/// <summary>Spoils seeds by chance alone, the same way each time. It knows where the fields of a text end.</summary>
public sealed class Mutator(IReadOnlyList<byte[]> seeds, int seed)
{
    /// <summary>Values at the edges of what number, date, path and pattern readers take.</summary>
    public static IReadOnlyList<string> Awkward { get; } =
    [
        "", " ", "0", "-1", "-0", "00", "255", "65536", "2147483647", "2147483648", "-2147483648", "9223372036854775807",
        "99999999999999999999999999999999", "1e308", "NaN", "Infinity", "0.0000001", "1-2147483647", "9-1", "99999999",
        "31-Feb-2026", "01-Jan-0001", "31-Dec-9999", "99991231", "00010101", "2460Z", "-", "/", "//", "*", "?", ".", "..", ",",
        "(", ")", "[", "{", "}", "{0}", "{9}", "{(}", "{a{9999}}", "\\", "\"", "'", "%", "%0A", "%1B", "^", "~", ":", "=", "@",
        "<", "$9", "#", "&", "\u001B[2J", "\t", "ß", "İ", "٣", "\u0301", "\U0001F4E1", "\uFFFF", "G4AAA-99", "/P", "K1ABC/",
    ];

    private readonly Random random = new(seed);

    public byte[] Next()
    {
        var bytes = Pick(seeds).ToList();
        for (var changes = random.Next(1, 4); changes > 0 && bytes.Count > 1; changes--)
        {
            // The first byte chooses the reader.
            var at = random.Next(1, bytes.Count);
            switch (random.Next(8))
            {
                case 0:
                    bytes[at] = (byte)random.Next(256);
                    break;
                case 1:
                    bytes[at] ^= (byte)(1 << random.Next(8));
                    break;
                case 2:
                    bytes.RemoveRange(at, random.Next(Math.Min(40, bytes.Count - at)) + 1);
                    break;
                case 3:
                    var other = Pick(seeds);
                    bytes.InsertRange(at, other.Skip(random.Next(other.Length)).Take(random.Next(60)));
                    break;
                case 4:
                    var part = bytes.Skip(at).Take(random.Next(1, 9)).ToList();
                    bytes.InsertRange(at, Enumerable.Repeat(part, random.Next(300)).SelectMany(same => same));
                    break;
                default:
                    ReplaceField(bytes, at, random.Next(2) == 0 ? " ^\n"u8 : " ^\n,:;=/-\"|"u8);
                    break;
            }
        }

        return [.. bytes];
    }

    private T Pick<T>(IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];

    private void ReplaceField(List<byte> bytes, int at, ReadOnlySpan<byte> ends)
    {
        var text = bytes.ToArray().AsSpan();
        var start = Math.Max(1, text[..at].LastIndexOfAny(ends) + 1);
        bytes.RemoveRange(start, text[start..].IndexOfAny(ends) is >= 0 and var length ? length : text.Length - start);
        bytes.InsertRange(start, Encoding.UTF8.GetBytes(Pick(Awkward)));
    }
}
