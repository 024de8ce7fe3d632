using System.Globalization;

namespace DxNode.Engine.Import.Formats;

/// <summary>
/// A scalar, a list or a hash. As in Perl, a hash is a list of keys and values, and what is absent is undefined.
/// </summary>
internal sealed class PerlValue
{
    public static PerlValue Undefined { get; } = new();

    public string? Text { get; init; }

    public IReadOnlyList<PerlValue> Items { get; init; } = [];

    /// <summary>The line that it starts on.</summary>
    public int Line { get; init; }

    public bool IsTrue => Text is not (null or "" or "0") || Items.Count > 0;

    public double? Number =>
        double.TryParse(Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && Math.Abs(number) < 1e11
            ? number : null;

    /// <summary>The scalars of a list, or a lone scalar.</summary>
    public IEnumerable<string> Texts => Items.Prepend(this).Select(item => item.Text).OfType<string>();

    public IEnumerable<(string Key, PerlValue Value)> Pairs =>
        Items.Chunk(2).Where(pair => pair is [{ Text: not null }, _]).Select(pair => (pair[0].Text!, pair[1]));

    public PerlValue this[string key]
    {
        get
        {
            for (var at = 0; at + 1 < Items.Count; at += 2)
            {
                if (Items[at].Text == key)
                {
                    return Items[at + 1];
                }
            }

            return Undefined;
        }
    }
}
