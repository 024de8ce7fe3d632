using DxNode.Engine.Import.Formats;
using DxNode.Engine.Import.Target;
using DxNode.Engine.Mail.Rules;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Import.Clx;

/// <summary>An import from CLX, as far as chapter 3 of its sysop manual defines the files. Every other key is listed.</summary>
internal sealed class ClxImport(SourceFolder source, Destination to)
{
    private static readonly Dictionary<string, int[]> Sentences = new(StringComparer.OrdinalIgnoreCase)
    {
        ["dx"] = [11, 61],
        ["ann"] = [12],
        ["wwv"] = [23],
        ["user"] = [16, 17],
        ["node"] = [19, 21],
    };

    private readonly List<string> nodes = [];
    private readonly List<string> bbses = [];
    private List<Parameter> unused = [];

    public static bool Recognises(SourceFolder source) => source.Find("config/clx_par", "clx_par") is not null;

    /// <summary>The node's call, which CLX has only in encrypted form, with CLX's SSID unless it has one.</summary>
    public static string CallOf(SourceFolder source, string? given, NodeSettings settings)
    {
        var parameters = Parameter.ReadAll(source.Read("config/clx_par", "clx_par"), _ => { });
        string? Value(string key) => parameters.FindLast(parameter => parameter.Key == key)?.Value;

        if (given is null && settings.Call != NodeSettings.NoCall)
        {
            return settings.Call;
        }

        return !Callsign.TryParse(given ?? Value("call") ?? "", out var call)
            ? throw new RefusalException("CLX keeps the node's callsign encrypted. Give it as in --call DB0ABC")
            : Callsign.TryParse($"{call}-{Value("ssid")}", out var whole) ? whole : call;
    }

    public void Run(string call, string? configuration)
    {
        to.Part("Configuration", () => ImportConfiguration(call, configuration));
        to.Part("Tables", () =>
        {
            Use("hops", ImportHops);
            Use("mk_fwd", ImportForwarding);
            unused.ForEach(parameter =>
                to.Report.LeaveOut(parameter.Fault("has no counterpart here, or the manual does not define it").Message));
        });
        to.Part("Texts", ImportTexts);
        to.Report.Advise(
            "Users, spots and mail are in CLX's Postgres database, whose tables the manual does not define; they are not taken.");
    }

    private static List<string> Calls(Parameter parameter) =>
        [.. parameter.Words.Select(
            word => Callsign.TryParse(word, out var call) ? call : throw parameter.Fault("must hold callsigns"))];

    private TextFile? Read(string name) => source.Read($"config/{name}", name);

    private void Use(string key, Action<Parameter> use)
    {
        if (unused.FindLast(parameter => parameter.Key == key) is { } found)
        {
            unused.RemoveAll(parameter => parameter.Key == key);
            to.Report.Try(() => use(found));
        }
    }

    private object? Value(string key, Func<Parameter, object?> read)
    {
        object? value = null;
        Use(key, parameter => value = read(parameter));
        return value;
    }

