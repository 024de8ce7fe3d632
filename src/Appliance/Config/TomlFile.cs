using DxNode.Engine.Text;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace DxNode.Appliance.Config;

/// <summary>Reads TOML by its syntax tree, since Tomlyn's serializer passes over unknown keys and forgets lines.</summary>
internal static class TomlFile
{
    private const int MostFaultsShown = 20;

    /// <exception cref="RefusalException">Lists every fault with its file and line.</exception>
    public static T Read<T>(TextFile file, Func<TomlSection, T> read)
    {
        var document = Parse(file);
        var faults = new List<(int Line, string Problem)>();
        var root = new TomlSection("", 1, faults);
        AddAll(root, document.KeyValues);
        foreach (var table in document.Tables)
        {
            var (parent, key, line) = Descend(root, table.Name!);
            AddAll(table is TableArraySyntax ? parent.Append(key, line) : parent.Enter(key, line), table.Items);
        }

        var result = read(root);
        root.ReportUnknownKeys(survey => read(survey));
        var messages = faults.OrderBy(fault => fault.Line).Take(MostFaultsShown)
            .Select(fault => file.Fault(fault.Line, fault.Problem).Message);
        return faults.Count == 0 ? result : throw new RefusalException(string.Join('\n', messages));
    }

    private static DocumentSyntax Parse(TextFile file)
    {
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(file.Text, file.Name, true);
        }
        catch (TomlException fault)
        {
            throw file.Fault(fault.Line ?? 1, $"this is not TOML: {fault.Message}");
        }

        // Only the first syntax error is real; the parser's later ones follow from it.
        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is not { } error)
        {
            return document;
        }

        var text = file.Text.Split('\n').ElementAtOrDefault(error.Span.Start.Line) ?? "";
        var remedy = text.AsSpan().ContainsAny("“”„‘’") ? "Use straight quotes (\"), not a word processor's."
            : error.Message.Contains("defined", StringComparison.Ordinal)
                ? "Remove one of the two; a table that may repeat is written [[name]]. Or is a header missing between them?"
            : "A line is [table], key = \"text\", key = 123 or key = true.";
        throw file.Fault(
            error.Span.Start.Line + 1, $"{UserText.Excerpt(error.Message, 160).TrimEnd('.')}. {remedy}");
    }

    private static void AddAll(TomlSection section, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (var pair in pairs)
        {
            var (table, key, line) = Descend(section, pair.Key!);
            table.Set(key, line, ValueOf(pair.Value!, table, key));
        }
    }

    private static (TomlSection Table, string Key, int Line) Descend(TomlSection section, KeySyntax dotted)
    {
        static string NameOf(BareKeyOrStringValueSyntax? key) =>
            (key as BareKeySyntax)?.Key?.Text ?? (key as StringValueSyntax)?.Value ?? "";

        var line = dotted.Span.Start.Line + 1;
        string[] names = [NameOf(dotted.Key), .. dotted.DotKeys.Select(item => NameOf(item.Key))];
        return (names[..^1].Aggregate(section, (table, name) => table.Enter(name, line)), names[^1], line);
    }

    private static object ValueOf(ValueSyntax value, TomlSection parent, string key)
    {
        if (value is InlineTableSyntax inline)
        {
            var table = parent.NewChild(key, value.Span.Start.Line + 1);
            AddAll(table, inline.Items.Select(item => item.KeyValue!));
            return table;
        }

        return value switch
        {
            StringValueSyntax text => text.Value ?? "",
            IntegerValueSyntax integer => integer.Value,
            FloatValueSyntax real => real.Value,
            BooleanValueSyntax boolean => boolean.Value,
            ArraySyntax array => array.Items.Select(item => ValueOf(item.Value!, parent, key)).ToList(),
            _ => value,
        };
    }
}
