using System.Text.RegularExpressions;
using DxNode.Engine.Text;

namespace DxNode.Engine.Propagation.Orbits;

/// <summary>The element sets in a file or a bulletin: OMM, or two lines each among whatever prose surrounds them.</summary>
public sealed partial class ElementText
{
    public const int MostSets = 2000;

    private const int LongestName = 24;

    private readonly List<ElementSet> sets = [];
    private readonly List<string> faults = [];

    /// <exception cref="RefusalException">The text holds no elements, or too many.</exception>
    public ElementText(TextFile file)
    {
        if (OmmText.Read(file) is [_, ..] records)
        {
            records.Take(MostSets + 1).ToList().ForEach(record => TakeOmm(file, record));
        }
        else
        {
            TakeTwoLines(file);
        }

        if (sets.Count + faults.Count is 0 or > MostSets)
        {
            throw new RefusalException(sets.Count + faults.Count == 0
                ? $"{file.Name} holds no two-line elements"
                : $"{file.Name} is over the limit of {MostSets} satellites");
        }
    }

    public IReadOnlyList<ElementSet> Sets => sets;

    /// <summary>A line for each set that is damaged and so left out.</summary>
    public IReadOnlyList<string> Faults => faults;

    private static char? KindOf(string line) => line.Length > LongestName && ElementLine().IsMatch(line) ? line[0] : null;

    // Space-Track starts a name with "0 ". A set with no name goes by its number.
    private static string NameFrom(string above, string line)
    {
        var name = string.Join(' ', UserText.Words(UserText.Clean(above is ['0', ' ', .. var rest] ? rest : above)));
        return name.Length is 0 or > 40 ? line[2..7].Trim() : Tidy(name);
    }

    private static string Tidy(string name) =>
        Columns.Cut(string.Join(' ', UserText.Words(UserText.Clean(name))).ToUpperInvariant(), LongestName).TrimEnd();

    private void TakeOmm(TextFile file, OmmRecord record)
    {
        var name = Tidy(record.Name);
        try
        {
            sets.Add(record.ToSet(name));
        }
        catch (RefusalException fault)
        {
            faults.Add(file.Fault(record.Line, $"{name}: {fault.Message}").Message);
        }
    }

    private void TakeTwoLines(TextFile file)
    {
        // A forwarded mail may have quote marks in front.
        var lines = file.Lines().Select(line => (line.Number, Text: line.Text.TrimStart('>', ' '))).ToList();
        for (var at = 0; at < lines.Count && sets.Count + faults.Count <= MostSets; at++)
        {
            var (number, text) = lines[at];
            if (KindOf(text) is not { } kind)
            {
                continue;
            }

            var name = NameFrom(at > 0 ? lines[at - 1].Text : "", text);
            try
            {
                sets.Add(kind == '1' && at + 1 < lines.Count && KindOf(lines[at + 1].Text) == '2'
                    ? new ElementSet(name, text, lines[++at].Text)
                    : throw new RefusalException($"line {(kind == '1' ? 2 : 1)} is missing"));
            }
            catch (RefusalException fault)
            {
                var isSecond = fault.Message.StartsWith("line 2", StringComparison.Ordinal);
                faults.Add(file.Fault(isSecond ? lines[at].Number : number, $"{name}: {fault.Message}").Message);
            }
        }
    }

    // AMSAT's bulletins explain the format in lines such as "1 AAAAAU 00  0  0 BBBBB.BBBBBBBB", which this passes over.
    [GeneratedRegex(@"^[12] [ 0-9A-Za-z][ 0-9]{3}[0-9][A-Za-z ]")]
    private static partial Regex ElementLine();
}
