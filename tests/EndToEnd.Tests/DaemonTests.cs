using System.Diagnostics;

namespace DxNode.EndToEnd.Tests;

[TestClass]
public sealed class DaemonTests
{
    [TestMethod]
    public async Task SigtermSaysGoodbyeAndKeepsUsersFiltersAndSpots()
    {
        using var node = await new NodeProcess().StartAsync();
        using var user = await node.LogInAsync("G4AAA");
        await user.RunAsync(@"set/name Alan\nacc/spots on 20m\ndx 14025 K1ABC\ndx 7005 JA1XYZ");
        var stopped = node.Process.StopAsync();
        Assert.EndsWith("GB7DUT is shutting down\r\n", await user.ReadToEndAsync());
        user.EndInput();
        Assert.AreEqual(0, await stopped);

        await node.StartAsync();
        using var again = await node.LogInAsync("G4AAA");
        Assert.StartsWith("Hello Alan", again.Greeting);
        Assert.MatchesRegex(@"^  14025.0 K1ABC .*\r\nG4AAA de", await again.RunAsync("sh/mydx"));
    }

    [TestMethod]
    public async Task WhatWasConfirmedSurvivesAKill()
    {
        using var node = await new NodeProcess().StartAsync();
        using var user = await node.LogInAsync("G4AAA");
        await user.RunAsync("rej/spots 4 info ft8");
        await node.Process.StopAsync("KILL");
        await node.StartAsync();
        Assert.Contains("filter4 reject info ft8", await node.ConsoleAsync("show/filter G4AAA"));
    }

    [TestMethod]
    public async Task TheConsoleServesATerminalAndTellsAScriptOfFailure()
    {
        using var node = await new NodeProcess().StartAsync();
        using var console = new ChildProcess(
            new ProcessStartInfo(NodeProcess.Binary("linux-x64"), ["console", "--data", node.DataDirectory]));
        await console.WaitForOutputAsync("G0SYS de GB7DUT");
        Assert.StartsWith("DX de G0SYS:", await node.ConsoleAsync("dx 14025 K1ABC"));
        await console.WaitForOutputAsync("K1ABC");
        await console.Input.WriteLineAsync("bye");
        Assert.AreEqual(0, await console.WaitForExitAsync());

        var script = await NodeProcess.RunAsync("console", "--data", node.DataDirectory, "-c", "nonsense", "-c", "echo never");
        Assert.AreEqual((1, "Unknown command\n"), script);
        Assert.AreEqual(
            UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(Path.Combine(node.DataDirectory, "batch.sock")));
    }

    [TestMethod]
    public async Task ASecondNodeOnTheSameDirectoryOrPortIsRefused()
    {
        using var node = await new NodeProcess().StartAsync();
        var (status, output) = await NodeProcess.RunAsync("run", "--data", node.DataDirectory);
        Assert.AreEqual(1, status);
        Assert.StartsWith("Another dxnode is running", output);

        using var rival = new NodeProcess($"[[telnet]]\nlisten = \"{node.Listeners[0]}\"");
        (status, output) = await NodeProcess.RunAsync("run", "--data", rival.DataDirectory);
        Assert.AreEqual(1, status);
        Assert.Contains("Stop the program that has the port", output);
    }

    [TestMethod]
    public async Task TheArm64BinaryServesATelnetUser()
    {
        string[] command = [.. NodeProcess.Arm64Emulator, NodeProcess.Binary("linux-arm64")];
        using var node = await new NodeProcess(command: command).StartAsync();
        using var listener = await node.LogInAsync("G4AAA");
        using var poster = await node.LogInAsync("G4BBB");
        await listener.RunAsync("acc/spots on 20m and info {^up}");
        await poster.RunAsync(@"dx 7005 JA1XYZ up 1\ndx 14025 K1ABC up 2");
        Assert.StartsWith("DX de G4BBB:     14025.0  K1ABC", await listener.ReadUntilAsync("Z\r\n"));
        Assert.AreEqual(0, await node.Process.StopAsync());
    }
}
