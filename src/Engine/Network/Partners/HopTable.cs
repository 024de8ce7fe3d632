using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Partners;

/// <summary>
/// The file <c>hops</c>. Each line is <c>[NODE] PCnn|default COUNT</c>. Without a node it gives the count that our own
/// sentences start with; with one it also caps what is passed on to that node.
/// </summary>
public sealed class HopTable
{
    public const string FileName = "hops";

    private const int AnySentence = 0;

    private readonly Dictionary<(string Node, int Sentence), int> counts = [];

    public string Summary { get; private set; } = "There is no hops file, so the usual hop counts apply";

    /// <exception cref="RefusalException">The file is faulty.</exception>
    public static HopTable Load(string directory) =>
        Path.Combine(directory, FileName) is var path && Path.Exists(path) ? Parse(TextFile.Read(path)) : new HopTable();

    public static HopTable Parse(TextFile file)
    {
        var table = new HopTable();
        foreach (var (number, line) in file.Lines())
        {
            var node = "";
            var words = UserText.Words(line.Split('#')[0].ToUpperInvariant());
            if (words is not [.. var front, var kind, var hops]
                || !(front is [] || (front is [var call] && Callsign.TryParse(call, out node)))
                || !UserText.TryNumber(hops, out var count) || count > 99 || SentenceNumber(kind) is not { } sentence)
            {
                throw file.Fault(
                    number, "expected a line such as 'default 30', 'PC11 10' or 'GB7ABC PC11 5', with a count from 0 to 99");
            }

            table.counts[(node, sentence)] = count;
        }

        table.Summary = $"{Plural.Of(table.counts.Count, "hop count")} read from {file.Name}";
        return table;
    }

    internal int? ForNode(string node, int sentence) =>
        counts.TryGetValue((node, sentence), out var count) || counts.TryGetValue((node, AnySentence), out count) ? count : null;

    // A default in the file leaves PC92 and PC93 alone: a node whose records do not cross the network is not in it.
    internal int Starting(int sentence) => sentence >= 90
        ? counts.GetValueOrDefault(("", sentence), 99)
        : ForNode("", sentence) ?? sentence switch { 16 or 17 or 19 or 21 => 15, 23 or 73 => 99, _ => 30 };

    private static int? SentenceNumber(string word) => word == "DEFAULT" ? AnySentence
        : UserText.TryNumber(word.StartsWith("PC", StringComparison.Ordinal) ? word[2..] : word, out var number)
            && number is >= 10 and <= 99 ? number
        : null;
}
