namespace DxNode.EndToEnd.Tests;

[TestClass]
public sealed class TelnetTests
{
    private const string Negotiation = "\u00FF\u00FB\u001F\u00FF\u00FA\u001F\0P\0\u0018\u00FF\u00F0\u00FF\u00FD\u0003";

    [TestMethod]
    [DataRow(100)]
    [DataRow(1)]
    public async Task NegotiationInTheLoginIsUnderstoodAndNeverStartedByTheNode(int bytesPerPacket)
    {
        using var node = await new NodeProcess().StartAsync();
        using var user = await TelnetUser.ConnectAsync(node.Listeners[0]);
        Assert.AreEqual("login: ", await user.ReadUntilAsync("login: "));
        foreach (var packet in (Negotiation + "g9aaa\r\n").Chunk(bytesPerPacket))
        {
            await user.SendAsync(new string(packet));
            await Task.Delay(5);
        }

        Assert.Contains("Hello G9AAA,", await user.ReadUntilAsync(">\r\n"));
        using var plain = await node.LogInAsync("G9BBB");
        Assert.DoesNotContain("\u00FF", plain.Greeting + await plain.RunAsync("sh/dx"));
    }

    [TestMethod]
    [DataRow("")]
    [DataRow("air_baud = 9600")]
    public async Task TheByteThatStartsACommandIsPassedOnDoubled(string listener)
    {
        static string Link(string call) => $"\n[[link]]\ncall = '{call}'\ntype = 'ak1a'\nfrom = ['127.0.0.1', 'radio']";
        using var node = await new NodeProcess(listener + Link("GB7AAA") + Link("GB7BBB")).StartAsync();
        async Task<TelnetUser> LinkAsync(string call)
        {
            var partner = await TelnetUser.ConnectAsync(node.Listeners[0]);
            await partner.SendAsync($"{call}\r\n");
            await partner.ReadUntilAsync("PC18");
            await partner.SendAsync($"PC19^1^{call}^0^5457^H10^\r\nPC20^\r\n");
            await partner.ReadUntilAsync("PC22");
            return partner;
        }

        const string Comment = "a\u00FF\u00FF\u00FAb";
        using var from = await LinkAsync("GB7AAA");
        using var to = await LinkAsync("GB7BBB");
        await from.SendAsync($"PC11^14025.0^K1ABC^{DateTime.UtcNow:dd-MMM-yyyy^HHmm}Z^{Comment}^G3FED^GB7AAA^H30^~\r\n");
        Assert.Contains(Comment, await to.ReadUntilAsync("G3FED"));
    }

    [TestMethod]
    public async Task ARefusalArrivesWholeThoughCommandsWereSentBlind()
    {
        using var node = await new NodeProcess().StartAsync();
        for (var attempt = 0; attempt < 50; attempt++)
        {
            using var display = await TelnetUser.ConnectAsync(node.Listeners[0]);
            await display.SendAsync("WALLDISPLAY-56\r\nsh/dx 25\r\nset/dx\r\n");
            Assert.AreEqual("login: Sorry WALLDISPLAY-56 is an invalid callsign\r\n", await display.ReadToEndAsync());
        }

        await node.Process.StopAsync();
        Assert.Contains("(49 more in the last minute)", node.Process.Output);
    }

    [TestMethod]
    public async Task ASpotCrossesFromIPv6ToIPv4AndAScriptGetsAllItsReplies()
    {
        using var node = await new NodeProcess("[[telnet]]\nlisten = \"[::1]:0\"").StartAsync();
        using var listener = await node.LogInAsync("G4AAA");
        using var script = await TelnetUser.ConnectAsync(node.Listeners[1]);
        await script.SendAsync(
            "G4BBB\ndx 14025 K1ABC over six\n" + string.Concat(Enumerable.Repeat("help filtering\n", 300)) + "who\n");
        script.EndInput();
        var replies = await script.ReadToEndAsync();
        Assert.HasCount(301, replies.Split("first match decides"));
        Assert.Contains(" ::1\r\n", replies);
        Assert.StartsWith("DX de G4BBB:     14025.0  K1ABC        over six", await listener.ReadUntilAsync("Z\r\n"));
    }

    [TestMethod]
    public async Task AUserWhoStopsReadingLosesOldSpotsIsToldAndDelaysNobody()
    {
        using var node = await new NodeProcess("[limits]\noutput_kib = 64\nspots_per_minute = 100000").StartAsync();
        using var sleeper = await node.LogInAsync("G4AAA");
        using var poster = await node.LogInAsync("G4BBB");
        for (var hundred = 0; hundred < 100; hundred++)
        {
            await poster.SendAsync(string.Concat(Enumerable.Range(hundred * 100, 100).Select(n => $"dx 14025 K{n}ABC\n")));
            await poster.ReadUntilAsync($"K{hundred}99ABC".Replace("K099", "K99"));
        }

        var lines = (await sleeper.ReadUntilAsync("K9999ABC")).Split("\r\n");
        var skipped = lines.Where(line => line.Contains(" skipped: ")).Sum(line => int.Parse(line.Split(' ')[0]));
        Assert.IsGreaterThan(0, skipped);
        Assert.AreEqual(10_000, skipped + lines.Count(line => line.StartsWith("DX de", StringComparison.Ordinal)));
    }

    [TestMethod]
    public async Task TheSystemsSoftLimitOnOpenFilesIsRaisedAndItsHardOneKeptTo()
    {
        string[] command = ["prlimit", "--nofile=64:300", NodeProcess.Binary("linux-x64")];
        using var node = await new NodeProcess(command: command).StartAsync();
        var users = await Task.WhenAll(Enumerable.Range(0, 100).Select(n => node.LogInAsync($"G{n}AAA")));
        using var late = await TelnetUser.ConnectAsync(node.Listeners[0]);
        Assert.Contains("limit of 100 connections", await late.ReadToEndAsync());
        Array.ForEach(users, user => user.Dispose());
    }

    [TestMethod]
    public async Task AFullNodeSaysSo()
    {
        using var node = await new NodeProcess("[limits]\ntelnet_sessions = 1").StartAsync();
        using var first = await node.LogInAsync("G4AAA");
        using var second = await TelnetUser.ConnectAsync(node.Listeners[0]);
        Assert.AreEqual("Sorry, this node is at its limit of 1 connections\r\n", await second.ReadToEndAsync());
    }

    [TestMethod]
    public async Task AFullNodeHasRoomForARegisteredUserHoweverManyStrangersWaitAtItsPrompt()
    {
        const string Full = "Sorry, this node is at its limit of 1 connections\r\n";
        using var node = await new NodeProcess("[limits]\ntelnet_sessions = 1").StartAsync();
        await node.ConsoleAsync("set/register G4REG");
        using var first = await node.LogInAsync("G4AAA");
        var silent = new List<TelnetUser>();
        while (silent.Count < 8)
        {
            silent.Add(await TelnetUser.ConnectAsync(node.Listeners[0]));
            await silent[^1].ReadUntilAsync("login: ");
        }

        using var registered = await node.LogInAsync("G4REG");
        Assert.Contains("Hello G4REG", registered.Greeting);
        Assert.AreEqual(Full, await silent[0].ReadToEndAsync());
        await silent[^1].SendAsync("G4BBB\r\n");
        Assert.AreEqual(Full, await silent[^1].ReadToEndAsync());
        silent.ForEach(caller => caller.Dispose());
    }
}
