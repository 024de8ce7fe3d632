using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace DxNode.Engine.Text;

/// <summary>
/// A message that the catalogue may reword. The compiler makes one from an interpolated string, and its English is its key:
/// <c>$"Your name is now {name}"</c> is looked up as <c>Your name is now {1}</c>.
/// </summary>
[InterpolatedStringHandler]
public sealed class Phrase
{
    private readonly StringBuilder template;
    private readonly List<string> values;

    public Phrase(int literalLength, int formattedCount) => (template, values) = (new(literalLength), new(formattedCount));

    private Phrase(string text) => (template, values) = (new(text), []);

    /// <summary>The English, with <c>{1}</c>, <c>{2}</c> where the values go.</summary>
    public string Template => template.ToString();

    public static implicit operator Phrase(string text) => new(text);

    public void AppendLiteral(string text) => template.Append(text);

    public void AppendFormatted<T>(T value, int alignment = 0, string? format = null)
    {
        var text = (value as IFormattable)?.ToString(format, CultureInfo.InvariantCulture) ?? value?.ToString() ?? "";
        values.Add(alignment < 0 ? text.PadRight(-alignment) : text.PadLeft(alignment));
        template.Append('{').Append(values.Count).Append('}');
    }

    /// <summary>Puts the values into another wording. Braces inside a value stay text.</summary>
    public string WordedAs(string wording)
    {
        var result = new StringBuilder();
        var rest = wording.AsSpan();
        while (rest.IndexOf('{') is >= 0 and var open)
        {
            var length = rest[open..].IndexOf('}');
            var number = 0;
            var isPlace = length > 0 && UserText.TryNumber(rest.Slice(open + 1, length - 1), out number)
                && number > 0 && number <= values.Count;
            result.Append(rest[..open]).Append(isPlace ? values[number - 1] : "{");
            rest = rest[(open + 1 + (isPlace ? length : 0))..];
        }

        return result.Append(rest).ToString();
    }

    public override string ToString() => WordedAs(Template);
}
