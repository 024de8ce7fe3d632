using DxNode.EndToEnd.Tests.Radio.Rig;

namespace DxNode.EndToEnd.Tests.Links;

[TestClass]
public sealed class LinkTests
{
    private const string Partner = "[[link]]\ncall = \"GB7DUT\"\n";

    [TestMethod]
    public async Task TwoNodesLinkByTelnetWithAPassword()
    {
        using var called = await new NodeProcess(Partner + "password = \"s3cret\"", "GB7FED").StartAsync();
        using var caller = await Caller($"telnet://localhost:{called.Listeners[0].Port}", "password = \"s3cret\"").StartAsync();
        await PassTrafficAsync(caller, called);
        Assert.Contains("GB7FED:dxnode 0.", await caller.ConsoleAsync("rcmd GB7FED show/version"));
        Assert.AreEqual(0, await caller.Process.StopAsync());
        await called.Process.WaitForOutputAsync("is down: it said goodbye (The node is shutting down)");
        Assert.DoesNotContain("s3cret", caller.Process.Output + called.Process.Output);
    }

    [TestMethod]
    public async Task TwoNodesLinkOverTheDirewolfChannel()
    {
        using var air = await AirChannel.StartAsync(version22: true);
        static string Port(Direwolf tnc) => $"[[port]]\nname = \"2m\"\nkiss = \"tcp://127.0.0.1:{tnc.KissPort}\"\n";

        // Every Direwolf draws the same random slots, so with equal persistence two would collide in step.
        using var called = await new NodeProcess(Port(air.User) + "persistence = 127\n" + Partner, "GB7FED").StartAsync();
        using var caller = await Caller("ax25://2m/GB7FED", Port(air.Tnc)).StartAsync();
        await PassTrafficAsync(caller, called);
        Assert.Contains("PC11^14025.0^K1ABC^", air.User.Log.Replace("<0x0d>", ""));
    }

    [TestMethod]
    public async Task AClxConnectProgramCarriesALink()
    {
        using var called = await new NodeProcess(Partner + "from = \"localhost\"", "GB7FED").StartAsync();
        using var caller = Caller($"program:./dial {called.Listeners[0]} ;$HOME");
        var program = Path.Combine(caller.DataDirectory, "dial");
        await File.WriteAllTextAsync(program, "#!/bin/sh\nread request\necho \"$1 $3 $request\" >asked\nexec socat - TCP:$2\n");
        File.SetUnixFileMode(program, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        await PassTrafficAsync(await caller.StartAsync(), called);
        Assert.AreEqual(
            "GB7DUT ;$HOME connect ax25 gb7fed gb7dut\n",
            await File.ReadAllTextAsync(Path.Combine(caller.DataDirectory, "asked")));
        await called.Process.StopAsync("KILL");
        await caller.Process.WaitForOutputAsync("The link with GB7FED is down: the program has ended");
    }

    [TestMethod]
    public async Task AWampesSocketCarriesALink()
    {
        using var wampes = new LocalServer();
        using var caller = await Caller($"wampes://{wampes.EndPoint}/GB7FED-3").StartAsync();
        using var far = await wampes.AcceptAsync();
        Assert.AreEqual("connect ax25 gb7fed-3 gb7dut\r\n", await far.ReadUntilAsync("\n"));
        await far.SendAsync("PC18^CLX^5447^\n");
        await far.ReadUntilAsync("PC20^");
        await far.SendAsync("PC22^\n");
        await caller.Process.WaitForOutputAsync("The link with GB7FED is up: old style");
    }

    [TestMethod]
    [DataRow("program:/no/such", "it cannot be run: no such file or directory")]
    [DataRow("telnet://127.0.0.1:1", "connection refused")]
    public async Task ACallThatFailsSaysWhy(string target, string reason)
    {
        using var caller = await Caller(target).StartAsync();
        await caller.Process.WaitForOutputAsync($"The call to GB7FED failed: {target}: {reason}");
        Assert.Contains("GB7FED DXSP down: next call in ", await caller.ConsoleAsync("links"));
    }

    [TestMethod]
    public async Task AFeedTakesAnotherClustersSpots()
    {
        using var source = await new NodeProcess(call: "GB7FED").StartAsync();
        using var node = await new NodeProcess($"[[feed]]\nconnect = \"telnet://{source.Listeners[0]}\"").StartAsync();
        using var user = await node.LogInAsync("G4AAA");
        await node.Process.WaitForOutputAsync("The feed FEED1 is up, as GB7DUT");
        var line = await source.ConsoleAsync("dx 14025 K1ABC up 2");
        Assert.AreEqual(line.TrimEnd(), (await user.ReadUntilAsync("\r\n")).TrimEnd());
    }

    [TestMethod]
    public async Task AReverseBeaconServersReportsBecomeOneSpot()
    {
        using var server = new LocalServer();
        using var node = await new NodeProcess($"[[feed]]\nname = \"rbn\"\nconnect = \"telnet://{server.EndPoint}\"")
            .StartAsync();
        using var user = await node.LogInAsync("G4AAA");
        await user.RunAsync("set/skimmer cw");
        using var rbn = await server.AcceptAsync();
        await rbn.SendAsync("Please enter your call: ");
        Assert.AreEqual("GB7DUT\r\n", await rbn.ReadUntilAsync("\n"));
        var time = $"{DateTime.UtcNow:HHmm}Z";
        await rbn.SendAsync($"""
            DX de W9AAA-#:    7010.0  K1LON          CW    30 dB  20 WPM  CQ      {time}
            DX de W3AAA-2-#: 14033.0  ZS6ABC         CW     9 dB  25 WPM  CQ      {time}
            DX de DL1AAA-#: 14033.00  ZS6ABC         CW    21 dB  25 WPM  CQ      {time}

            """);
        Assert.AreEqual(
            $"DX de W3AAA-#:   14033.0  ZS6ABC       CW   9dB Q:2 Z:14              {time}", await user.ReadUntilAsync(time));
    }

    private static NodeProcess Caller(string target, string more = "") =>
        new($"[[link]]\ncall = \"GB7FED\"\nconnect = \"{target}\"\n{more}");

    private static async Task PassTrafficAsync(NodeProcess caller, NodeProcess called)
    {
        using var near = await caller.LogInAsync("G4AAA");
        using var far = await called.LogInAsync("G4BBB");
        await caller.Process.WaitForOutputAsync("The link with GB7FED is up: pc9x");
        await near.RunAsync("dx 14025 K1ABC up 2");
        Assert.StartsWith("DX de G4AAA:     14025.0  K1ABC        up 2", await far.ReadUntilAsync("Z\r\n"));
        await far.RunAsync("talk G4AAA thanks");
        await near.ReadUntilAsync("G4AAA de G4BBB: thanks");
    }
}
