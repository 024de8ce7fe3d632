using System.Diagnostics;

namespace DxNode.EndToEnd.Tests.Data;

[TestClass]
public sealed class DataTests
{
    [TestMethod]
    public async Task FieldCase6KillsWhileAHundredUsersChangeTheirNames()
    {
        using var trial = new KillTrial(users: 100, seed: 6);
        await trial.KillUnderLoadAsync();
        await trial.KillDuringStartAsync();
        await trial.KillUnderLoadAsync();
        await trial.KillUnderLoadAsync();
        Assert.IsGreaterThanOrEqualTo(3, trial.NamesConfirmed);
    }

    [TestMethod]
    public async Task FieldCase7OnAFullDiskSpotsFlowAndTheSysopIsTold()
    {
        // The data directory becomes a disk of 2 MiB that only the node and this shell can see. Each line runs in that shell.
        using var disk = new ScratchDirectory();
        using var settings = new NodeProcess();
        using var shell = new ChildProcess(new ProcessStartInfo("unshare", ["--mount", "sh"]));
        var binary = NodeProcess.Binary("linux-x64");
        var serial = 0;
        async Task<string> RunAsync(string line)
        {
            var start = shell.Output.Length;
            await shell.Input.WriteLineAsync($"{line} 2>&1; echo done {++serial}.");
            await shell.WaitForOutputAsync($"done {serial}.");
            return shell.Output[start..];
        }

        await RunAsync($"mount -t tmpfs -o size=2m none {disk.Path} && cd {disk.Path} || exit");
        var run = $"{binary} run --data . --config {settings.DataDirectory}/dxnode.toml";
        var console = $"{binary} console --data .";
        var start = $"mkfifo log; setpriv --pdeathsig KILL {run} >log 2>&1 & node=$!; exec 3<log; rm log; "
            + "sed '/ is ready/q' <&3; cat <&3 & true";
        await RunAsync(start);
        await RunAsync($"{console} -c 'set/name Al'; cat /dev/zero >filler");
        Assert.Contains("not saved: database or disk is full", await RunAsync($"{console} -c 'set/qth Hill'"));
        Assert.Contains("DX de G0SYS", await RunAsync($"{console} -c 'dx 14025 K1ABC'"));
        Assert.Contains("Warning: nothing is being saved", await RunAsync($"echo bye | {console}"));

        // A start needs no room either.
        Assert.Contains(" is ready", await RunAsync($"kill $node; wait $node; cat /dev/zero >>filler; {start}"));
        Assert.Contains("K2ABC", await RunAsync($"{console} -c 'dx 14025 K2ABC'"));
        Assert.Contains("Hill", await RunAsync($"rm filler; {console} -c 'set/qth Hill'"));
    }

    [TestMethod]
    public async Task WhatAFailedSyncRefusedIsNotThereAfterAKill()
    {
        using var tools = new ScratchDirectory();
        var source = Path.Combine(Repository.Root, "tests", "EndToEnd.Tests", "Data", "failing-sync.c");
        var (shim, flag) = (tools.File("shim.so"), tools.File("fail"));
        using var compiler = new ChildProcess(new ProcessStartInfo("clang", ["-shared", "-fPIC", source, "-o", shim]));
        Assert.AreEqual(0, await compiler.WaitForExitAsync(), compiler.Output);
        using var node = await new NodeProcess(
            command: ["env", $"LD_PRELOAD={shim}", $"FAIL_SYNC={flag}", NodeProcess.Binary("linux-x64")]).StartAsync();
        await node.ConsoleAsync("set/name Kept");
        tools.Write("fail", "");
        var (_, output) = await NodeProcess.RunAsync("console", "--data", node.DataDirectory, "-c", "set/name Refused");
        Assert.Contains("is not saved", output);

        await node.Process.StopAsync("KILL");
        File.Delete(flag);
        await node.StartAsync();
        Assert.Contains("Kept", await node.ConsoleAsync("show/station"));
    }

    [TestMethod]
    public async Task OnAReadOnlyDiskTheNodeRunsAndSaysThatNothingIsSaved()
    {
        using var writable = await new NodeProcess().StartAsync();
        await writable.ConsoleAsync("set/name Kept");
        await writable.Process.StopAsync("KILL");
        var data = writable.DataDirectory;
        using var node = new ChildProcess(new ProcessStartInfo("unshare",
        [
            "--mount", "sh", "-c", """mount --bind -o ro "$1" "$1" && exec "$0" run --data "$1" """,
            NodeProcess.Binary("linux-x64"), data,
        ]));
        await node.WaitForOutputAsync(" is ready");
        Assert.Contains("nothing is saved", node.Output);
        Assert.Contains("Kept", await writable.ConsoleAsync("show/station"));
        Assert.Contains("DX de G0SYS", await writable.ConsoleAsync("dx 14025 K1ABC"));
        var (_, output) = await NodeProcess.RunAsync("console", "--data", data, "-c", "set/name Refused");
        Assert.Contains("not saved: the data directory is read-only", output);
    }

    [TestMethod]
    public async Task ABackupOfARunningNodeRestoresOnlyIntoAStoppedOne()
    {
        using var node = await new NodeProcess().StartAsync();
        using var stick = new ScratchDirectory();
        await node.ConsoleAsync("set/name Before");
        Assert.AreEqual(0, (await NodeProcess.RunAsync("backup", stick.Path, "--data", node.DataDirectory)).ExitCode);
        await node.ConsoleAsync("set/name After");
        string[] restore = ["restore", "--data", node.DataDirectory, Directory.GetFiles(stick.Path).Single()];
        Assert.StartsWith("Another dxnode is running", (await NodeProcess.RunAsync(restore)).Output);
        await node.Process.StopAsync("KILL");
        Assert.AreEqual(0, (await NodeProcess.RunAsync(restore)).ExitCode);
        await node.StartAsync();
        Assert.Contains("Before", await node.ConsoleAsync("show/station"));
        Assert.Contains("trusted", await node.ConsoleAsync("show/clock"));
    }
}
