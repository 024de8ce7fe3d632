using System.Text.RegularExpressions;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Cli.Card;

/// <summary>
/// The dxnode.txt on a card's FAT partition: lines of <c>key = value</c>, with no need of quotes. It gathers its faults, so that
/// a sysop with no console learns all of them from one start.
/// </summary>
internal sealed partial class CardFile
{
    /// <summary>The one key that may be repeated.</summary>
    public const string SshKey = "ssh_key";

    private const int MostFaultsShown = 20;

    private static readonly string[] Keys = [.. Template.Lines().Select(line => KeyOf(line.Text))];

    private readonly TextFile file;
    private readonly List<(string Key, int Line, string Value)> entries = [];
    private readonly List<(string Key, int Line, string Problem)> faults = [];

    public CardFile(TextFile file)
    {
        this.file = file;
        foreach (var (line, text) in file.Lines("#;"))
        {
            Add(line, text);
        }
    }

    /// <summary>The file as a new card has it.</summary>
    public static TextFile Template
    {
        get
        {
            using var reader = new StreamReader(typeof(CardFile).Assembly.GetManifestResourceStream("dxnode.txt")!);
            return new TextFile("dxnode.txt", reader.ReadToEnd());
        }
    }

    public string Text => file.Text;

    /// <summary>Each with its file and line.</summary>
    public IEnumerable<string> Faults => faults.OrderBy(fault => fault.Line).Take(MostFaultsShown).Select(fault =>
        fault.Line > 0 ? file.Fault(fault.Line, fault.Problem).Message : $"{file.Name}: {fault.Problem}");

    /// <summary>Null if the key is absent or empty.</summary>
    public string? this[string key] => entries.Find(entry => entry.Key == key && entry.Value.Length > 0).Value;

    public static bool IsSecret(string key) => key.EndsWith("_password", StringComparison.Ordinal);

    /// <summary>Whether it names something, which "none" does not.</summary>
    public bool Has(string key) => this[key] is { } value && (IsSecret(key) || !IsNone(value));

    /// <summary>Null if the key names nothing, or if the reader refuses its value, which is then a fault.</summary>
    public T? Read<T>(string key, Func<string, T> read)
        where T : class => ReadAll(key, read).FirstOrDefault();

    public List<T> ReadAll<T>(string key, Func<string, T> read)
    {
        var values = new List<T>();
        foreach (var (_, line, value) in entries.Where(entry => entry.Key == key && entry.Value.Length > 0 && Has(key)))
        {
            try
            {
                values.Add(read(value));
            }
            catch (RefusalException fault)
            {
                faults.Add((key, line, $"{key}: {fault.Message}"));
            }
        }

        return values;
    }

    public void Fault(string key, string problem) => faults.Add((key, LineOf(key) ?? 0, $"{key}: {problem}"));

    public string? FaultIn(string key) => faults.Find(fault => fault.Key == key).Problem?[(key.Length + 2)..];

    /// <summary>The same file with one value changed, and its comments kept.</summary>
    public CardFile With(string key, string value)
    {
        List<string> lines = [.. file.Text.TrimEnd('\n').Split('\n')];
        var setting = $"{key} = {value}".TrimEnd();
        if (LineOf(key) is { } line)
        {
            lines[line - 1] = setting;
        }
        else
        {
            lines.Add(setting);
        }

        return new CardFile(new TextFile(file.Name, string.Join('\n', lines) + "\n"));
    }

    public static bool IsNone(string value) => value.ToLowerInvariant() is "none" or "no" or "off";

    private static string KeyOf(string line) => line.Split('=')[0].Trim().ToLowerInvariant().Replace(' ', '_').Replace('-', '_');

    // A password or the name of a network may hold a # sign.
    private static string ValueOf(string key, string text) => text switch
    {
        ['"' or '“' or '„', .. var quoted, '"' or '”' or '“'] => quoted,
        _ when IsSecret(key) || key == "wifi_name" => text,
        _ when Comment().Match(text) is { Success: true } comment => ValueOf(key, text[..comment.Index]),
        ['\'', .. var quoted, '\''] => quoted,
        _ => text,
    };

    private int? LineOf(string key) => entries.Where(entry => entry.Key == key).OrderBy(entry => entry.Value.Length == 0)
        .Select(entry => (int?)entry.Line).FirstOrDefault();

    // A faulty line may hold a password, so no message repeats one.
    private void Add(int line, string text)
    {
        var (key, parts) = (KeyOf(text), text.Split('=', 2));
        if (parts is not [_, var written] || !key.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_'))
        {
            faults.Add(("", line, text.StartsWith(@"{\rtf", StringComparison.Ordinal)
                ? "this is rich text; save the file as plain text"
                : "a line is key = value, or a comment that starts with #. Tables such as [web] belong in dxnode.toml"));
            return;
        }

        var value = ValueOf(key, written.Trim());
        if (!Keys.Contains(key))
        {
            faults.Add(("", line, Array.Find(Keys, known => IsSecret(known) && key.StartsWith(known, StringComparison.Ordinal))
                is { } secret
                ? $"{secret}: put = before the value"
                : $"there is no key '{UserText.Excerpt(key)}'.{Spelling.Hint(key, Keys)}"));
        }
        else if (value.Length > 0 && key != SshKey && this[key] is not null)
        {
            faults.Add((key, line, $"{key}: line {LineOf(key)} has it already; keep one of the two"));
        }
        else if (value.Any(letter => char.IsControl(letter) && letter != '\t'))
        {
            faults.Add((key, line, $"{key}: this holds a control character; type it again"));
        }
        else
        {
            entries.Add((key, line, value));
        }
    }

    [GeneratedRegex(@"(^|\s+)#")]
    private static partial Regex Comment();
}