    private void ImportConfiguration(string call, string? configuration)
    {
        unused = Parameter.ReadAll(Read("clx_par"), to.Report.LeaveOut);
        unused.RemoveAll(parameter => parameter.Key is "call" or "ssid");
        var draft = new ConfigurationDraft("CLX");
        draft.Add("[node]", ("call", call), ("prompt", Users.UserSession.CompatiblePrompt));
        draft.Add("[[telnet]]", ("listen", "127.0.0.1:41112"));
        draft.Add(
            "[network]",
            ("spot_age_minutes", Value("dx_lim", limit => limit.Number(1, 720))),
            ("wwv_age_minutes", Value("wwv_lim", limit => limit.Number(1, 720))),
            ("exclude_zones",
                Value("waz_ddd", zones => Array.ConvertAll(zones.Words, zone => (zones with { Value = zone }).Number(1, 40)))));
        var device = Value("tnc_dev", path => path.Value.StartsWith('/') ? path.Value : throw path.Fault("must be a path"));
        if (device is not null)
        {
            draft.Add("[[port]]", ("name", "radio"), ("kiss", device),
                ("serial_baud", Value("tnc_baud", baud => baud.Number(300, 921_600))));
            to.Report.Advise("Set air_baud in the [[port]], unless the channel runs at 1200.");
        }

        var host = Value("w_host", name => name.Value) ?? "localhost";
        var wampes = Value("wampes", port => $"wampes://{host}:{(port.Value.Length > 0 ? port.Number(1, 65_535) : 4718)}");
        Use("bbs_lst", list => bbses.AddRange(Calls(list).Distinct().Where(bbs => bbs != call)));
        to.Report.Try(() => ReadSections(call));
        foreach (var partner in nodes.Concat(bbses))
        {
            draft.Add(
                "[[link]]",
                ("call", partner),
                ("type", nodes.Contains(partner) ? "ak1a" : "bbs"),
                ("# connect", $"{wampes ?? "ax25://radio"}/{partner}"));
        }

        draft.Save(to, configuration);
        to.Report.Advise(
            "In each [[link]], set type, isolate for a passive link, and connect if this node calls.");
        to.Report.Advise("Telnet listens on this machine only, until you change listen.");
    }

    private void ReadSections(string ownCall)
    {
        foreach (var parameter in Parameter.ReadAll(Read("cluster_par"), to.Report.LeaveOut))
        {
            to.Report.Try(() =>
            {
                if (parameter.Key == "section")
                {
                    nodes.AddRange(Calls(parameter).Where(call => call != ownCall).Except(nodes).Except(bbses).ToList());
                }
                else if (parameter.Key != "conn_call" || Calls(parameter) is not [var outgoing] || outgoing != ownCall)
                {
                    throw parameter.Fault(parameter.Key switch
                    {
                        "conn_call" => $"is not used: this node always calls as {ownCall}",
                        "conn_path" => "holds the arguments of a connect program; write them in connect = \"program:...\"",
                        _ => "is not defined in the manual",
                    });
                }
            });
        }
    }

    private void ImportHops(Parameter hops) => to.MergeTable(
        HopTable.FileName,
        hops.File,
        hops.Words.SelectMany(word => word.Split('/') is [var kind, var count] && Sentences.TryGetValue(kind, out var numbers)
            ? numbers.Select(number => (hops.Line, $"PC{number} {count}"))
            : [(hops.Line, word)]),
        table => HopTable.Parse(table));

    private void ImportForwarding(Parameter addresses)
    {
        // A row that names no station means every node, but no BBS.
        var stations = string.Join(' ', bbses.Count > 0 ? nodes.Concat(bbses) : []);
        var rows = addresses.Words.Select(address => $"bulletin to ^{address.ToUpperInvariant()}$ forward {stations}".TrimEnd());
        to.MergeTable(
            MailTable.Forward, addresses.File, rows.Select(row => (addresses.Line, row)),
            table => MailTable.Parse(table, MailTable.Forward));
    }

    private void ImportTexts()
    {
        (string Ours, string[] Theirs)[] texts =
        [
            ("motd", ["box/info/etc/motd", "../box/info/etc/motd"]),
            ("motd_new", ["box/info/etc/motd_new", "../box/info/etc/motd_new"]),
            ("offline", ["config/clx_etxt", "clx_etxt"]),
        ];
        foreach (var (ours, theirs) in texts.Where(text => source.Find(text.Theirs) is not null))
        {
            to.Report.Try(() =>
            {
                var file = source.Read(theirs)!;
                MessageOfTheDay.Parse(file);
                to.MergeFile(ours, [file.Text]);
            });
        }

        foreach (var path in source.Files(source.Find("config") is null ? "." : "config").Select(Path.GetFullPath))
        {
            var reason = Path.GetFileName(path) switch
            {
                var name when name.StartsWith("adv_txt", StringComparison.Ordinal) =>
                    "the manual does not say what its numbers mean; reword messages in the file messages",
                "wpxloc.raw" => "to use it in place of the built-in countries, copy it to the data directory",
                "char_set" => "its four character sets are built in",
                "ar_band.cd" => "the manual does not define it; see help load/bands",
                _ => null,
            };
            if (reason is not null)
            {
                to.Report.LeaveOut($"{path}: {reason}");
            }
        }
    }
}
