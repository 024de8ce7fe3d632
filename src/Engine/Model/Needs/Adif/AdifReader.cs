using DxNode.Engine.Text;

namespace DxNode.Engine.Needs.Adif;

internal enum AdifEnding
{
    Header,
    Record,

    /// <summary>The next record, or the end of the file, came before its <c>EOR</c>.</summary>
    Missing,
}

/// <summary>
/// Splits an ADI file (ADIF 3.1, IV.A) into records as its bytes arrive, in fixed memory. It takes any encoding, since the
/// fields that matter are ASCII.
/// </summary>
internal sealed class AdifReader(Action<AdifRecord, AdifEnding> ended)
{
    private const int LongestTag = 80;
    private const int LongestValue = 40;
    private const int LongestField = 1 << 16;
    private const char NotAscii = '\uFFFD';

    private readonly AdifRecord record = new();
    private readonly char[] tag = new char[LongestTag];
    private readonly char[] value = new char[LongestValue];
    private (int Bytes, bool IsBigEndian)? unitForm;
    private (uint Bits, int Bytes) unit;
    private int line = 1;
    private char previous;
    private int tagLength = -1;
    private int valueLength;
    private AdifField field;
    private int left;
    private bool followsQuotedEnd;

    /// <param name="bytes">The first piece must have the file's first four bytes, which show its encoding.</param>
    public void Read(ReadOnlySpan<byte> bytes)
    {
        var (size, isBigEndian) = unitForm ??= bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => (4, false),
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => (2, false),
            [0xFE, 0xFF, ..] or [0, not 0, ..] => (2, true),
            _ => (1, false),
        };
        foreach (var next in bytes)
        {
            unit = (isBigEndian ? (unit.Bits << 8) | next : unit.Bits | ((uint)next << (8 * unit.Bytes)), unit.Bytes + 1);
            if (unit.Bytes == size)
            {
                Take(unit.Bits is >= 'a' and <= 'z' ? (char)(unit.Bits - 32) : unit.Bits < 128 ? (char)unit.Bits : NotAscii);
                unit = default;
            }
        }
    }

    public void Finish()
    {
        Take('\n');
        if (record[AdifField.Call] is not null || record[AdifField.Dxcc] is not null)
        {
            End(AdifEnding.Missing);
        }
    }

    private void Take(char letter)
    {
        line += letter == '\r' || (letter == '\n' && previous != '\r') ? 1 : 0;
        if (field != AdifField.None && !TakeIntoValue(letter))
        {
            // ADIF allows any text between fields, but a letter right here means that the value goes on.
            record.IsMiscounted |= left > 0 || (valueLength > 0 && char.IsAsciiLetterOrDigit(letter) && previous != ' ');
            record.Add(field, value.AsSpan(0, valueLength).Trim());
            (field, left) = (AdifField.None, 0);
        }

        // A comment may quote an EOR, but one that ends its line is real, and the comment's length is wrong.
        if (followsQuotedEnd && letter is '\r' or '\n')
        {
            record.IsMiscounted = true;
            End(AdifEnding.Record);
        }

        // Programs count a length in bytes or in letters, and an editor may since have changed the encoding or the line ends.
        // So a value is taken to be as short as it can be. Its rest is then text between fields, and no tag is swallowed.
        var isInValue = left > 0;
        left = Math.Max(0, left - (letter == NotAscii ? 3 : letter is '\r' or '\n' ? 2 : 1));
        (previous, followsQuotedEnd) = (letter, false);
        if (letter == '>' && tagLength >= 0)
        {
            var text = tag.AsSpan(0, tagLength).Trim();
            (tagLength, followsQuotedEnd) = (-1, isInValue && text is "EOR");
            OnTag(isInValue ? [] : text);
        }
        else if (letter == '<' || tagLength is < 0 or LongestTag)
        {
            tagLength = letter == '<' ? 0 : -1;
        }
        else
        {
            tag[tagLength++] = letter;
        }
    }

    private bool TakeIntoValue(char letter)
    {
        var belongs = left > 0 && letter != '<';
        if (belongs && valueLength < LongestValue)
        {
            value[valueLength++] = letter;
        }

        return belongs;
    }

    /// <param name="text"><c>EOR</c>, <c>EOH</c>, or <c>NAME:LENGTH</c> with perhaps a type after another colon.</param>
    private void OnTag(ReadOnlySpan<char> text)
    {
        if (text is "EOR" or "EOH")
        {
            End(text is "EOR" ? AdifEnding.Record : AdifEnding.Header);
        }
        else if (text.IndexOf(':') is > 0 and var colon)
        {
            var named = AdifRecord.FieldNamed(text[..colon].Trim());
            var digits = text[(colon + 1)..];
            if (named == AdifField.Call && record[AdifField.Call] is not null)
            {
                End(AdifEnding.Missing);
            }

            digits = digits.IndexOf(':') is >= 0 and var type ? digits[..type] : digits;
            if (UserText.TryNumber(digits.Trim(), out var length) && length <= LongestField)
            {
                (field, left, valueLength) = (named, length, 0);
            }
            else
            {
                record.IsMiscounted |= named != AdifField.None;
            }

            record.Line = record.Line == 0 ? line : record.Line;
        }
    }

    private void End(AdifEnding ending)
    {
        if (record.Line > 0)
        {
            ended(record, ending);
        }

        record.Clear();
        left = 0;
    }
}
