using System.Diagnostics;

namespace DxNode.EndToEnd.Tests.Radio;

internal static class NodeProcessExtensions
{
    /// <summary>An interactive sysop session.</summary>
    public static ChildProcess OpenConsole(this NodeProcess node) =>
        new(new ProcessStartInfo(NodeProcess.Binary("linux-x64"), ["console", "--data", node.DataDirectory]));

    /// <summary>Repeats a sysop's command until its reply has some text.</summary>
    public static async Task WaitForReplyAsync(this NodeProcess node, string command, string text)
    {
        var waited = Stopwatch.StartNew();
        while (await node.ConsoleAsync(command) is var reply && !reply.Contains(text, StringComparison.Ordinal))
        {
            Assert.IsLessThan(ChildProcess.Patience, waited.Elapsed, $"{command} never showed '{text}':\n{reply}");
            await Task.Delay(100);
        }
    }

    /// <summary>Ends the node's capture and returns tshark's full decode, in which no frame may be malformed.</summary>
    public static async Task<string> DecodeCaptureAsync(this NodeProcess node)
    {
        await node.ConsoleAsync("capture off");
        using var tshark =
            new ChildProcess(new ProcessStartInfo("tshark", ["-nVr", Path.Combine(node.DataDirectory, "capture.pcap")]));
        Assert.AreEqual(0, await tshark.WaitForExitAsync(), tshark.Output);
        Assert.Contains("AX.25, Src: GB7DUT", tshark.Output);
        Assert.DoesNotContain("Malformed", tshark.Output);
        return tshark.Output;
    }
}
