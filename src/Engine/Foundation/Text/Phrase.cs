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
    private readonly List<object> values;

    public Phrase(int literalLength, int formattedCount) => (template, values) = (new(literalLength), new(formattedCount));

    private Phrase(string text) => (template, values) = (new(text), []);

    /// <summary>The English, with <c>{1}</c>, <c>{2}</c> where the values go.</summary>
    public string Template => template.ToString();

    public static implicit operator Phrase(string text) => new(text);

    public void AppendLiteral(string text) => template.Append(text);

    /// <summary>A phrase inside another is worded too.</summary>
    public void AppendFormatted(Phrase inner) => Add(inner);

    public void AppendFormatted<T>(T value, int alignment = 0, string? format = null)
    {
        var text = (value as IFormattable)?.ToString(format, CultureInfo.InvariantCulture) ?? value?.ToString() ?? "";
        Add(alignment < 0 ? text.PadRight(-alignment) : text.PadLeft(alignment));
    }

    /// <summary>Puts the values into the wording that is given for the template. Braces inside a value stay text.</summary>
    public string Worded(Func<string, string> wordingOf)
    {
        var result = new StringBuilder();
        var rest = wordingOf(Template).AsSpan();
        while (rest.IndexOf('{') is >= 0 and var open)
        {
            var length = rest[open..].IndexOf('}');
            var value = length > 0 && UserText.TryNumber(rest.Slice(open + 1, length - 1), out var number)
                ? values.ElementAtOrDefault(number - 1)
                : null;
            result.Append(rest[..open]).Append((value as Phrase)?.Worded(wordingOf) ?? value ?? "{");
            rest = rest[(open + 1 + (value is null ? 0 : length))..];
        }

        return result.Append(rest).ToString();
    }

    public override string ToString() => Worded(english => english);

    private void Add(object value)
    {
        values.Add(value);
        template.Append('{').Append(values.Count).Append('}');
    }
}
