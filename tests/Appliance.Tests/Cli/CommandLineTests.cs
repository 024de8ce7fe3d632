using DxNode.Appliance.Cli;

namespace DxNode.Appliance.Tests.Cli;

[TestClass]
public sealed class CommandLineTests
{
    [TestMethod]
    [DataRow("--help", 0, "dxnode console [--data DIR]")]
    [DataRow("check --help", 0, "dxnode check [--config FILE]")]
    [DataRow("--version", 0, "dxnode 0.")]
    [DataRow("chekc", 2, "Did you mean check?")]
    [DataRow("check --confg x", 2, "'--confg' is not an option here")]
    [DataRow("listen", 2, "listen needs --tnc")]
    [DataRow("listen --tnc 8001", 2, "--tnc: write a device such as /dev/ttyUSB0, or tcp://")]
    [DataRow("listen --tnc tcp://localhost", 2, "--tnc: write a host and a port")]
    [DataRow("listen --tnc /dev/tnc --air-baud fast", 2, "--air-baud: write a whole number from 50")]
    [DataRow("listen --tnc /dev/tnc --from EA8/G4ABC", 2, "--from: 'EA8/G4ABC' is no AX.25 address")]
    [DataRow("listen --tnc /dev/tnc --telnet 7300", 2, "--telnet: write an address and a port")]
    [DataRow("run --data", 2, "--data needs a value")]
    [DataRow("check --config=/no/such.toml --data /no/such", 1, "/no/such.toml does not exist")]
    [DataRow("console --data /no/such -c who", 1, "No node is running on /no/such")]
    [DataRow("run --data /dev/null/x", 1, "cannot be the data directory")]
    public void EachOutcomeHasItsStatusAndMessage(string arguments, int status, string message)
    {
        using var output = new StringWriter();
        Assert.AreEqual(status, CommandLine.Run(arguments.Split(' '), output, output));
        Assert.Contains(message, output.ToString());
    }

    [TestMethod]
    public void CheckCoversTheTablesBesideTheConfiguration()
    {
        using var directory = new ScratchDirectory();
        using var output = new StringWriter();
        directory.Write("dxnode.toml", "[node]\ncall = \"GB7DUT\"");
        Assert.AreEqual(0, CommandLine.Run(["check", "--data", directory.Path], output, output));
        directory.Write("bands", "band 20m");
        Assert.AreEqual(1, CommandLine.Run(["check", "--data", directory.Path], output, output));
        Assert.Contains("bands:1: expected", output.ToString());
    }
}
