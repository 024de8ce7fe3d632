using DxNode.Engine.Text;

namespace DxNode.Appliance.Config;

/// <summary>
/// One table of the configuration. A reader asks for each key that it knows; a wrong value becomes a fault with its
/// line, and reads as absent, so that one run finds every fault. Keys that nobody asks for are faults too.
/// </summary>
internal sealed class TomlSection(string name, int line, List<(int Line, string Problem)> faults)
{
    private readonly string name = name;
    private readonly Dictionary<string, (int Line, object Value)> entries = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> asked = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<TomlSection> absent = [];

    // A survey has every table that its reader asks for, each empty, and so learns which keys they take.
    private bool isSurvey;
    private bool repeats;

    private string Header => repeats ? $"[[{name}]]" : $"[{name}]";

    private string Where => name.Length == 0 ? "at the top of the file" : $"in [{name}]";

    /// <summary>Its keys and values as one text, which tells whether it has changed. It may hold a password.</summary>
    public string Contents => string.Join('\n', Flatten().Order());

    public bool Has(string key) => entries.ContainsKey(key);

    public string? Text(string key) => Text(key, text => text);

    /// <param name="parse">Throws a <see cref="RefusalException"/> that says what is wrong and what to write.</param>
    public T? Text<T>(string key, Func<string, T> parse) => Get(key) switch
    {
        null => default,
        string text => Parse(key, text.Trim(), parse),
        _ => Refuse<T>(key, "must be text in double quotes"),
    };

    /// <summary>A list of texts. A single text counts as a list of one.</summary>
    public IReadOnlyList<T>? TextList<T>(string key, Func<string, T> parse) => Get(key) switch
    {
        null => null,
        string text => ParseAll(key, [text], parse),
        List<object> items when items.All(item => item is string) => ParseAll(key, items.Cast<string>(), parse),
        _ => Refuse<IReadOnlyList<T>>(key, "must be a list of texts, such as [\"a\", \"b\"]"),
    };

    public int? Integer(string key, int least, int most) => Get(key) switch
    {
        null => null,
        long number when number >= least && number <= most => (int)number,
        var wrong =>
            Refuse<int?>(key, $"must be a whole number from {least} to {most}{(wrong is string ? ", without quotes" : "")}"),
    };

    public TimeSpan? WholeSeconds(string key, int least, int most) =>
        Integer(key, least, most) is { } seconds ? TimeSpan.FromSeconds(seconds) : null;

    public IReadOnlyList<int>? IntegerList(string key, int least, int most) => Get(key) switch
    {
        null => null,
        List<object> items when items.All(item => item is long number && number >= least && number <= most) =>
            [.. items.Select(item => (int)(long)item)],
        _ => Refuse<IReadOnlyList<int>>(
            key, $"must be a list of whole numbers from {least} to {most}, such as [{least}, {most}]"),
    };

    /// <summary>A password, which no fault may repeat.</summary>
    public string? Secret(string key) => Text(key) is not { } text ? null
        : text.Length > 0 && !text.Any(char.IsControl) ? text
        : Refuse<string>(key, "must be one line of text, and not empty");

    public double? Number(string key, double least, double most) => Get(key) switch
    {
        null => null,
        long number when number >= least && number <= most => number,
        double number when number >= least && number <= most => number,
        var wrong =>
            Refuse<double?>(key, $"must be a number from {least} to {most}{(wrong is string ? ", without quotes" : "")}"),
    };

    public bool? Boolean(string key) => Get(key) switch
    {
        null => null,
        bool value => value,
        _ => Refuse<bool?>(key, "must be true or false, without quotes"),
    };

    /// <summary>A table, which is empty if the file does not have it.</summary>
    public TomlSection Table(string key) => Get(key) switch
    {
        null => isSurvey ? Survey(key, repeating: false) : null,
        TomlSection table => table,
        _ => Refuse<TomlSection>(key, $"must be one table, written [{key}]"),
    } ?? Absent(key);

    /// <summary>An array of tables. One table in single brackets counts as an array of one.</summary>
    public IReadOnlyList<TomlSection> Tables(string key) => Get(key) switch
    {
        null => isSurvey ? [Survey(key, repeating: true)] : null,
        TomlSection table => [table],
        List<object> items when items.All(item => item is TomlSection) => [.. items.Cast<TomlSection>()],
        _ => Refuse<IReadOnlyList<TomlSection>>(key, $"must be tables, each written [[{key}]]"),
    } ?? [];

    /// <param name="example">A value as the file would have it, quotes and all.</param>
    public void Require(string key, string example)
    {
        if (!Has(key))
        {
            faults.Add((line, $"[{name}] needs a line such as {key} = {example}"));
        }
    }

    /// <summary>Records a fault at a key's line, or at the table's if the key is absent.</summary>
    public void Fault(string key, string problem) =>
        faults.Add((entries.TryGetValue(key, out var entry) ? entry.Line : line, $"{key} {problem}"));

