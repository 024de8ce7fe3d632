using DxNode.Appliance;
using DxNode.Appliance.Offline;
using DxNode.Engine.Automation;
using DxNode.Engine.Commands;
using DxNode.Engine.LinKt;
using DxNode.Engine.Network.Dialling;
using DxNode.Engine.Text;

namespace DxNode.Fuzz.Targets;

/// <summary>Every file that a sysop edits.</summary>
internal sealed class EditedFileTarget : FileTarget
{
    private const string Places = "show/prefix K1ABC G VP2E/W1AW\nshow/heading G\nshow/sun K\ndx 14025 K1ABC\nshow/dx dxcc g";
    private const string Letters = "sb all\nWanted\nText\n/ex\n/abort\nsp club\nHello\nText\n/ex";

    public override IEnumerable<byte[]> Seeds => Written("edited");

    protected override IReadOnlyList<Reader> Readers { get; } =
    [
        Parsed('T', "dxnode.toml", file => Configuration.Parse(file, Path.GetDirectoryName(file.Name)!)),
        Used('B', "bands", "load/bands", "show/bands\ndx 14025 K1ABC\nshow/dx on hf/cw\nshow/hfstats"),
        Used('D', "cty.dat", "load/prefixes", Places),
        Used('V', "cty.csv", "load/prefixes", Places),
        Used('W', "wpxloc.raw", "load/prefixes", Places),
        Used('H', "hops", "load/hops", "announce full hello"),
        Used('M', "messages", "load/messages", "set/homenode GB7DUT\nset/language de\nset/homenode GB7DUT\nnonsense"),
        Used('G', "motd", "", "show/motd"),
        Used('t', "ctext", "", "//q"),
        Used('X', "baddx", "load/baddx", "dx 14025 K1ABC"),
        Used('Y', "badwords", "load/badwords", "announce some words"),
        Used('F', "msg/forward", "load/forward", Letters),
        Used('U', "msg/badmsg", "load/badmsg", Letters),
        Used('L', "msg/distro/club", "", Letters),
        Used('S', "scripts/g4aaa", "", "show/startup"),
        Parsed('A', "aliases", Resolve),
        Parsed('C', "crontab.unused", Crontab.Parse),
        Parsed('N', "connect/unused", ConnectScript.Parse),
        Parsed('P', "local_cmd/tide.help", file => LocalCommands.ReadHelp(file)),
        Parsed('O', "boxcheck.dat", BoxLayout.Parse),
        Parsed('Q', "cookies", Cookies.Parse),
        new('o', "offline", (cluster, _) => OfflineResponder.ReadText(cluster.Node.Files.Path)),
    ];

    private static object Resolve(TextFile file)
    {
        var table = new CommandTable();
        table.Add("Spots", new Command("show/dx", "Lists spots.", _ => { }));
        AliasTable.Parse(file).Apply(table);
        return (table.Resolve("last/20"), table.Resolve("sh/obl"));
    }
}
