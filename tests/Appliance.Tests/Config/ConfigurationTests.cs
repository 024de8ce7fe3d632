using DxNode.Engine.Text;

namespace DxNode.Appliance.Tests.Config;

[TestClass]
public sealed class ConfigurationTests
{
    private const string Node = "[node]\ncall = \"GB7DUT\"\n";

    [TestMethod]
    public void EveryKeyIsReadInAnyCaseAndAnyTomlForm()
    {
        var configuration = Parse("""
            telnet = [{ listen = "[::]:7300" }, { listen = "localhost:7301" }]
            history.days = 30

            [Node]
            CALL = " gb7dut-0 "
            sysop = 'g0sys'
            locator = "io91wm"

            [limits]
            output_kib = 128
            login_seconds = 5
            """);
        var node = configuration.Node;
        Assert.AreEqual(("GB7DUT", "G0SYS", "IO91WM", 30), (node.Call, node.Sysop, node.Locator, node.HistoryDays));
        Assert.AreEqual((131_072, 5, 4096), (node.Limits.OutputBytes, node.Limits.LoginTime.TotalSeconds, node.Limits.LineBytes));
        Assert.AreEqual("[::]:7300 127.0.0.1:7301", string.Join(' ', configuration.Telnet.Select(listener => listener.Listen)));
    }

    [TestMethod]
    public void WithoutAFileTheNodeIsN0CallOnLoopback()
    {
        var configuration = Configuration.Load(null, "/data");
        Assert.AreEqual("N0CALL", configuration.Node.Call);
        Assert.AreEqual("127.0.0.1:7300 [::1]:7300", string.Join(' ', configuration.Telnet.Select(listener => listener.Listen)));
    }

    [TestMethod]
    [DataRow("", "f:1: [node] needs a line such as call = \"GB7DUT\"")]
    [DataRow("[node]\ncall = \"DUT\"", "f:2: call = \"DUT\": this is not a callsign")]
    [DataRow("[node]\ncall = GB7DUT", "A line is [table], key = \"text\"")]
    [DataRow("[node]\ncall = “GB7DUT”", "Use straight quotes")]
    [DataRow("call = \"GB7DUT\"", "it belongs in [node]")]
    [DataRow(Node + "Call = \"GB7TWO\"", "f:3: Call is already set on line 2")]
    [DataRow(Node + "call = \"GB7TWO\"", "Remove one of the two")]
    [DataRow(Node + "locater = \"IO91\"", "f:3: 'locater' is not known in [node]; the nearest is 'locator'")]
    [DataRow(Node + "[[telnet]]\n#[[link]]\ncall = \"GB7FED\"", "[[link]], [[feed]] or [[serial]]. Is that header missing")]
    [DataRow(Node + "kiss = \"/dev/tnc\"", "f:3: 'kiss' is not known in [node]; it belongs in [[port]]. Is that header")]
    [DataRow(Node + "alias = \"DUTDX\"", "it belongs in [[port]], [netrom], [[netrom.neighbour]] or [[netrom.route]].")]
    [DataRow(Node + "[[port]]\nbaud = 1200", "the nearest is 'serial_baud' or 'air_baud'. Or it belongs in [[serial]].")]
    [DataRow(Node + "[[port]]\ntxdelay = 300", "the nearest is 'txdelay_ms'")]
    [DataRow(Node + "[[telent]]", "f:3: 'telent' is not known at the top of the file; the nearest is 'telnet'")]
    [DataRow(Node + "[[telnet]]\nlisten = 7300", "f:4: listen must be text in double quotes")]
    [DataRow(Node + "[[telnet]]\nlisten = \"7300\"", "f:4: listen = \"7300\": write an address and a port")]
    [DataRow(Node + "[[telnet]]\nlisten = \"127.0.0.1\"", "write an address and a port")]
    [DataRow(Node + "[[telnet]]\nlisten = \"::1:7300\"", "write an address and a port")]
    [DataRow(Node + "[history]\ndays = \"30\"", "f:4: days must be a whole number from 1 to 36500, without quotes")]
    [DataRow(Node + "[history]\ndays = 99999999999", "f:4: days must be a whole number")]
    public void AFaultNamesItsLineAndRemedy(string text, string fault) => Assert.Contains(fault, FaultsOf(text));

    [TestMethod]
    public void OneRunFindsEveryFault() =>
        Assert.MatchesRegex("^f:2: .*\nf:3: .*\nf:5: .*$", FaultsOf("[node]\ncall = 1\nsysopp = 2\n[limits]\nline_bytes = 0"));

    [TestMethod]
    public void DeepNestingIsRefusedNotOverflowed() =>
        Assert.StartsWith("f:", FaultsOf(Node + "x = " + new string('[', 200_000)));

    [TestMethod]
    public void TheManualsExamplesAreSound()
    {
        var page = File.ReadAllText(Path.Combine(Repository.Root, "docs", "configuration.md"));
        var example = page.Split("```toml\n")[1].Split("```")[0];
        Assert.AreEqual("GB7DUT", Parse(example).Node.Call);
    }

    private static Configuration Parse(string text) => Configuration.Parse(new TextFile("f", text), "/data");

    private static string FaultsOf(string text) => Assert.ThrowsExactly<RefusalException>(() => Parse(text)).Message;
}
