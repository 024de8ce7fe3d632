using DxNode.Engine.Logging;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.LinKt;

/// <summary>LinKT's files in the data directory. Each takes effect as soon as it is saved.</summary>
public sealed class StationTexts
{
    internal const string Goodbye = "qtext";
    internal const string Help = "help.linkt";
    internal const string Information = "info.linkt";
    internal const string News = "news.linkt";

    private const string Greeting = "ctext";
    private const string CallsFolder = "userdb";

    private readonly Dictionary<string, WatchedFile<string>> texts = [];
    private readonly string directory;
    private readonly Wording wording;
    private readonly Log log;
    private readonly WatchedFile<List<string>> cookies;
    private readonly WatchedFile<List<BoxLayout>> layouts;

    internal StationTexts(NodeSettings settings, Wording wording, Log log)
    {
        (directory, this.wording, this.log) = (settings.DataDirectory, wording, log);
        cookies = new(settings.DataFile(Cookies.FileName), Cookies.Parse, log.Warning);
        layouts = new(settings.DataFile(BoxLayout.FileName), BoxLayout.Parse, log.Warning);
    }

    /// <summary>The sysop's own come first, so they win where a built-in one fits too.</summary>
    internal List<BoxLayout> Layouts => [.. layouts.Current ?? [], .. BoxLayout.BuiltIn()];

    /// <summary>For <c>dxnode check</c>: a reading of each of the files that is there.</summary>
    public static IEnumerable<Func<string>> Checks(string directory)
    {
        var folder = Path.Combine(directory, CallsFolder);
        string[] paths =
        [
            .. new[] { Greeting, Goodbye, Help, Information, News, Cookies.FileName, BoxLayout.FileName }
                .Select(name => Path.Combine(directory, name)).Where(Path.Exists),
            .. Directory.EnumerateFiles(directory, "*.ctext"),
            .. Directory.Exists(folder) ? Directory.EnumerateFiles(folder, "*.ctext", SearchOption.AllDirectories) : [],
        ];
        return paths.Select(Func<string> (path) => () => Path.GetFileName(path) switch
        {
            Cookies.FileName => $"{path}: {Plural.Of(Cookies.Parse(TextFile.Read(path)).Count, "cookie")}",
            BoxLayout.FileName => $"{path}: {Plural.Of(BoxLayout.Parse(TextFile.Read(path)).Count, "layout")}",
            _ => $"{path}: {Plural.Of(MessageOfTheDay.Parse(TextFile.Read(path)).Split('\n').Length, "line")}",
        });
    }

    internal Task<IReadOnlyList<string>> GreetAsync(UserSession session) =>
        Task.FromResult(For(session, OwnGreeting(session.Call) ?? Greeting) ?? []);

    /// <summary>A text with its macros filled in.</summary>
    /// <returns>Null if there is no such file.</returns>
    internal IReadOnlyList<string>? For(UserSession session, string name)
    {
        var file = texts.GetValueOrDefault(name)
            ?? (texts[name] = new(Path.Combine(directory, name), MessageOfTheDay.Parse, log.Warning));

        // Cut at %o first, so that neither a cookie nor the value of a macro is read as a macro.
        return file.Current?.Split("%o").Select(part => wording.Expand(session, part))
            .Aggregate((before, after) => before + Cookie() + after) switch
        {
            null => null,
            "" => [],
            var text => text.Split('\n'),
        };
    }

    private string Cookie() => cookies.Current is { Count: > 0 } jar ? jar[Random.Shared.Next(jar.Count)] : "";

    // LinKT sorts these files into folders by the first three characters: userdb/dh1.../dh1pn.ctext.
    private string? OwnGreeting(string call) =>
        (from name in new[] { call, Callsign.WithoutSsid(call) }.Distinct()
         from spelt in new[] { name.ToLowerInvariant(), name }
         from folder in new[] { "", CallsFolder, $"{CallsFolder}/{spelt[..3]}..." }
         select Path.Combine(folder, spelt + ".ctext")).FirstOrDefault(name => File.Exists(Path.Combine(directory, name)));
}
