using DxNode.Engine.Text;

namespace DxNode.Appliance.Cli;

internal sealed class UsageException(string message) : Exception(message);

/// <summary>The flags after a subcommand, each as <c>--flag value</c> or <c>--flag=value</c>.</summary>
internal sealed class Options
{
    public const string SystemConfig = "/etc/dxnode/dxnode.toml";

    private const string SystemData = "/var/lib/dxnode";

    private readonly List<(string Flag, string Value)> given = [];

    /// <param name="takesFile">One word that is no flag may be given.</param>
    public Options(string[] words, string[] flags, bool takesFile = false)
    {
        for (var at = 0; at < words.Length; at++)
        {
            if (takesFile && File is null && words[at] is [not '-', ..])
            {
                File = Path.GetFullPath(words[at]);
                continue;
            }

            var parts = words[at].Split('=', 2);
            if (!flags.Contains(parts[0]))
            {
                throw new UsageException(
                    $"'{parts[0]}' is not an option here; there are {string.Join(flags.Length > 2 ? ", " : " and ", flags)}.");
            }

            var value = parts.Length == 2 ? parts[1] : words.ElementAtOrDefault(++at);
            given.Add((parts[0], string.IsNullOrEmpty(value) ? throw new UsageException($"{parts[0]} needs a value.") : value));
        }
    }

    public string? File { get; }

    public string Data => Path.GetFullPath(Value("--data") ?? (Directory.Exists(SystemData) ? SystemData : InHome("dxnode")));

    public string? Config =>
        Value("--config") ?? Array.Find([Path.Combine(Data, Configuration.FileName), SystemConfig], Path.Exists);

    public IReadOnlyList<string> Commands => [.. Values("-c")];

    public string? Value(string flag) => Values(flag).LastOrDefault();

    /// <summary>A folder among the user's own application data.</summary>
    public static string InHome(string name)
    {
        var home = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
        return home.Length > 0
            ? Path.Combine(home, name)
            : throw new RefusalException("This user has no home directory; name a data directory with --data");
    }

    private IEnumerable<string> Values(string flag) => given.Where(option => option.Flag == flag).Select(option => option.Value);
}
