using DxNode.Appliance.Cli;
using DxNode.Appliance.Cli.Doctor;
using DxNode.Appliance.Serial;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Tests.Cli;

[TestClass]
public sealed class DoctorAdviceTests
{
    [TestMethod]
    public void TheSystemsConsoleIsNotOfferedForAMissingTnc()
    {
        using var directory = new ScratchDirectory();
        using var report = new StringWriter();
        var adapter = directory.Write("dev/ttyUSB0", "");
        directory.Write("dev/ttyAMA0", "");
        directory.Write("sys/class/tty/console/active", "ttyAMA0\n");
        var file = new TextFile("f", "[node]\ncall = 'GB7DUT'\n[[port]]\nname = '2m'\nkiss = '/dev/no-tnc'");
        var configuration = Configuration.Parse(file, directory.Path);
        new DeviceChecks(configuration, null, new SerialDevices(directory.Path), [], new(report)).Run();
        Assert.EndsWith($"or name one of {adapter}\n", $"{report}");
    }

    [TestMethod]
    public void ALinkIsReportedOnceAndItsBacklogIsNoted()
    {
        using var report = new StringWriter();
        var configuration = Configuration.Parse(new TextFile("f", "[node]\ncall = 'GB7DUT'"), "/data");
        new NetworkChecks(configuration, null, new(report)).CheckLinks(
        [
            "Ave  Obs  Ping  Next      Filters",
            "  Callsign Type Started",
            "    GB7UPS DXSP 24-Dec-2026 2140Z          56s   8.61   2    300   255               Y    radio",
            "    GB7UPS is packed: 71 bytes sent in place of 177",
            "    GB7UPS is behind by 412 s, with 18 spots waiting",
        ]);
        Assert.MatchesRegex(
            "^ok +Link GB7UPS is up\nnote +Link GB7UPS is behind by 412 s, with 18 spots waiting\n.*\n$", $"{report}");
    }

    [TestMethod]
    public void ADoctorThatFindsNoCallAsksForTheNodesConfig()
    {
        using var directory = new ScratchDirectory();
        using var report = new StringWriter();
        directory.Write("dxnode.toml", "[node]\ncall = 'N0CALL'");
        Assert.AreEqual(1, CommandLine.Run(["doctor", "--data", directory.Path], report, report));
        Assert.Contains("give the doctor the same --config", $"{report}");
    }
}
