using DxNode.Appliance.Cli;

namespace DxNode.Appliance.Tests.Cli;

/// <summary>What <c>dxnode check</c> makes of the commands that files name.</summary>
[TestClass]
public sealed class CheckTests : IDisposable
{
    private readonly ScratchDirectory directory = new();

    public CheckTests() => directory.Write("dxnode.toml", "[node]\ncall = \"GB7DUT\"");

    public void Dispose() => directory.Dispose();

    [TestMethod]
    public void TheDaemonsCommandsLocalOnesAndAliasesAllCount()
    {
        File.SetUnixFileMode(directory.Write("local_cmd/show/tide.sh", ""), UnixFileMode.UserRead | UnixFileMode.UserExecute);
        directory.Write("aliases", "water = sh/tide");
        directory.Write("crontab", "*/5 * * * * run_cmd('mrtg all')");
        directory.Write("scripts/startup", "water\nSH/PORTS\nload/all\nshow/panel\nsh/dx/5 # five");
        var report = Check(0);
        Assert.Contains("aliases: 1 alias\n", report);
        Assert.Contains("crontab: 1 job\n", report);
        Assert.EndsWith("All is sound\n", report);
        Assert.IsFalse(File.Exists(directory.File("dxnode.db")));
    }

    [TestMethod]
    public void EachLineThatNamesNoCommandIsAFault()
    {
        directory.Write("crontab", "0 3 * * * export_users\n0 4 * * * run_cmd('exprot_users')");
        directory.Write("scripts/user_default", "zap sesame\nshow dx");
        var report = Check(1);
        Assert.Contains("crontab:2: there is no command 'exprot_users'. Did you mean export_users?", report);
        Assert.Contains("user_default:1: there is no command 'zap'", report);
        Assert.Contains("user_default:2: a stroke must follow show", report);
        Assert.DoesNotContain("sesame", report);
    }

    [TestMethod]
    public void AFaultyAliasIsTheFaultAndWhatMayDependOnItOnlyAWarning()
    {
        directory.Write("aliases", "water = show/tide\nhi = echo hello");
        directory.Write("scripts/startup", "hi");
        var report = Check(1);
        Assert.Contains($"\n{directory.File("aliases")}:1: there is no command 'show/tide'", report);
        Assert.Contains($"warning: {directory.File("scripts/startup")}:1: ", report);
    }

    [TestMethod]
    public void AUsersSlipAndAFileThatIsNotExecutableAreWarnings()
    {
        directory.Write("scripts/g4aaa", "zap");
        directory.Write("local_cmd/rotor.py", "");
        directory.Write("local_cmd/tides.txt", "");
        var report = Check(0);
        Assert.Contains("g4aaa:1: there is no command 'zap'", report);
        Assert.Contains("rotor.py is not executable; chmod +x makes it the command rotor", report);
        Assert.AreEqual(2, report.AsSpan().Count("warning: "));
        Assert.EndsWith("All is sound\n", report);
    }

    private string Check(int status)
    {
        using var output = new StringWriter();
        Assert.AreEqual(status, CommandLine.Run(["check", "--data", directory.Path], output, output), $"{output}");
        return $"{output}";
    }
}
