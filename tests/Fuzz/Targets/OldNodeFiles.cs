using DxNode.Engine;
using DxNode.Engine.Import;
using Microsoft.Extensions.Time.Testing;

namespace DxNode.Fuzz.Targets;

/// <summary>One file of a DXSpider or CLX node, taken through the whole import.</summary>
internal static class OldNodeFiles
{
    private static readonly FakeTimeProvider Time = new(new DateTimeOffset(2026, 12, 21, 3, 16, 0, TimeSpan.Zero));

    /// <summary>By the letter that chooses each.</summary>
    public static IReadOnlyDictionary<char, string> Names { get; } = new Dictionary<char, string>
    {
        ['a'] = "local/DXVars.pm",
        ['b'] = "local/Listeners.pm",
        ['c'] = "local_data/users.v3j",
        ['d'] = "data/user_asc",
        ['e'] = "filter/spots/G4AAA.pl",
        ['f'] = "local_data/spots/2026/354.dat",
        ['g'] = "local_data/wwv/2026/12.dat",
        ['h'] = "local_data/wcy/2026/12.dat",
        ['i'] = "msg/m000007",
        ['j'] = "msg/forward.pl",
        ['k'] = "local_data/hop_table.pl",
        ['l'] = "local_data/bands.pl",
        ['m'] = "local_data/baddx",
        ['n'] = "local_cmd/Aliases",
        ['o'] = "local_cmd/crontab",
        ['p'] = "scripts/startup",
        ['x'] = "config/clx_par",
        ['y'] = "config/cluster_par",
    };

    public static void Import(string name, string path)
    {
        using var old = new ScratchDirectory();
        using var data = new ScratchDirectory();
        var isClx = name.StartsWith("config/", StringComparison.Ordinal);
        old.Write(isClx ? "config/clx_par" : "local/DXVars.pm", isClx ? "ssid: 4" : "$mycall = 'GB7DUT';");
        File.Copy(path, old.Write(name, ""), overwrite: true);
        var importer = new Importer(new NodeSettings { DataDirectory = data.Path }, null, Time, TextWriter.Null);
        if (isClx)
        {
            importer.FromClx(old.Path, "DB0ABC");
        }
        else
        {
            importer.FromSpider(old.Path);
        }
    }
}
