using System.Text;
using System.Text.RegularExpressions;

namespace DxNode.EndToEnd.Tests.Radio;

/// <summary>The native binary on a pseudo-terminal, where the test plays the TNC.</summary>
[TestClass]
public sealed partial class SerialTncTests
{
    private const string Parameters = "C0011EC0" + "C0023FC0" + "C0030AC0" + "C00405C0" + "C00500C0";

    // G9AAA to GB7DUT, as a command and as a response.
    private const string Command = "C000" + "8E846E88AAA8E0" + "8E728282824061";
    private const string Response = "C000" + "8E846E88AAA860" + "8E7282828240E1";

    [TestMethod]
    public async Task ATncThatIsUnpluggedInMidFrameIsClosedLoggedOnceAndSetUpAgainWhileAllElseCarriesOn()
    {
        using var devices = new ScratchDirectory();
        var path = devices.File("ttyUSB0");
        using var node = new NodeProcess($"[[port]]\nname = \"2m\"\nkiss = \"{path}\"");
        string deviceName;
        using (var tnc = new PseudoTerminal(path))
        {
            deviceName = new FileInfo(path).LinkTarget!;
            await node.StartAsync();
            await ReadUntilAsync(tnc, Parameters);
            await tnc.Stream.WriteAsync(Convert.FromHexString(Command + "3FC0"));
            await ReadUntilAsync(tnc, Hex("dxnode >\r") + "C0");
            await tnc.Stream.WriteAsync(Convert.FromHexString(Response + "51C0" + Command + "40F0" + Hex("by")));
            await node.WaitForReplyAsync("show/ports", "heard 2 frames");
        }

        await node.Process.WaitForOutputAsync("is down");
        using var telnet = await node.LogInAsync("G9TEL");
        Assert.Contains("G9AAA", await telnet.RunAsync("show/users"));
        Assert.IsFalse(Directory.GetFiles($"/proc/{node.Process.Id}/fd").Any(
            file => new FileInfo(file).LinkTarget?.Split(' ')[0] == deviceName));

        // Long enough for two tries that fail.
        await Task.Delay(TimeSpan.FromSeconds(3.5));
        using var returned = new PseudoTerminal(path);
        await ReadUntilAsync(returned, Parameters);
        await returned.Stream.WriteAsync(Convert.FromHexString(Hex("e\r") + "C0" + Command + "50F0" + Hex("sh/ver\r") + "C0"));
        await ReadUntilAsync(returned, Hex("dxnode 0"));
        Assert.AreEqual(1, Outage().Count(node.Process.Output));
    }

    [TestMethod]
    public async Task TheRadiosOfOneTncAreSeparatePortsAndTheTncIsStartedAndLeftAsConfigured()
    {
        using var devices = new ScratchDirectory();
        using var tnc = new PseudoTerminal(devices.File("tty"));
        using var node = await new NodeProcess($"""
            [[port]]
            name = "2m"
            kiss = "{devices.File("tty")}"
            tnc = "kantronics"
            start = ["XFLOW OFF", "@pause 0.1", "@hex 1B 40 4B"]

            [[port]]
            name = "70cm"
            kiss = "{devices.File("tty")}"
            channel = 1
            air_baud = 9600
            """).StartAsync();
        await ReadUntilAsync(
            tnc, Hex("XFLOW OFF\r\e@K") + Parameters + "C0110FC0" + "C0123FC0" + "C01305C0" + "C01402C0" + "C01500C0");
        await tnc.Stream.WriteAsync(Convert.FromHexString("C010" + Command[4..] + "53C0"));
        await ReadUntilAsync(tnc, "C010" + "8E728282824060" + "8E846E88AAA8E1" + "1FC0");
        Assert.Contains("No station", await node.ConsoleAsync("show/heard 2m"));
        Assert.Contains("G9AAA", await node.ConsoleAsync("show/heard 70cm"));
        var stopped = node.Process.StopAsync();
        await ReadUntilAsync(tnc, Hex("GB7DUT DX cluster") + "C0" + "C0FFC0");
        Assert.AreEqual(0, await stopped);
    }

    private static string Hex(string text) => Convert.ToHexString(Encoding.ASCII.GetBytes(text));

    private static async Task ReadUntilAsync(PseudoTerminal tnc, string hex)
    {
        var (seen, next) = ("", new byte[1]);
        while (!seen.EndsWith(hex, StringComparison.Ordinal))
        {
            await tnc.Stream.ReadExactlyAsync(next).AsTask().WaitAsync(ChildProcess.Patience);
            seen += Convert.ToHexString(next);
        }
    }

    [GeneratedRegex("is down")]
    private static partial Regex Outage();
}
