using DxNode.Engine.Commands;
using DxNode.Engine.Modules;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Web.Health;

/// <summary>
/// Feeds MRTG, which takes four lines from a program: two values, the uptime and a name (mrtg-reference(1), "External
/// Monitoring Scripts"). It asks the running node, so no counter is written to flash.
/// </summary>
internal sealed class MrtgCommand(Gauges gauges, IWorker background) : IModule<Configuration>
{
    private const string Counter = "perminute";
    private const string Gauge = "gauge";

    // In DXSpider these keep it from running MRTG, which this node never does.
    private static readonly string[] Ignored = ["nomrtg", "test", "dataonly"];

    public void Declare(CommandTable table) => table.Add("General", Mrtg());

    private Command Mrtg() =>
        new("mrtg [<target> ...]\nmrtg all\nmrtg config", "Prints the node's counters as MRTG takes them.", RunAsync)
        {
            Privilege = 9,
            IsPolled = true,
            Help = """
                Each target gives four lines: two values, the uptime and a title. They are
                users (if none is named), totalusers, msg, totalspots, hfspots, proc,
                wwvsfi, wwvka, wcyka, and air-<port> for each radio port.
                config prints a configuration whose targets ask this node. all prints every
                target and saves that configuration as mrtg/mrtg.cfg in the data directory.
                Run MRTG on that file every five minutes.
                """,
        };

    private static string Quoted(string word) => $"'{word.Replace("'", @"'\''")}'";

    private static bool SaveIfChanged(string path, string text)
    {
        var hasChanged = !File.Exists(path) || TextFile.Read(path).Text != text;
        if (hasChanged)
        {
            SyncedFile.Write(path, writer => writer.Write(text));
        }

        return hasChanged;
    }

    private async Task RunAsync(Request request)
    {
        var (targets, settings) = (Targets(), gauges.Node.Settings);
        List<string> words = [.. request.Words.Select(word => word.ToLowerInvariant()).Except(Ignored).DefaultIfEmpty("users")];
        if (words.Contains("config") || words.Contains("cfgonly"))
        {
            request.Reply(MrtgConfiguration(targets).Split('\n'));
            return;
        }

        if (words.Contains("all"))
        {
            var text = MrtgConfiguration(targets) + "\n";
            await background.RunAsync(() => SaveIfChanged(settings.DataFile("mrtg/mrtg.cfg"), text));
        }
        else if (words.Find(word => !targets.Exists(target => target.IsCalled(word))) is { } unknown)
        {
            throw request.Misuse(
                $"'{UserText.Excerpt(unknown)}' is not a target; there are {string.Join(' ', targets.Select(t => t.Name))}");
        }

        foreach (var target in targets.Where(target => words.Contains("all") || words.Exists(target.IsCalled)))
        {
            // MRTG reads UNKNOWN too, but reports it as an error, which cron would mail every five minutes.
            request.Reply([$"{target.In ?? 0}", $"{target.Out ?? 0}"]);
            request.Reply([ClusterTime.Duration(gauges.Uptime), $"{settings.Call}: {target.Title}"]);
        }
    }

    // The names and units are DXSpider's, so a node's old MRTG logs carry on.
    private List<Target> Targets()
    {
        var (node, wwv, wcy) = (gauges.Node, gauges.Wwv, gauges.Wcy);
        var ((links, nodes, remoteUsers), users, bytes) = (node.Network.View.Size, node.Roster.UserCount, node.Carried);
        var (cpu, spots) = (Environment.CpuUsage, gauges.Spots);
        return
        [
            new("users", "users and links", Gauge, "Users", "Links", users, links),
            new("totalusers", "users and nodes of the network", Gauge, "Users", "Nodes", users + remoteUsers, nodes),
            new("msg", "bytes a second", "", "In", "Out", bytes.In, bytes.Out),
            new("totalspots", "spots a minute", $"{Counter}, noo", "Spots", "Spots", spots, spots),
            new("hfspots", "HF and VHF spots a minute", Counter, "HF", "VHF", spots - gauges.VhfSpots, gauges.VhfSpots, "hfvhf"),
            new("proc", "CPU tenths of a second a minute", Counter, "All", "User", Tenths(cpu.TotalTime), Tenths(cpu.UserTime)),
            new("wwvsfi", "solar flux and sunspots", Gauge, "SFI", "R", (wwv ?? wcy)?.Indices.Flux, wcy?.Details.Sunspots, "wwv"),
            new("wwvka", "WWV indices", Gauge, "A", "K", wwv?.Indices.A, wwv?.Indices.K, "wwv"),
            new("wcyka", "WCY indices", Gauge, "A", "K", wcy?.Indices.A, wcy?.Indices.K, "wcy"),
            .. gauges.Radio.Ports.Select(port => new Target(
                $"air-{port.Name.ToLowerInvariant()}", $"per cent of the time on {port.Name}", "", "Heard", "Sent",
                (long)(port.Port.Airtime.Heard.TotalSeconds * 100), (long)(port.Port.Airtime.Sent.TotalSeconds * 100), "agw")),
        ];

        static long Tenths(TimeSpan time) => (long)(time.TotalSeconds * 10);
    }

    private string MrtgConfiguration(List<Target> targets)
    {
        var settings = gauges.Node.Settings;
        var console = $"{Quoted(Environment.ProcessPath ?? "dxnode")} console --data {Quoted(settings.DataDirectory)}";
        return string.Join('\n', targets.Select(target => $"""

            Target[{target.Name}]: `{console} -c {Quoted($"mrtg {target.Name}")}`
            Title[{target.Name}]: {settings.Call}: {target.Title}
            PageTop[{target.Name}]: <h1>{settings.Call}: {target.Title}</h1>
            Options[{target.Name}]: {$"growright, nopercent, withzeroes, {target.Options}".TrimEnd(',', ' ')}
            YLegend[{target.Name}]: {target.InName} / {target.OutName}
            LegendI[{target.Name}]: {target.InName}
            LegendO[{target.Name}]: {target.OutName}
            Legend1[{target.Name}]: {target.InName}
            Legend2[{target.Name}]: {target.OutName}
            """).Prepend($"""
            # Written by dxnode. To change it, edit a copy.
            WorkDir: {settings.DataFile("mrtg")}
            MaxBytes[_]: 100000000
            ShortLegend[_]: &nbsp;
            """));
    }

    /// <param name="Group">DXSpider's keyword for it, where that is not its name.</param>
    private sealed record Target(
        string Name, string Title, string Options, string InName, string OutName, long? In, long? Out, string? Group = null)
    {
        public bool IsCalled(string word) => word == Name || word == Group;
    }
}
