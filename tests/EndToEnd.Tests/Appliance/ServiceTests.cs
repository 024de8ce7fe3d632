using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace DxNode.EndToEnd.Tests.Appliance;

/// <summary>What systemd relies on: notifications, the reload and the offline responder.</summary>
[TestClass]
public sealed class ServiceTests
{
    [TestMethod]
    public async Task TheNodeSaysWhenItIsReadyAliveAndStopping()
    {
        using var directory = new ScratchDirectory();
        using var systemd = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        systemd.Bind(new UnixDomainSocketEndPoint(directory.File("notify")));
        async Task<string> NextAsync()
        {
            var buffer = new byte[256];
            return Encoding.UTF8.GetString(buffer, 0, await systemd.ReceiveAsync(buffer).WaitAsync(ChildProcess.Patience));
        }

        string[] environment = [$"NOTIFY_SOCKET={directory.File("notify")}", "WATCHDOG_USEC=600000"];
        using var node = await new NodeProcess(command: ["env", .. environment, NodeProcess.Binary("linux-x64")]).StartAsync();
        Assert.StartsWith("READY=1\n", await NextAsync());
        Assert.AreEqual("WATCHDOG=1", await NextAsync());
        Assert.AreEqual("WATCHDOG=1", await NextAsync());
        var stopped = node.Process.StopAsync();
        string last;
        while ((last = await NextAsync()) == "WATCHDOG=1")
        {
        }

        Assert.AreEqual(("STOPPING=1", 0), (last, await stopped));
    }

    [TestMethod]
    public async Task SighupReadsTheTablesAppliesTheConfigurationAndDropsNobody()
    {
        using var node = await new NodeProcess().StartAsync();
        using var user = await node.LogInAsync("G4AAA");
        var configuration = Path.Combine(node.DataDirectory, "dxnode.toml");
        File.WriteAllText(Path.Combine(node.DataDirectory, "baddx"), "FR0G");
        File.AppendAllText(configuration, "# a note\n[[link]]\ncall = \"GB7FED\"\npassword = \"hidden-words\"\n");
        using (Process.Start("sh", ["-c", $"kill -HUP {node.Process.Id}"]))
        {
            await node.Process.WaitForOutputAsync("Reloaded. Added: link GB7FED");
        }

        Assert.Contains("FR0G", await node.ConsoleAsync("show/baddx"));
        Assert.DoesNotContain("hidden-words", node.Process.Output);

        File.WriteAllText(Path.Combine(node.DataDirectory, "bands"), "band 20m");
        File.AppendAllText(configuration, "nonsense = 1\n");
        var (status, output) = await NodeProcess.RunAsync("console", "--data", node.DataDirectory, "-c", "load/all");
        Assert.AreEqual(1, status);
        Assert.MatchesRegex(@"(?s)bands:1: .*dxnode.toml:\d+: 'nonsense'.*would not start", output);
        Assert.Contains("K1ABC", await user.RunAsync("dx 14025 K1ABC"));
    }

    [TestMethod]
    public async Task ListenersComeAndGoAndOneThatCannotBindChangesNothing()
    {
        using var taken = new LocalServer();
        using var node = await new NodeProcess().StartAsync();
        var configuration = Path.Combine(node.DataDirectory, "dxnode.toml");
        var first = File.ReadAllText(configuration);
        Task<(int ExitCode, string Output)> ReloadAsync(string tables)
        {
            File.WriteAllText(configuration, $"{first}\n{tables}");
            return NodeProcess.RunAsync("console", "--data", node.DataDirectory, "-c", "load/all");
        }

        const string Telnet = "[[telnet]]\nlisten = \"127.0.0.2:0\"\n";
        var added = await ReloadAsync($"{Telnet}[web]\nlisten = \"127.0.0.1:0\"");
        Assert.Contains("Added: telnet 127.0.0.2:0\nAdded: web", added.Output);
        await node.Process.WaitForOutputAsync("Reloaded");
        using var user = await TelnetUser.LogInAsync(node.Listeners[1], "G4AAA");

        var (status, output) = await ReloadAsync($"{Telnet}[limits]\nline_bytes = 80\n[web]\nlisten = \"{taken.EndPoint}\"");
        Assert.AreEqual(1, status);
        Assert.Contains($"The web page cannot listen on {taken.EndPoint}", output);
        Assert.DoesNotContain("limit", await user.RunAsync($"echo {new string('x', 100)}"));

        Assert.Contains("Removed: telnet 127.0.0.2:0\nRemoved: web", (await ReloadAsync("")).Output);
        await Assert.ThrowsAsync<SocketException>(() => TelnetUser.ConnectAsync(node.Listeners[1]));
        Assert.Contains("K1ABC", await user.RunAsync("dx 14025 K1ABC"));
    }

    [TestMethod]
    public async Task TheOfflineResponderAnswersDespiteAFaultyConfigurationAndGivesWayToTheNode()
    {
        EndPoint place;
        using (var free = new LocalServer())
        {
            place = free.EndPoint;
        }

        using var node = new NodeProcess($"[[telnet]]\nlisten = \"{place}\"");
        var configuration = Path.Combine(node.DataDirectory, "dxnode.toml");
        var sound = File.ReadAllText(configuration);
        File.WriteAllText(configuration, sound.Replace("sysop =", "sysop"));
        string[] offline = ["offline", "--data", node.DataDirectory];
        using var standIn = new ChildProcess(new ProcessStartInfo(NodeProcess.Binary("linux-x64"), offline));
        await standIn.WaitForOutputAsync("are told");
        async Task<string> CallAsync()
        {
            using var caller = await TelnetUser.ConnectAsync((IPEndPoint)place);
            await caller.SendAsync("G4AAA\r\nsh/dx\r\n");
            return await caller.ReadToEndAsync();
        }

        Assert.StartsWith("This node is down", await CallAsync());
        File.WriteAllText(Path.Combine(node.DataDirectory, "offline"), "New aerial.\r\nBack at six.\r\n", Encoding.Unicode);
        Assert.AreEqual("New aerial.\r\nBack at six.\r\n", await CallAsync());

        File.WriteAllText(configuration, sound);
        await node.StartAsync();
        Assert.AreEqual(0, await standIn.WaitForExitAsync());
        Assert.AreEqual((0, "The telnet ports are answered already\n"), await NodeProcess.RunAsync(offline));
        using var user = await TelnetUser.LogInAsync((IPEndPoint)place, "G4AAA");
        Assert.StartsWith("Hello G4AAA", user.Greeting);
    }

    [TestMethod]
    public async Task APanelWithoutItsHardwareIsALineForEachPart()
    {
        using var node = await new NodeProcess(
            "[panel]\ngpio_chip = 200\nheartbeat_led = 17\ni2c_bus = 200\ndisplay = \"ssd1306-128x64\"\n[panel.supply]")
            .StartAsync();
        await node.Process.WaitForOutputAsync(
            "The display at 0x3C does not work, and the node goes on without. There is no /dev/i2c");
        Assert.AreEqual(0, await node.Process.StopAsync());
        Assert.AreEqual(3, node.Process.Output.Split("does not work").Length - 1);
    }
}
