using System.Diagnostics;
using System.Net;
using System.Text;

namespace DxNode.EndToEnd.Tests.Mail;

[TestClass]
public sealed class MailTests
{
    [TestMethod]
    public async Task MailConfirmedToAUserANodeOrABbsSurvivesAKill()
    {
        using var node = new NodeProcess("""
            [[link]]
            call = "GB7FED"
            from = ["127.0.0.1"]

            [[link]]
            call = "GB7BBS"
            type = "bbs"
            from = ["127.0.0.1"]
            """);
        var stamp = DateTime.UtcNow.ToString("d-MMM-yyyy'^'HHmm'Z'", System.Globalization.CultureInfo.InvariantCulture);
        (string Dialogue, string Confirmation)[] writers =
        [
            ("G4AAA\nsend G4BBB\nFrom a user\nwords 1\n/ex\n", "saved and directed"),
            ($"GB7FED\nPC20^\nPC28^GB7DUT^GB7FED^G4BBB^G3FED^{stamp}^1^From a node^ ^5^0^ ^GB7FED^~\n"
                + "PC29^GB7DUT^GB7FED^100^words 2^~\nPC32^GB7DUT^GB7FED^100^\n", "PC33^"),
            ("GB7BBS\nSP G4BBB < G3BBS $1_BBS\nFrom a BBS\nwords 3\n/EX\n", "OK\r\nGB7DUT>"),
        ];
        foreach (var (dialogue, confirmation) in writers)
        {
            using var writer = await TelnetUser.ConnectAsync((await node.StartAsync()).Listeners[0]);
            await writer.SendAsync(dialogue);
            await writer.ReadUntilAsync(confirmation);
            await node.Process.StopAsync("KILL");
        }

        await node.StartAsync();
        Assert.MatchesRegex("user\nwords 1\n.*node\nwords 2\n.*BBS\nwords 3\n", await node.ConsoleAsync("read 1 2 3"));
    }

    [TestMethod]
    public async Task ACopyWaitsForARealSmtpServerAndArrivesWhole()
    {
        int port;
        using (var probe = new LocalServer())
        {
            port = ((IPEndPoint)probe.EndPoint).Port;
        }

        using var node = await new NodeProcess($"[email]\nserver = \"127.0.0.1:{port}\"\nfrom = \"node@example.org\"")
            .StartAsync();
        using (var user = await node.LogInAsync("G4AAA"))
        {
            await user.RunAsync("set/email g4aaa@example.org");
            await user.SendAsync("send G4AAA\nGrüße\\nBcc: x@example.org\n.\nKöln\n/ex\n");
            await node.Process.WaitForOutputAsync("A copy by e-mail is not sent: 127.0.0.1: Connection refused");
        }

        using var files = new ScratchDirectory();
        using var server = new ChildProcess(new ProcessStartInfo(
            "/usr/bin/python3",
            ["-m", "aiosmtpd", "-nd", "-l", $"127.0.0.1:{port}", "-c", "aiosmtpd.handlers.Mailbox", files.File("box")]));
        await server.WaitForOutputAsync("listening");
        await node.Process.StopAsync("KILL");
        await node.StartAsync();
        await node.Process.WaitForOutputAsync("Message 1 is copied to G4AAA by e-mail");

        // Python's parser reads it as a mail program would.
        using var reader = new ChildProcess(new ProcessStartInfo("/usr/bin/python3",
        [
            "-Xutf8", "-c",
            "import email, email.policy, sys; m = email.message_from_file(open(sys.argv[1]), policy=email.policy.default); "
                + "print(m['X-RcptTo'], m['From'], m['Subject'], m.get_content(), sep='|')",
            Directory.GetFiles(files.File("box/new")).Single(),
        ])
        { StandardOutputEncoding = Encoding.UTF8 });
        await reader.WaitForExitAsync();
        Assert.StartsWith(
            @"g4aaa@example.org|G4AAA via GB7DUT <node@example.org>|[G4AAA@GB7DUT] Grüße\nBcc: x@example.org|", reader.Output);
        Assert.Contains("\n.\nKöln\n", reader.Output);
    }
}
