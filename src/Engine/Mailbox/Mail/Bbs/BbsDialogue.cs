using System.Text;
using DxNode.Engine.Connections;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Network.Dialling;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Bbs;

/// <summary>
/// The plain forwarding of W0RLI and WA7MBL. The two ends swap their [SID]; the caller offers each message with SB or SP, hears
/// OK or NO, sends subject, text and Ctrl-Z, and takes the next prompt as the confirmation. Then it says F>, and the roles
/// swap, with F> for a prompt, until *** Done.
/// </summary>
internal sealed class BbsDialogue : IDialogue
{
    private const byte EndOfText = 0x1A;
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);
    private static readonly string Sid = $"[DXNODE-{NodeSettings.Version}-H$]";

    private readonly Connection connection;
    private readonly NodeSettings settings;
    private readonly BbsMail mail;
    private readonly bool isCaller;
    private readonly LoopTimer silence;
    private Stage stage;
    private Post? offered;
    private (SendLine Header, string? Subject, MailText Text)? arriving;

    public BbsDialogue(Connection connection, NodeSettings settings, EventLoop loop, BbsMail mail, bool isCaller)
    {
        (this.connection, this.settings, this.mail, this.isCaller) = (connection, settings, mail, isCaller);
        silence = loop.CreateTimer(() => connection.Close("it has fallen silent"));
        silence.Start(Patience);
        connection.Closed += _ => silence.Stop();
        connection.Dialogue = this;
        stage = isCaller ? Stage.Greeting : Stage.Listening;
        if (!isCaller)
        {
            // FBB knows a SID only at the start of a line, and telnet's login prompt has left one unfinished.
            if (connection.Peer.Medium == Medium.Telnet)
            {
                connection.Send("");
            }

            connection.Send(Sid);
            Prompt();
        }
    }

    private enum Stage
    {
        /// <summary>Waits for the prompt that ends the BBS's greeting.</summary>
        Greeting,

        /// <summary>Waits for the prompt that confirms what went before and asks for the next message.</summary>
        Prompted,

        /// <summary>Waits for OK or NO.</summary>
        Offering,

        Listening,
    }

    public int LineLimit => settings.Limits.SentenceBytes;

    /// <summary>A system identifier such as <c>[FBB-7.0.11-AB1FHMRX$]</c>, perhaps after a prompt.</summary>
    public static Banner Banner { get; } =
        new("its [SID]", line => line.AsSpan().TrimEnd((byte)' ').EndsWith("$]"u8) ? Array.LastIndexOf(line, (byte)'[') : -1);

    public async Task HandleLineAsync(byte[] line)
    {
        silence.Start(Patience);
        var text = UserText.Clean(UserText.Decode(line)).Trim();
        try
        {
            await (arriving is not null ? TakeTextAsync(line)
                : stage == Stage.Listening ? ObeyAsync(text)
                : SendOnAsync(text));
        }
        catch (RefusalException refusal)
        {
            Break(refusal.Message);
        }
    }

    public void HandleOverlongLine() => Break($"a line is over the limit of {LineLimit} bytes");

    // Without a prompt the BBS keeps what it was sending.
    private void Break(string reason)
    {
        connection.Send($"*** {reason}");
        connection.Close(reason);
    }

    private void Prompt() => connection.Send(isCaller ? "F>" : $"{settings.Call}>");

    private async Task ObeyAsync(string line)
    {
        switch (line.ToUpperInvariant())
        {
            case "" or [';', ..]:
                break;
            case "*** DONE" or "B" or "BYE" or "Q" or "FQ":
            case [.., '>'] when isCaller:
                connection.Close(BbsMail.Done);
                break;
            case ['*', '*', '*', ..]:
                connection.Close(UserText.Excerpt(line, 80));
                break;
            case "F>":
                await OfferNextAsync();
                break;
            case ['S', ..]:
                await ConsiderAsync(line);
                break;
            default:
                if (!isCaller)
                {
                    Prompt();
                }

                break;
        }
    }

    private async Task ConsiderAsync(string line)
    {
        var header = SendLine.ParseCommand(line) is { Addresses.Count: 1 } parsed
            ? parsed
            : throw new RefusalException("expected a line such as SB ALL @ WW < G4ABC $1_GB7BBS");
        if (await mail.WantsAsync(header))
        {
            arriving = (header, null, new MailText(settings.Mail.MessageBytes));
            connection.Send("OK");
        }
        else
        {
            connection.Send("NO - BID");
            Prompt();
        }
    }

    private async Task TakeTextAsync(byte[] bytes)
    {
        var (header, subject, text) = arriving!.Value;
        var end = Array.IndexOf(bytes, EndOfText);
        var line = UserText.Decode(end < 0 ? bytes : bytes[..end]);
        var isEndMark = subject is not null && MailText.IsEndMark(line);
        if (subject is null)
        {
            arriving = (header, subject = Letter.CleanSubject(line), text);
        }
        else if (end != 0 && !isEndMark)
        {
            text.Add(line);
        }

        if (text.IsTooLong)
        {
            Break($"the message is over the limit of {settings.Mail.MessageBytes} bytes");
        }
        else if (end >= 0 || isEndMark)
        {
            arriving = null;
            await mail.ReceiveAsync(header, subject, text);
            Prompt();
        }
    }

    private async Task SendOnAsync(string line)
    {
        switch (stage, line.ToUpperInvariant())
        {
            case (not Stage.Greeting, ['*', '*', '*', ..]):
                connection.Close(UserText.Excerpt(line, 80));
                break;
            case (Stage.Greeting, [.., '>']):
                connection.Send(Sid);
                stage = Stage.Prompted;
                break;
            case (Stage.Prompted, [.., '>']):
                await ConfirmAsync();
                await OfferNextAsync();
                break;
            case (Stage.Offering, ['O', ..]):
                SendText();
                stage = Stage.Prompted;
                break;

            // NO: it has the message. REJECT: it never wants it. LATER: not now.
            case (Stage.Offering, ['N' or 'R' or 'L', ..] and [var answer, ..]):
                offered = answer == 'L' ? null : offered;
                await ConfirmAsync();
                stage = Stage.Prompted;
                if (line.EndsWith('>'))
                {
                    await OfferNextAsync();
                }

                break;
            default:
                break;
        }
    }

    private async Task ConfirmAsync()
    {
        if (offered is not null)
        {
            await mail.ConfirmAsync(offered);
            offered = null;
        }
    }

    private async Task OfferNextAsync()
    {
        offered = await mail.NextAsync();
        stage = offered is null ? Stage.Listening : Stage.Offering;
        if (offered is not null)
        {
            connection.Send(mail.SendLineOf(offered));
        }
        else if (isCaller)
        {
            Prompt();
        }
        else
        {
            connection.Send("*** Done");
            connection.Close(BbsMail.Done);
        }
    }

    // BBSes know no UTF-8.
    private void SendText() => connection.Outbox.Add(
    [
        .. mail.TextOf(offered!)
            .Select(line => new OutboxItem(Lane.Reply, Encoding.Latin1.GetBytes(Romanizer.Spell(line, '\xFE')))),
        new OutboxItem(Lane.Reply, [EndOfText]),
    ]);
}
