using System.Diagnostics;
using System.Net;
using DxNode.Appliance.Mail;
using DxNode.Engine.Mail.Letters;

namespace DxNode.Appliance.Tests.Mail;

/// <summary>Against Debian's aiosmtpd, which offers only AUTH PLAIN and, like Postfix, refuses strangers at RCPT.</summary>
[TestClass]
public sealed class SmtpCarrierTests
{
    private const string Server = """
        import asyncio, sys
        from aiosmtpd.smtp import SMTP, AuthResult
        class Handler:
            async def handle_RCPT(self, server, session, envelope, address, options):
                if not session.authenticated: return '554 5.7.1 Relay access denied'
                if address.startswith('nobody'): return '550 5.1.1 User unknown in relay recipient table'
                envelope.rcpt_tos.append(address)
                return '250 OK'
        def check(server, session, envelope, mechanism, data):
            return AuthResult(success=data.password == b'sesame', handled=False)
        async def main():
            loop = asyncio.get_running_loop()
            server = await loop.create_server(lambda: SMTP(
                Handler(), hostname='test', authenticator=check, auth_require_tls=False, auth_exclude_mechanism=['LOGIN']),
                '127.0.0.1', 0)
            print(server.sockets[0].getsockname()[1], flush=True)
            await loop.run_in_executor(None, sys.stdin.read)
        asyncio.run(main())
        """;

    [TestMethod]
    public async Task OnlyAnUnknownRecipientCostsTheCopy()
    {
        using var python = Process.Start(new ProcessStartInfo("/usr/bin/python3", ["-c", Server])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        using var endsIt = python.StandardInput;
        var server = new DnsEndPoint("127.0.0.1", int.Parse((await python.StandardOutput.ReadLineAsync())!));
        Task<EmailFailure?> SendAsync(string? password, string address = "g4aaa@example.org", bool needsTls = false) =>
            new SmtpCarrier("GB7DUT", server, "node@example.org")
            {
                Login = password is null ? null : new("node", password),
                NeedsTls = needsTls,
            }.SendAsync(address, new Letter("G4AAA", "G4BBB", "Net", DateTime.UnixEpoch, "GB7DUT"), ["At eight"]);

        Assert.IsNull(await SendAsync("sesame"));
        var refused = (await SendAsync("wrong"))!;
        Assert.AreEqual((false, true), (refused.IsFinal, refused.WaitsForSysop));
        Assert.MatchesRegex("has refused the login .*credentials invalid.*the copies are kept", refused.Reason);
        Assert.IsFalse((await SendAsync(null))!.IsFinal);
        Assert.IsTrue((await SendAsync("sesame", "nobody@example.org"))!.IsFinal);
        Assert.Contains("STARTTLS", (await SendAsync("sesame", needsTls: true))!.Reason);
    }
}
