using System.Globalization;
using System.Text;
using DxNode.Engine.Bands;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Protocol;

/// <summary>A field is missing or has the wrong form.</summary>
internal sealed class MalformedSentenceException(string problem) : Exception(problem);

/// <summary>
/// One line of the PC protocol: <c>PCnn^field^field^H30^~</c>. It is held as its bytes, one to a character, so that
/// it is passed on as it came, but for the hop count and any text that DXSpider would drop. Fields count from 1, and the hop
/// count is not one.
/// </summary>
internal sealed class Sentence
{
    /// <summary>The number of the sentences that only dxnodes send each other. Their first field says what each is.</summary>
    public const int OwnExtension = 88;

    private readonly string body;
    private readonly string[] fields;
    private readonly string ending;
    private (int? Hops, byte[] Bytes)? encoded;

    private Sentence(int number, string body, int? hops, string ending) =>
        (Number, this.body, fields, Hops, this.ending) = (number, body, body.Split('^'), hops, ending);

    public int Number { get; }

    /// <summary>The hop count as it arrived, or null if it has none or is ours.</summary>
    public int? Hops { get; }

    /// <summary>This node made it, so the hop table gives its count.</summary>
    public bool StartsHere { get; private init; }

    /// <summary>It has a time in it that the receiver judges it by: a spot, a solar report, or any PC9x.</summary>
    public bool IsTimed => Number is 11 or 23 or 26 or 27 or 61 or 73 or >= 90;

    public int FieldCount => fields.Length - 1;

    /// <summary>The same for every copy, whatever its hop count.</summary>
    public string Identity => body;

    public string this[int field] => field < fields.Length ? fields[field] : throw Fault(field, "is missing");

    /// <returns>Null if the line is no sentence, or holds control characters.</returns>
    public static Sentence? Parse(ReadOnlySpan<byte> line)
    {
        var text = Encoding.Latin1.GetString(line.Trim((byte)' '));
        if (text is not ['P', 'C', >= '0' and <= '9', >= '0' and <= '9', '^', ..]
            || text.Any(letter => letter is < ' ' and not '\t'))
        {
            return null;
        }

        var number = int.Parse(text.AsSpan(2, 2));
        var end = text.Length - (text.EndsWith("^~", StringComparison.Ordinal) ? 2 : text.EndsWith('^') ? 1 : 0);
        var last = text.LastIndexOf('^', end - 1);
        return last > 0 && !IsRouted(number) && text.AsSpan((last + 1)..end) is ['H', .. var digits]
            && UserText.TryNumber(digits, out var hops)
            ? new Sentence(number, text[..last], hops, text[end..])
            : new Sentence(number, text[..end], null, text[end..]);
    }

    /// <summary>A sentence for one node, which has no hop count.</summary>
    public static Sentence Direct(int number, params IEnumerable<object> fields) =>
        new(number, Join(number, fields), null, EndingOf(number));

    /// <summary>A sentence that this node starts on its way across the network.</summary>
    public static Sentence Flooded(int number, params IEnumerable<object> fields) =>
        new(number, Join(number, fields), null, EndingOf(number)) { StartsHere = true };

    /// <summary>
    /// Makes text fit a field. The protocol has no escapes, and DXSpider drops a sentence with a byte from 0x80 to 0x9F,
    /// which rules out much UTF-8. Such text goes as Latin-1, less 0xFF, which would be a telnet command.
    /// </summary>
    public static string Field(string text)
    {
        text = UserText.Clean(text).Replace('^', '~');
        var utf8 = Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(text));
        return text.Length == 0 ? " " : HasBarredBytes(utf8) ? Romanizer.Spell(text, '\xFE') : utf8;
    }

    /// <summary>A line as it may be logged or shown: of a remote command, which may hold a password, only the number.</summary>
    public static ReadOnlySpan<byte> Redact(ReadOnlySpan<byte> line)
    {
        var text = line.TrimStart((byte)' ');
        return text.StartsWith("PC34"u8) || text.StartsWith("PC36"u8) || text.StartsWith("PC84"u8) ? text[..4] : line;
    }

    /// <summary>The first fields of this sentence under another number, with the hop count that it came with.</summary>
    public Sentence As(int number, int fieldCount) =>
        new(number, Join(number, fields[1..(fieldCount + 1)]), Hops, EndingOf(number)) { StartsHere = StartsHere };

    /// <summary>The bytes to send. All links that get the same hop count share them.</summary>
    public byte[] Encode(int? hops)
    {
        if (encoded is not var (cachedHops, bytes) || cachedHops != hops)
        {
            var text = HasBarredBytes(body) ? string.Join('^', fields.Select(Recode)) : body;
            encoded = (hops, bytes = Encoding.Latin1.GetBytes(hops is null ? text + ending : $"{text}^H{hops}{ending}"));
        }

        return bytes;
    }

    /// <summary>An optional field, empty if it is blank or absent.</summary>
    public string Optional(int field) => field < fields.Length ? fields[field].Trim() : "";

    /// <summary>A field as text that is safe to show. A blank one is a space on the wire, never empty.</summary>
    public string Text(int field) => this[field].Length > 0
        ? Indented(field).TrimStart()
        : throw Fault(field, "is empty");

    /// <summary>Likewise with the spaces that it starts with, and it may be empty.</summary>
    public string Indented(int field) => UserText.Clean(UserText.Decode(Encoding.Latin1.GetBytes(this[field]))).TrimEnd();

    public string Call(int field) => Callsign.IsStation(this[field]) ? this[field] : throw Fault(field, "is not a callsign");

    public int Integer(int field, int most) =>
        UserText.TryNumber(this[field].Trim(), out var number) && number <= most
            ? number
            : throw Fault(field, $"is not 0 to {most}");

    public Frequency Kilohertz(int field) =>
        Frequency.TryParse(this[field].Trim(), out var frequency) && frequency.Hertz > 0
            ? frequency
            : throw Fault(field, "is not kHz");

    public DateTime Date(int field) => Time(field, this[field], "d-MMM-yyyy");

    /// <summary>A date and, in the next field, a time.</summary>
    public DateTime DateAndTime(int field) => Time(field, $"{this[field]} {this[field + 1]}", "d-MMM-yyyy HHmm'Z'");

    public MalformedSentenceException Fault(int field, string problem) => new($"field {field} of PC{Number} {problem}");

    public override string ToString() => UserText.Clean(UserText.Decode(Encode(Hops)));

    private static bool HasBarredBytes(string bytes) => bytes.AsSpan().ContainsAnyInRange('\x80', '\x9F');

    // Duplicates go by the letters and not their coding, so this starts no loop.
    private static string Recode(string field) =>
        HasBarredBytes(field) ? Field(UserText.Decode(Encoding.Latin1.GetBytes(field))) : field;

    // In these the last field is text, which may well read "H2".
    private static bool IsRouted(int number) => number is 10 or (>= 28 and <= 37) or 44 or 45 or 84 or 85;

    // As DXSpider ends them. Every program takes any ending, but for some old ones.
    private static string EndingOf(int number) =>
        number is 10 or 11 or 12 or 23 or 26 or 27 or 28 or 29 or 34 or 35 or 41 or 49 or 61 or 84 or 85 ? "^~" : "^";

    private static string Join(int number, IEnumerable<object> fields) => string.Join('^', fields.Prepend($"PC{number}"));

    private DateTime Time(int field, string text, string form) =>
        DateTime.TryParseExact(text.Trim(), form, CultureInfo.InvariantCulture, DateTimeStyles.None, out var time)
            && time.Year is > 1970 and < 3000
            ? time
            : throw Fault(field, "is not a date and time");
}
