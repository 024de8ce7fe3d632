using System.Text.RegularExpressions;
using DxNode.Appliance.Cli;
using DxNode.Appliance.Cli.Setup;
using DxNode.Appliance.Radio.Settings;
using DxNode.Appliance.Serial;
using DxNode.Engine.Text;
using DxNode.Kiss.Lines;

namespace DxNode.Appliance.Tests.Cli;

[TestClass]
public sealed partial class SetupTests : IDisposable
{
    private readonly ScratchDirectory directory = new();
    private readonly StringWriter output = new();

    private string File => directory.File("dxnode.toml");

    private Configuration Written => Configuration.Load(File, directory.Path);

    public void Dispose()
    {
        directory.Dispose();
        output.Dispose();
    }

    [TestMethod]
    public void ItListsTheDevicesAndAsksAgainAfterAWrongAnswer()
    {
        var adapter = directory.Write("dev/ttyUSB0", "");
        Array.ForEach(["dev/ttyS0", "dev/ttyS1"], name => directory.Write(name, ""));
        directory.Write("sys/class/tty/ttyS0/type", "4\n");
        directory.Write("sys/class/tty/ttyS1/type", "0\n");
        directory.Write("sys/class/tty/console/active", "tty0 ttyS0\n");
        var byId = Path.Combine(Directory.CreateDirectory(directory.File("dev/serial/by-id")).FullName, "usb-NinoTNC");
        System.IO.File.CreateSymbolicLink(byId, adapter);

        Answer("", "hello", "gb7dut", "g0sys", "XX99", "io91wm", "Bishop's \"Hill\"", "3", "1", "ninotnc", "", "", "local");
        Assert.Contains("serial line [57600]", $"{output}");
        Assert.DoesNotContain("is not there", $"{output}");
        Assert.Contains(
            $"  1  {byId} (ttyUSB0)\n  2  {directory.File("dev/ttyS0")}, which is now the system's console\nDire",
            $"{output}");
        Assert.AreEqual(4, $"{output}".Split("Sorry").Length - 1);
        var (node, port) = (Written.Node, Written.Radio.Ports.Single());
        Assert.AreEqual(("GB7DUT", "G0SYS", "IO91WM", "Bishop's \"Hill\""), (node.Call, node.Sysop, node.Locator, node.Qth));
        Assert.AreEqual(($"KISS {byId}", 1200), (port.Device!.Label, port.Options.Timing.Baud));

        Answer([.. Enumerable.Repeat("", 9)]);
        Assert.Contains("needs no change", $"{output}");
    }

    [TestMethod]
    [DataRow("--tnc-type ninotnc", "--qth Hull", 57_600)]
    [DataRow("--tnc-type ninotnc", "--tnc-type TNC-Pi", 19_200)]
    [DataRow("--tnc-type ninotnc", "--tnc-type tnc2", 9600)]
    [DataRow("--serial-baud 9600", "--tnc-type ninotnc", 57_600)]
    [DataRow("--serial-baud 38400", "--tnc-type ninotnc", 38_400)]
    [DataRow("--tnc-type ninotnc --serial-baud 9600", "--qth Hull", 9600)]
    public void AKindOfTncBringsItsSpeedUnlessTheSysopChoseOne(string first, string second, int speed)
    {
        Assert.AreEqual((0, 0), (Run($"--call GB7DUT --tnc /dev/no-tnc {first}"), Run(second)));
        Assert.AreEqual(new SerialAddress("/dev/no-tnc", speed), ((KissDevice)Written.Radio.Ports.Single().Device!).Line);
        Assert.Contains("Note: /dev/no-tnc is not there now", $"{output}");
    }

