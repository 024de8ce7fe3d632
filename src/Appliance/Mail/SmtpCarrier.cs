using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using DxNode.Appliance.Sockets;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Text;
using MailKit;
using MailKit.Net.Smtp;
using MailKit.Security;
using MimeKit;

namespace DxNode.Appliance.Mail;

/// <summary>Gives copies of personal mail to the sysop's SMTP server. Nothing of MailKit runs before the first copy.</summary>
internal sealed partial class SmtpCarrier(string ownCall, DnsEndPoint server, string from) : IEmailCarrier
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    /// <summary>Nothing is sent unless STARTTLS succeeds, with a certificate that the system trusts.</summary>
    public bool NeedsTls { get; init; }

    public NetworkCredential? Login { get; init; }

    public Task<EmailFailure?> SendAsync(string address, Letter letter, IReadOnlyList<string> lines) => Task.Run(async () =>
    {
        using var patience = new CancellationTokenSource(Patience);
        try
        {
            using var message = Compose(address, letter, lines);
            await DeliverAsync(message, patience.Token);
            return null;
        }
        catch (Exception fault) when (fault is AuthenticationException or ServiceNotAuthenticatedException or CommandException
            or ProtocolException or SslHandshakeException or NotSupportedException or SocketException or IOException
            or FormatException or OperationCanceledException or TimeoutException or ServiceNotConnectedException)
        {
            return Explain(fault);
        }
    });

    // Servers also answer RCPT for a sender whom they do not like. RFC 3463's codes tell the two apart, where there are any.
    private static bool BlamesRecipient(SmtpCommandException fault) =>
        fault is { ErrorCode: SmtpErrorCode.RecipientNotAccepted, StatusCode: >= (SmtpStatusCode)550 }
        && !AboutSender().IsMatch(fault.Message);

    [GeneratedRegex(@"\b5\.(7\.[0-9]+|1\.[78])\b"
        + @"|^(?!5\.[12]\.).*\b(relaying|relay (access|not|denied)|to relay|authenticat|sender)",
        RegexOptions.IgnoreCase)]
    private static partial Regex AboutSender();

    private async Task DeliverAsync(MimeMessage message, CancellationToken patience)
    {
        // A revocation list that cannot be fetched would count as a bad certificate.
        using var client = new SmtpClient { CheckCertificateRevocation = false };
        await client.ConnectAsync(
            server.Host, server.Port, NeedsTls ? SecureSocketOptions.StartTls : SecureSocketOptions.None, patience);

        // A server that knows this machine by its address may offer no login.
        if (Login is not null && client.Capabilities.HasFlag(SmtpCapabilities.Authentication))
        {
            try
            {
                await client.AuthenticateAsync(Login, patience);
            }
            catch (Exception fault) when (fault is SmtpCommandException or SmtpProtocolException or NotSupportedException)
            {
                // Some servers hang up on a wrong password.
                throw new AuthenticationException(fault.Message);
            }
        }

        await client.SendAsync(message, patience);

        // This passes over any fault, as it must: the server has taken the copy.
        await client.DisconnectAsync(quit: true, patience);
    }

    private EmailFailure Explain(Exception fault)
    {
        var cause = fault.GetBaseException();
        var words = UserText.Excerpt(cause.Message, 200);
        EmailFailure LoginFault(string problem) =>
            new($"{server.Host} {problem} ({words}); the copies are kept, so check user and password in [email]", IsFinal: false)
            {
                WaitsForSysop = true,
            };

        return fault switch
        {
            AuthenticationException => LoginFault("has refused the login"),
            ServiceNotAuthenticatedException => LoginFault("wants a login"),
            OperationCanceledException or TimeoutException =>
                new($"{server.Host} did not finish within {Patience.TotalSeconds} s", IsFinal: false),
            _ => new(
                SocketFault.OfLookUp(cause, server.Host) ?? $"{server.Host}: {words}",
                IsFinal: fault is FormatException || (fault is SmtpCommandException refusal && BlamesRecipient(refusal))),
        };
    }

    private MimeMessage Compose(string address, Letter letter, IReadOnlyList<string> lines)
    {
        IEnumerable<string> body =
        [
            $"Message {letter.Number} on {ownCall}, from {letter.From} to {letter.To}, "
                + ClusterTime.DateAndTime(letter.Written).Trim(),
            "",
            .. lines,
            "",
            "-- ",
            $"To answer, log in to {ownCall} and type reply {letter.Number}. unset/email there stops these copies.",
            "",
        ];
        return new MimeMessage
        {
            From = { new MailboxAddress($"{letter.From} via {ownCall}", from) },
            To = { new MailboxAddress("", address) },
            Subject = $"[{letter.From}@{letter.Origin}] {UserText.Clean(letter.Subject)}",
            Body = new TextPart("plain") { Text = string.Join("\r\n", body), ContentTransferEncoding = ContentEncoding.Base64 },

            // The same at each try, so that a mail system can tell a repeat. RFC 3834's header keeps robots from answering.
            MessageId = $"{ownCall}.{letter.Number}.{ClusterTime.ToUnix(letter.Arrived)}@{from.Split('@')[1]}",
            Headers = { { "Auto-Submitted", "auto-generated" } },
        };
    }
}
