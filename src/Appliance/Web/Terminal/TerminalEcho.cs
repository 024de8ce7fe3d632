using System.Buffers;
using DxNode.Appliance.Web.Http;
using DxNode.Engine.Connections;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Appliance.Web.Terminal;

/// <summary>What the page must know of a session in order to mask its box, remember a call and guard a draft.</summary>
/// <param name="Call">Null until the node has accepted one.</param>
internal readonly record struct TerminalState(bool IsSecret, string? Call, bool HasDraft)
{
    public static TerminalState Of(Connection connection, TerminalEcho? echo)
    {
        var session = connection.Dialogue as UserSession;
        var isSecret = connection.Dialogue?.AwaitsSecret == true || echo?.MayAskForSecret == true;
        return new(isSecret, session?.Call, session?.Mode is TextEntry);
    }
}

/// <summary>
/// Tells the page how much of each typed line it may show. Only the node knows that, and only when the line's turn comes: a
/// password may be typed ahead of its prompt, or stand among a command's arguments.
/// </summary>
internal sealed class TerminalEcho
{
    // A receipt waits in the outbox, to keep its place among the replies. No text for a user starts with this.
    private const byte Mark = 0xFF;

    private int lines;

    /// <summary>The line in hand has to do with a secret, so the next may be one though no prompt has said so yet.</summary>
    public bool MayAskForSecret { get; private set; }

    public static bool IsReceipt(OutboxItem item, out ReadOnlyMemory<byte> message)
    {
        message = item.Text is [Mark, ..] ? item.Text.AsMemory(1) : default;
        return !message.IsEmpty;
    }

    public void Begin(Connection connection, byte[]? line)
    {
        var (text, session) = (UserText.Decode(line), connection.Dialogue as UserSession);
        var secretStart = connection.Dialogue!.AwaitsSecret ? 0 : session?.StartOfSecret(text);
        MayAskForSecret = secretStart is not null;

        var receipt = new ArrayBufferWriter<byte>();
        receipt.Write([Mark]);
        Json.WriteObject(receipt, json =>
        {
            json.WriteNumber("line", ++lines);
            json.WriteOptional("hide_from", secretStart);
            json.WriteBoolean("command", session?.IsCommand(text) == true);
        });
        connection.Outbox.Add(new OutboxItem(Lane.Reply, receipt.WrittenSpan.ToArray(), EndsLine: false));
    }

    public void End() => MayAskForSecret = false;
}