    /// <summary>Call it once all keys have been read.</summary>
    /// <param name="read">The reader, which is run again on a survey if a key is unknown.</param>
    public void ReportUnknownKeys(Action<TomlSection> read)
    {
        var known = new Lazy<List<TomlSection>>(() =>
        {
            var survey = new TomlSection("", 1, []) { isSurvey = true };
            read(survey);
            return [.. survey.WithTablesRead().Skip(1)];
        });
        foreach (var table in WithTablesRead())
        {
            foreach (var (key, (keyLine, _)) in table.entries.Where(entry => !table.asked.Contains(entry.Key)))
            {
                faults.Add((keyLine, $"'{UserText.Excerpt(key)}' is not known {table.Where}; {table.Remedy(key, known.Value)}"));
            }
        }
    }

    /// <summary>The tables that stand directly in it, whether or not they are known.</summary>
    public IEnumerable<(string Key, TomlSection Table)> TablesWritten() =>
        entries.SelectMany(entry => Children(entry.Value.Value), (entry, table) => (entry.Key.ToLowerInvariant(), table));

    /// <summary>Every value under its full name, such as <c>port[2].kiss</c>.</summary>
    public IEnumerable<(string Key, string Value)> Flatten(string prefix = "") => entries.SelectMany(entry =>
        (Name: prefix + entry.Key.ToLowerInvariant(), entry.Value.Value) switch
        {
            (var key, TomlSection table) => table.Flatten(key + ".").DefaultIfEmpty((key, "")),
            (var key, List<object> { Count: > 0 } tables) when tables.All(item => item is TomlSection) =>
                tables.SelectMany((table, index) => ((TomlSection)table).Flatten($"{key}[{index + 1}].")),
            var (key, value) => [(key, string.Join('\n', value as List<object> ?? [value]))],
        });

    internal void Set(string key, int keyLine, object value)
    {
        if (!entries.TryAdd(key, (keyLine, value)))
        {
            faults.Add((keyLine, $"{key} is already set on line {entries[key].Line}; remove one of the two"));
        }
    }

    /// <summary>The table that a dotted name leads into, made if need be. Of an array, that is its latest.</summary>
    internal TomlSection Enter(string key, int keyLine)
    {
        if (entries.TryGetValue(key, out var entry) && Children(entry.Value).LastOrDefault() is { } existing)
        {
            return existing;
        }

        var table = NewChild(key, keyLine);
        Set(key, keyLine, table);
        return table;
    }

    internal TomlSection Append(string key, int keyLine)
    {
        var table = NewChild(key, keyLine);
        if (entries.GetValueOrDefault(key).Value is List<object> tables)
        {
            tables.Add(table);
        }
        else
        {
            Set(key, keyLine, new List<object> { table });
        }

        return table;
    }

    internal TomlSection NewChild(string key, int keyLine) => new(name.Length == 0 ? key : $"{name}.{key}", keyLine, faults);

    private static IEnumerable<TomlSection> Children(object value) => (value as List<object> ?? [value]).OfType<TomlSection>();

    private static string AnyOf(string[] choices) =>
        choices is [var only] ? only : $"{string.Join(", ", choices[..^1])} or {choices[^1]}";

    private string Remedy(string key, List<TomlSection> tables)
    {
        string[] homes = [.. tables.Where(table => table.asked.Contains(key)).Select(table => table.Header)];
        string[] longer =
        [
            .. asked.Where(known => key.Length > 2 && known.Contains(key, StringComparison.OrdinalIgnoreCase))
                .Select(known => $"'{known}'"),
        ];
        return (longer, homes) switch
        {
            ([], []) => $"the nearest is '{Spelling.Closest(UserText.Excerpt(key), asked, 100)}'",
            (_, []) => $"the nearest is {AnyOf(longer)}",
            ([], _) => Elsewhere(),
            _ => $"the nearest is {AnyOf(longer)}. Or {Elsewhere()}",
        };

        string Elsewhere() => $"it belongs in {AnyOf(homes)}. Is that header missing above it, or still behind a #?";
    }

    private TomlSection Survey(string key, bool repeating)
    {
        var table = Enter(key, 1);
        (table.isSurvey, table.repeats) = (true, repeating);
        return table;
    }

    private IEnumerable<TomlSection> WithTablesRead() => entries.Where(entry => asked.Contains(entry.Key))
        .SelectMany(entry => Children(entry.Value.Value)).Concat(absent).Where(table => table.asked.Count > 0)
        .SelectMany(table => table.WithTablesRead()).Prepend(this);

    private TomlSection Absent(string key)
    {
        absent.Add(NewChild(key, 1));
        return absent[^1];
    }

    private object? Get(string key)
    {
        asked.Add(key);
        return entries.GetValueOrDefault(key).Value;
    }

    private List<T> ParseAll<T>(string key, IEnumerable<string> texts, Func<string, T> parse) =>
        [.. texts.SelectMany(text => Parse<T[]>(key, text.Trim(), item => [parse(item)]) ?? [])];

    private T? Parse<T>(string key, string text, Func<string, T> parse)
    {
        try
        {
            return parse(text);
        }
        catch (RefusalException fault)
        {
            return Refuse<T>(key, $"= \"{UserText.Excerpt(text, 60)}\": {fault.Message}");
        }
    }

    private T? Refuse<T>(string key, string problem)
    {
        Fault(key, problem);
        return default;
    }
}
