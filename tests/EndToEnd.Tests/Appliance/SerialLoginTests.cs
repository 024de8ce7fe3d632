using System.Text;

namespace DxNode.EndToEnd.Tests.Appliance;

[TestClass]
public sealed class SerialLoginTests : IDisposable
{
    private const string Prompt = "dxnode >\r\n";

    private readonly ScratchDirectory devices = new();
    private PseudoTerminal terminal;

    public SerialLoginTests() => terminal = new PseudoTerminal(devices.File("ttyS1"));

    public void Dispose()
    {
        terminal.Dispose();
        devices.Dispose();
    }

    [TestMethod]
    public async Task AProgramGetsWhatTelnetGivesAndANewLoginAfterItsBye()
    {
        using var node = await StartAsync("");
        await node.ConsoleAsync("set/password G4BBB correct-horse");
        Assert.AreEqual("login: ", await TypeAsync("", "login: "));
        Assert.StartsWith("Hello G4AAA", await TypeAsync("g4aaa\r", Prompt));
        Assert.StartsWith("Not Allowed", await TypeAsync("load/bands\r", Prompt));
        await node.ConsoleAsync("dx 14025 K1ABC");
        Assert.MatchesRegex(@"^DX de G0SYS: +14025.0  K1ABC +\d{4}Z\r\n$", await TypeAsync("", "\r\n"));
        await TypeAsync("bye\r", "login: ");
        await TypeAsync("G4BBB\r", "password: ");
        Assert.Contains("Hello G4BBB", await TypeAsync("correct-horse\r", Prompt));
        var stopped = node.Process.StopAsync();
        await TypeAsync("", "is shutting down\r\n");
        Assert.AreEqual(0, await stopped);
    }

    [TestMethod]
    public async Task TheSysopsConsoleIgnoresNoiseEchoesAndEdits()
    {
        using var node = await StartAsync("sysop = true");
        await TypeAsync("", "press Enter to log in as G0SYS\r\n");
        Assert.DoesNotContain("G0SYS connected", node.Process.Output);
        Assert.StartsWith("Hello G0SYS", await TypeAsync("shutdown\r", Prompt));
        Assert.AreEqual("set/baddx FR0X", await TypeAsync("set/baddx FR0X", "X"));
        Assert.Contains("FR0G is now barred", await TypeAsync("\u007FG\r", Prompt));
    }

    [TestMethod]
    public async Task AFixedCallIsLoggedInUnaskedAndAgainWhenItsAdapterComesBack()
    {
        using var node = await StartAsync("call = \"G4AAA-2\"");
        Assert.StartsWith("Hello G4AAA-2", await TypeAsync("", Prompt));
        terminal.Dispose();
        await node.Process.WaitForOutputAsync("is down and will be tried again");
        Assert.Contains("G4AAA-2 disconnected", node.Process.Output);
        terminal = new PseudoTerminal(devices.File("ttyS1"));
        Assert.StartsWith("Hello G4AAA-2", await TypeAsync("", Prompt));
    }

    private Task<NodeProcess> StartAsync(string settings) =>
        new NodeProcess($"[[serial]]\ndevice = \"{devices.File("ttyS1")}\"\n{settings}").StartAsync();

    private async Task<string> TypeAsync(string keys, string until)
    {
        terminal.Stream.Write(Encoding.ASCII.GetBytes(keys));
        var (text, next) = ("", new byte[1]);
        while (!text.EndsWith(until, StringComparison.Ordinal))
        {
            await terminal.Stream.ReadExactlyAsync(next).AsTask().WaitAsync(ChildProcess.Patience);
            text += (char)next[0];
        }

        return text;
    }
}
