using DxNode.EndToEnd.Tests.Radio;

namespace DxNode.EndToEnd.Tests.Appliance;

[TestClass]
public sealed class DoctorTests
{
    [TestMethod]
    public async Task BesideAStoppedNodeItNamesEachFaultWithItsRemedyAndSendsNothing()
    {
        using var modem = new LocalServer();
        using var rival = new LocalServer();
        using var node = new NodeProcess($"""
            [[telnet]]
            listen = "{rival.EndPoint}"
            [[port]]
            name = "2m"
            kiss = "tcp://{modem.EndPoint}"
            [[port]]
            name = "70cm"
            kiss = "/dev/no-such-tnc"
            [[link]]
            call = "GB7FED"
            connect = "telnet://{ClosedPort()}"
            [[link]]
            call = "GB7AIR"
            connect = "ax25://2m/GB7AIR"
            """);
        var (status, report) = await NodeProcess.RunAsync("doctor", "--data", node.DataDirectory);
        Assert.AreEqual(1, status);
        Assert.MatchesRegex(@"FAULT  Port 70cm: /dev/no-such-tnc does not exist\n +Mend: plug it in", report);
        Assert.MatchesRegex(@"FAULT  Telnet cannot listen .*\n +Mend: stop the program", report);
        Assert.MatchesRegex(@"FAULT  GB7FED does not answer .*\n +Mend: ", report);
        Assert.Contains($"ok     Port 2m: tcp://{modem.EndPoint} answers", report);
        Assert.Contains("GB7AIR is not tried", report);
        Assert.Contains("3 faults were found", report);
        using var call = await modem.AcceptAsync();
        Assert.AreEqual("", await call.ReadToEndAsync());
    }

    [TestMethod]
    public async Task ARunningNodeIsAskedHowItsTncAndLinksAreDoing()
    {
        using var modem = new LocalServer();
        using var node = await new NodeProcess($"""
            [[port]]
            name = "2m"
            kiss = "tcp://{modem.EndPoint}"
            [[link]]
            call = "GB7FED"
            """).StartAsync();
        using var tnc = await modem.AcceptAsync();
        await node.Process.WaitForOutputAsync("is up");
        var (status, report) = await NodeProcess.RunAsync("doctor", "--data", node.DataDirectory);
        Assert.AreEqual(0, status, report);
        Assert.Contains("Port 2m is up but has heard nothing", report);
        Assert.Contains("KISS on 8001 and AGW on 8000", report);
        Assert.DoesNotContain("serial_baud", report);
        Assert.Contains("note   Link GB7FED is down: waiting for it to call", report);

        await tnc.SendAsync("\u00C0\0what a wrong speed makes\u00C0");
        await node.WaitForReplyAsync("show/ports", "malformed 1");
        (status, report) = await NodeProcess.RunAsync("doctor", "--data", node.DataDirectory);
        Assert.AreEqual(1, status);
        Assert.MatchesRegex(@"Mend: see that \d+ is the modem's KISS port", report);
    }

    private static string ClosedPort()
    {
        using var server = new LocalServer();
        return $"{server.EndPoint}";
    }
}
