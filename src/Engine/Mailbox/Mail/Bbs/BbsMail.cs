using DxNode.Engine.Mail.Delivery;
using DxNode.Engine.Mail.Forwarding;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Mail.Rules;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Bbs;

/// <summary>The mailbox as one BBS sees it during one connection.</summary>
internal sealed class BbsMail(
    string bbs, string ownCall, EventLoop loop, Database database,
    MailTables tables, PostOffice office, Recipients recipients, Handover handover)
{
    /// <summary>The reason for closing a connection that went well.</summary>
    public const string Done = "all is forwarded";

    private Queue<int>? due;

    public async Task<bool> WantsAsync(SendLine header) => header.Bid is not { } bid || await database.ReadAsync(sql =>
        sql.Seen(Fingerprint.OfBid(bid)) is null && sql.Seen(bid) is null);

    public Task ReceiveAsync(SendLine header, string subject, MailText text)
    {
        var to = recipients.Redirect(header is { IsBulletin: false, Addresses: ["SYSOP"] } ? ownCall : header.Addresses[0]);
        var letter = new Letter(to, header.From ?? bbs, subject, loop.UtcNow, text.FirstBbs ?? bbs)
        {
            IsPersonal = !header.IsBulletin || Recipients.IsPerson(to),
            At = header.At,
            Bid = header.Bid,
            Source = bbs,
        };
        var post = new Post(letter, text.Lines);
        return office.ReceiveAsync(
            post with { KnownAs = header.Bid is { } bid ? Fingerprint.OfBid(bid) : Fingerprint.Timeless(post) });
    }

    public async Task<bool> HasDueAsync() => !loop.Clock.IsInDoubt && (await DueAsync()).Count > 0;

    public async Task<Post?> NextAsync()
    {
        due ??= new Queue<int>(await DueAsync());
        while (!loop.Clock.IsInDoubt && due.TryDequeue(out var number))
        {
            if (await handover.FetchAsync(number, bbs) is { } post)
            {
                return post;
            }
        }

        return null;
    }

    public Task ConfirmAsync(Post post) => handover.CompleteAsync(post, bbs);

    /// <summary>Our own BID is the fingerprint, so two nodes that feed the BBSes give one bulletin the same.</summary>
    public string SendLineOf(Post post) =>
        $"SB {Columns.Cut(post.Letter.To, 6)} @ {post.Letter.At ?? Callsign.WithoutSsid(bbs)}"
        + $" < {Callsign.Home(post.Letter.From)} ${post.Letter.Bid ?? Fingerprint.Of(post)}";

    public IEnumerable<string> TextOf(Post post) =>
    [
        MailText.Guard(post.Letter.Subject.Length > 0 ? Columns.Cut(post.Letter.Subject, 79) : "(no subject)"),
        $"R:{post.Letter.Arrived:yyMMdd'/'HHmm}Z @:{Callsign.WithoutSsid(ownCall)} #:{post.Letter.Number}",
        .. post.Lines is [var first, ..] && MailText.IsRoutingLine(first) ? Array.Empty<string>() : [""],
        .. post.Lines.Select(MailText.Guard),
    ];

    // A BBS's bulletin that came by a node link has lost its BID, and would go round the BBSes again under a new one.
    private Task<List<int>> DueAsync()
    {
        var forward = tables.Forward;
        return database.ReadAsync<List<int>>(sql =>
        [
            .. sql.BulletinsNotAt(bbs).Where(letter => forward.Sends(letter, bbs, onlyIfNamed: true))
                .Where(letter =>
                    letter.Bid is not null || !sql.FindPost(letter.Number)!.Lines.Take(1).Any(MailText.IsRoutingLine))
                .Select(letter => letter.Number),
        ]);
    }
}
