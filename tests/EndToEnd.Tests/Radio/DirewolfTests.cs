using DxNode.EndToEnd.Tests.Radio.Rig;

namespace DxNode.EndToEnd.Tests.Radio;

/// <summary>The native binary behind one Direwolf, and another's own AX.25 stack at the far end of 1200 baud audio.</summary>
[TestClass]
public sealed class DirewolfTests
{
    [TestMethod]
    public async Task AVersion22UserOnThePseudoTerminalSetsAFilterPostsASpotAndGetsJustTheMatchingSpots()
    {
        using var air = await AirChannel.StartAsync(version22: true);
        using var node = await StartAsync($"kiss = \"{air.Tnc.PtyPath}\"");
        using var telnet = await node.LogInAsync("G9TEL");
        using var user = new RadioUser(air.User, "G9AAA-7");
        await user.ConnectAsync("GB7DUT");
        Assert.StartsWith("Hello G9AAA-7, this is GB7DUT", await user.ReadUntilAsync(">\r"));
        Assert.MatchesRegex(@"G9AAA-7 +GB7DUT +in +2\.2 connected", await node.ConsoleAsync("show/ax25"));

        // Longer than a frame, so Direwolf sends it in segments.
        await user.CommandAsync($"accept/spots{new string(' ', 260)}on 20m");
        user.Send("dx 14025.0 ZL9ZZZ from the radio\r");
        Assert.Contains("DX de G9AAA", await telnet.ReadUntilAsync("from the radio"));
        await user.ReadUntilAsync("from the radio");

        foreach (var spot in new[] { "7025.0 VK9AAA", "14026.0 VK9BBB", "21025.0 VK9CCC", "14027.0 VK9DDD last" })
        {
            await telnet.RunAsync($"dx {spot}");
        }

        var spots = (await user.ReadUntilAsync("last")).Split('\r')
            .Where(line => line.StartsWith("DX de", StringComparison.Ordinal));
        Assert.AreEqual("VK9BBB VK9DDD", string.Join(' ', spots.Select(line => line[26..32])));
        await LeaveAsync(user, node, air, "(v2.2)");
    }

    [TestMethod]
    [DataRow("kiss", false, false, DisplayName = "version 2.0, KISS over TCP")]
    [DataRow("kiss", true, true, DisplayName = "version 2.2 through a digipeater")]
    [DataRow("agw", false, true, DisplayName = "version 2.0 through a digipeater, on an AGW port")]
    public async Task AUserConnectsGivesACommandAndLeaves(string kind, bool version22, bool digipeater)
    {
        using var air = await AirChannel.StartAsync(version22, digipeater);
        using var node = await StartAsync($"{kind} = \"tcp://127.0.0.1:{(kind == "agw" ? air.Tnc.AgwPort : air.Tnc.KissPort)}\"");
        using var user = new RadioUser(air.User, "G9AAA");
        await user.ConnectAsync("GB7DUT", digipeater ? ["N0DIG"] : []);
        await user.ReadUntilAsync(">\r");
        Assert.MatchesRegex($@"\bG9AAA +2m .*Z{(digipeater ? " N0DIG" : "")}\r", await user.CommandAsync("show/heard"));
        await LeaveAsync(user, node, air, version22 ? "(v2.2)" : "(v2.0)");
    }

    [TestMethod]
    public async Task AVersion22CallerFallsBackAtOnceOnAVersion20PortAndIsToldWhenTheNodeStops()
    {
        using var air = await AirChannel.StartAsync(version22: true);
        using var node = await StartAsync($"kiss = \"{air.Tnc.PtyPath}\"\nax25 = \"2.0\"");
        using var user = new RadioUser(air.User, "G9AAA");
        await user.ConnectAsync("GB7DUT");
        await user.ReadUntilAsync(">\r");
        Assert.Contains("Connected to GB7DUT.  (v2.0)", air.User.Log);
        Assert.Contains("GB7DUT>G9AAA:(DM res, f=1)", air.User.Log);
        Assert.AreEqual(0, await node.Process.StopAsync());
        Assert.Contains("GB7DUT is shutting down", await user.ReadToEndAsync());
    }

    [TestMethod]
    public async Task TheSysopCallsADirewolfFromTheConsole()
    {
        using var air = await AirChannel.StartAsync(version22: true);
        using var node = await StartAsync($"kiss = \"tcp://127.0.0.1:{air.Tnc.KissPort}\"");
        using var user = new RadioUser(air.User, "G9AAA");
        await user.ListenAsync();
        using var console = node.OpenConsole();
        await console.Input.WriteLineAsync("call 2m g9aaa\nhello there");
        await user.ReadUntilAsync("hello there\r");
        user.Send("and hello to you\r");
        await console.WaitForOutputAsync("and hello to you");
        await console.Input.WriteLineAsync("~.");
        await console.WaitForOutputAsync("*** Disconnected from G9AAA: we hung up");
        Assert.Contains("Connected to GB7DUT.  (v2.2)", air.User.Log);
        Assert.Contains("G9AAA>GB7DUT:(XID res", air.User.Log);
    }

    private static async Task<NodeProcess> StartAsync(string device)
    {
        var node = await new NodeProcess($"[[port]]\nname = \"2m\"\n{device}").StartAsync();
        await node.Process.WaitForOutputAsync(" is up");
        await node.ConsoleAsync("capture on");
        return node;
    }

    private static async Task LeaveAsync(RadioUser user, NodeProcess node, AirChannel air, string version)
    {
        user.Send("bye\r");
        await user.ReadToEndAsync();
        Assert.Contains($"Connected to GB7DUT.  {version}", air.User.Log);
        Assert.DoesNotContain("Protocol Error", air.User.Log);
        Assert.Contains("DISC", await node.DecodeCaptureAsync());
    }
}
