using System.Net;
using System.Net.Mail;
using System.Net.Mime;
using System.Security.Authentication;
using System.Text;
using DxNode.Appliance.Sockets;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Mail;

/// <summary>Gives copies of personal mail to the sysop's SMTP server.</summary>
internal sealed class SmtpCarrier(string ownCall, DnsEndPoint server, string from) : IEmailCarrier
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
            using var client = new SmtpClient(server.Host, server.Port) { EnableSsl = NeedsTls, Credentials = Login };
            using var message = Compose(address, letter, lines);
            await client.SendMailAsync(message, patience.Token);
            return null;
        }
        catch (OperationCanceledException)
        {
            return new EmailFailure($"{server.Host} did not finish within {Patience.TotalSeconds} s", IsFinal: false);
        }
        catch (Exception fault) when (fault is SmtpException or AuthenticationException or IOException or FormatException)
        {
            // A refused sender or password is the sysop's to mend, and the copies wait for that.
            var isFinal = fault is FormatException or SmtpFailedRecipientException { StatusCode: >= (SmtpStatusCode)550 };
            var cause = fault.GetBaseException();
            return new EmailFailure(
                SocketFault.OfLookUp(cause, server.Host) ?? $"{server.Host}: {UserText.Excerpt(cause.Message, 200)}", isFinal);
        }
    });

    private MailMessage Compose(string address, Letter letter, IReadOnlyList<string> lines)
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
        var message = new MailMessage(new MailAddress(from, $"{letter.From} via {ownCall}"), new MailAddress(address))
        {
            SubjectEncoding = Encoding.UTF8,
            Subject = $"[{letter.From}@{letter.Origin}] {UserText.Clean(letter.Subject)}",
            BodyEncoding = Encoding.UTF8,
            BodyTransferEncoding = TransferEncoding.Base64,
            Body = string.Join("\r\n", body),
        };

        // The same at each try, so that a mail system can tell a repeat. RFC 3834's header keeps robots from answering.
        message.Headers["Message-ID"] = $"<{ownCall}.{letter.Number}.{ClusterTime.ToUnix(letter.Arrived)}@{from.Split('@')[1]}>";
        message.Headers["Auto-Submitted"] = "auto-generated";
        return message;
    }
}
