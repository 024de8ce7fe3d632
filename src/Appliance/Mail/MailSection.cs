using System.Net;
using DxNode.Appliance.Config;
using DxNode.Engine.Mail.Email;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Mail;

/// <summary>Reads <c>[mail]</c> and <c>[email]</c>.</summary>
internal static class MailSection
{
    private const int SubmissionPort = 587;

    public static MailSettings Read(TomlSection root, string ownCall)
    {
        var (mail, email, defaults) = (root.Table("mail"), root.Table("email"), new MailSettings());
        return new MailSettings
        {
            Life = mail.Integer("keep_days", 1, 3650) is { } days ? TimeSpan.FromDays(days) : defaults.Life,
            MessageBytes = mail.Integer("message_kib", 1, 512) * 1024 ?? defaults.MessageBytes,
            MailboxMiB = mail.Integer("mailbox_mib", 1, 4096) ?? defaults.MailboxMiB,
            MessagesPerHour = mail.Integer("messages_per_hour", 1, 10_000) ?? defaults.MessagesPerHour,
            Email = ReadCarrier(email, ownCall, isWanted: root.Has("email")),
            EmailsPerHour = email.Integer("per_hour", 1, 10_000) ?? defaults.EmailsPerHour,
        };
    }

    private static SmtpCarrier? ReadCarrier(TomlSection email, string ownCall, bool isWanted)
    {
        var server = email.Text("server", Server);
        var from = email.Text("from", text => EmailAddresses.IsValid(text)
            ? text
            : throw new RefusalException("write a plain address such as \"node@example.org\""));
        var (user, password) = (email.Text("user"), email.Secret("password"));
        var isLocal = server?.Host == "localhost"
            || (IPAddress.TryParse(server?.Host, out var address) && IPAddress.IsLoopback(address));
        var needsTls = email.Boolean("starttls") ?? !isLocal;
        if (isWanted)
        {
            email.Require("server", "\"smtp.example.org:587\"");
            email.Require("from", "\"node@example.org\"");
        }

        if (email.Has("user") != email.Has("password"))
        {
            email.Fault(email.Has("user") ? "user" : "password", "works only when both user and password are set");
        }
        else if (password is not null && !needsTls && !isLocal)
        {
            email.Fault("starttls", "cannot be false with a password, which would cross the network in the clear");
        }

        return server is null || from is null
            ? null
            : new SmtpCarrier(ownCall, server, from) { NeedsTls = needsTls, Login = user is null ? null : new(user, password) };
    }

    private static DnsEndPoint Server(string text) =>
        !Uri.TryCreate($"smtp://{text}", UriKind.Absolute, out var uri)
        || uri is not { DnsSafeHost.Length: > 0, UserInfo: "", PathAndQuery: "/", Port: not 0 }
            ? throw new RefusalException("write a host, or a host and port such as \"smtp.example.org:587\"")
        : uri.Port == 465 ? throw new RefusalException("TLS from the first byte is not supported; use port 587, with STARTTLS")
        : new DnsEndPoint(uri.DnsSafeHost, uri.Port > 0 ? uri.Port : SubmissionPort);
}
