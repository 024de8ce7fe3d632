using System.Diagnostics;

namespace DxNode.EndToEnd.Tests.Appliance;

[TestClass]
public sealed class PackageTests
{
    [TestMethod]
    public async Task ThePiPackagePassesLintianAndSystemdAndItsBinaryRunsWhereItIsUnpacked()
    {
        using var root = new ScratchDirectory();
        var built = await RunAsync(Path.Combine(Repository.Root, "deploy/rpi/build-deb"), "arm64", "--no-publish");
        var package = Path.Combine(Repository.Root, built.Split(' ')[^1].Trim());
        await RunAsync("lintian", "--fail-on", "error", package);
        await RunAsync("dpkg-deb", "--extract", package, root.Path);
        Assert.AreEqual("", await RunAsync(
            "systemd-analyze", "verify", $"--root={root.Path}", "--recursive-errors=no", "--man=no", "dxnode-offline.service"));

        using var node = await new NodeProcess(
            command: [.. NodeProcess.Arm64Emulator, root.File("usr/bin/dxnode")]).StartAsync();
        using var user = await node.LogInAsync("G4AAA");
        Assert.Contains("Alan", await user.RunAsync("set/name Alan"));
    }

    [TestMethod]
    [DataRow("dxnode.service")]
    [DataRow("dxnode-offline.service")]
    public async Task TheExposureIsAtMostThree(string unit) => Assert.Contains("Overall exposure level", await RunAsync(
        "systemd-analyze", "security", "--offline=true", "--threshold=30", Path.Combine(Repository.Root, "systemd", unit)));

    private static async Task<string> RunAsync(string program, params string[] arguments)
    {
        using var process = new ChildProcess(new ProcessStartInfo(program, arguments));
        Assert.AreEqual(0, await process.WaitForExitAsync(), process.Output);
        return process.Output;
    }
}