    [TestMethod]
    public void FlagsChangeOnlyWhatTheyNameAndTheOldFileIsKept()
    {
        const string Before = """
            # my node
            [node]
            call = "GB7OLD"    # since 1989
            [[port]]
            name = "net"
            axudp = "127.0.0.1:10093"
            [[port.peer]]
            call = "GB7FED"
            address = "127.0.0.1:10094"
            [[port]]
            name = "2m"
            kiss = '/dev/ttyS0'
            txdelay_ms = 250

            """;
        directory.Write("dxnode.toml", Before);
        System.IO.File.SetUnixFileMode(File, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        Assert.AreEqual(0, Run("--call gb7new --tnc tcp://127.0.0.1:8001 --air-baud 9600"));
        Assert.AreEqual(
            Before.Replace("GB7OLD", "GB7NEW").Replace("'/dev/ttyS0'", "\"tcp://127.0.0.1:8001\"") + "air_baud = 9600\n",
            System.IO.File.ReadAllText(File));
        Assert.AreEqual(Before, System.IO.File.ReadAllText(File + ".old"));
        Assert.AreEqual(UnixFileMode.UserRead | UnixFileMode.UserWrite, System.IO.File.GetUnixFileMode(File));

        Assert.AreEqual(0, Run("--tnc none --telnet 0.0.0.0:23"));
        Assert.AreEqual(("net", 23), (Written.Radio.Ports.Single().Name, Written.Telnet.Single().Listen.Port));
    }

    [TestMethod]
    [DataRow("--locator IO91WM", "--call: the node needs a callsign")]
    [DataRow("--call GB7DUT --locator 12", "not a Maidenhead locator")]
    [DataRow("--call GB7DUT --tnc COM3", "write a device such as")]
    [DataRow("--call GB7DUT --air-baud 1200", "this needs a TNC")]
    [DataRow("--call GB7DUT --tnc /dev/tnc --serial-baud 7", "from 300 to")]
    [DataRow("--call GB7DUT --telnet 7300", "write an address and a port")]
    public void AWrongFlagIsNamedAndNothingIsWritten(string flags, string message)
    {
        Assert.AreEqual(2, Run(flags));
        Assert.Contains(message, $"{output}");
        Assert.IsFalse(Path.Exists(File));
    }

    [TestMethod]
    public void NeitherAnEndOfTheAnswersNorAFaultyFileLosesAnything()
    {
        Assert.Contains("ended early", Assert.Throws<RefusalException>(() => Answer("GB7DUT")).Message);
        Assert.IsFalse(Path.Exists(File));
        directory.Write("dxnode.toml", "[node]\ncal = 1");
        Assert.AreEqual(1, Run("--call GB7DUT"));
        Assert.AreEqual("[node]\ncal = 1", System.IO.File.ReadAllText(File));
    }

    [TestMethod]
    public void AFirstSetUpWritesThePromptThatProgramsNeed()
    {
        directory.Write("dxnode.toml", "[node]\ncall = \"N0CALL\"");
        Assert.AreEqual(0, Run("--call GB7DUT"));
        Assert.EndsWith("%T dxspider >", Written.Node.Prompt);
    }

    [TestMethod]
    public void TheSamplesExamplesAreTakenIntoUseAndLeaveNoTwins()
    {
        Assert.AreEqual(0, Run("--call GB7DUT --sysop G4ABC --qth Hull --tnc /dev/tnc --air-baud 9600"));
        var expected = ConfigurationFile.Sample.Replace("\"N0CALL\"", "\"GB7DUT\"")
            .Replace("#sysop = \"G0SYS\"", "sysop = \"G4ABC\" ").Replace("#qth = \"London\"", "qth = \"Hull\"")
            .Replace("#[[port]]\n#name = \"2m\"", "[[port]]\nname = \"radio\"")
            .Replace("#kiss = \"/dev/ttyUSB0\"", "kiss = \"/dev/tnc\"     ").Replace("#air_baud = 1200", "air_baud = 9600");
        Assert.AreEqual(expected, System.IO.File.ReadAllText(File));
        Assert.AreEqual(0, Run("--tnc none --telnet none"));
        Assert.AreEqual(0, Run("--tnc /dev/tnc --air-baud 9600 --telnet local"));
        Assert.AreEqual(expected, System.IO.File.ReadAllText(File));
    }

    [TestMethod]
    public void ACommentedTableThatWouldTakeAnothersKeysStaysAComment()
    {
        const string Before = "[node]\n#[[port]]\n#kiss = \"/dev/old\"\ncall = \"GB7DUT\"\n";
        directory.Write("dxnode.toml", Before);
        Assert.AreEqual(0, Run("--tnc /dev/tnc"));
        Assert.StartsWith(Before + "\n[[port]]\n", System.IO.File.ReadAllText(File));
    }

    [TestMethod]
    public void EveryExampleInTheSampleIsValid()
    {
        var all = Configuration.Parse(
            new TextFile("sample", Example().Replace(ConfigurationFile.Sample, "").Replace("N0CALL", "GB7DUT")),
            directory.Path);
        Assert.IsTrue(all is { Radio.NetRom: not null, Serial.Count: 1, Panel.Supply.Limits: not null });
    }

    [GeneratedRegex(@"^#(?=\S)", RegexOptions.Multiline)]
    private static partial Regex Example();

    private int Run(string flags) =>
        CommandLine.Run(["setup", "--config", File, "--data", directory.Path, .. flags.Split(' ')], output, output);

    private void Answer(params string[] answers) => SetupCommand.Run(
        new Options(["--config", File, "--data", directory.Path], ["--config", "--data"]),
        new StringReader(string.Join('\n', answers) + "\n"), output, new SerialDevices(directory.Path));
}
