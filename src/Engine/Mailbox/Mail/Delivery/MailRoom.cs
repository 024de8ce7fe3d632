using DxNode.Engine.Logging;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Shares;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Delivery;

/// <summary>
/// Decides whether the mailbox takes more from one writer. It is made on the loop and used inside the transaction. A short
/// message counts as its part of the mailbox's number of messages, and a killed one as nothing, since it makes way.
/// </summary>
internal sealed class MailRoom(NodeSettings settings, EventLoop loop, Log log)
{
    private readonly long whole = Share.Mail.SizeUnder(settings).All;
    private readonly Owner? writer = Spender.Current?.Owner;
    private readonly Allowance? allowance = Spender.AllowanceOf(Share.Mail);

    private long LeastSize => whole / MailSettings.MostMessages;

    /// <summary>Refuses at once, before the text is looked at, what could never fit.</summary>
    /// <param name="posts">From a user they have one text.</param>
    public void CheckSize(IReadOnlyList<Post> posts)
    {
        if (allowance is not null && posts.Count > 1 && (long)posts.Count * MailRows.SizeOf(posts[0]) > allowance.OfCall)
        {
            throw allowance.TooLarge();
        }
    }

    /// <exception cref="RefusalException">There is no room.</exception>
    public void Take(Sql sql, List<Post> posts)
    {
        var limits =
            writer?.Trust > Trust.Stranger ? settings.Mail with { MailboxMiB = (int)(whole >> 20) } : settings.Mail;
        if (!sql.HasRoomFor(posts, limits))
        {
            sql.Letters(letter => letter is { Killed: not null, IsKept: false }).ForEach(letter => sql.Remove(letter.Number));
            _ = sql.HasRoomFor(posts, limits) ? 0 : throw Full();
        }

        var growth = posts.Sum(post => Math.Max(LeastSize, MailRows.SizeOf(post)));
        if (allowance is not null)
        {
            allowance.Take(growth, SizeOfLive(sql, writer!.Value.Call), SizeOfLive(sql, null));
        }
        else if (posts.Exists(post => post.Letter.Source is not null) && SizeOfLive(sql, null) + growth > whole * 9 / 10)
        {
            // The rest is the sysop's.
            throw Full();
        }
    }

    private long SizeOfLive(Sql sql, string? sender) => sql.Number(
        """
        SELECT sum(max(size, ?1)) FROM mail
        WHERE killed IS NULL AND (?2 IS NULL OR (source IS NULL AND sender >= ?2 AND sender < ?2 || '.'))
        """,
        LeastSize, sender);

    private RefusalException Full()
    {
        var (messages, size) = (MailSettings.MostMessages, settings.Mail.MailboxMiB);
        loop.Post(() => log.Recurring("Mail is refused: the mailbox is full. Kill some, or raise mailbox_mib in [mail]"));
        return new RefusalException($"Sorry, the mailbox is full: it holds at most {messages} messages and {size} MiB");
    }
}
