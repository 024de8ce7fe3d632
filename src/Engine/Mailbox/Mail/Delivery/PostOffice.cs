using DxNode.Engine.Filters;
using DxNode.Engine.Logging;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Mail.Rules;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Delivery;

/// <summary>The one way into the mailbox. A task that ends without a refusal means that the mail is on the disk.</summary>
internal sealed class PostOffice(
    NodeSettings settings, EventLoop loop, Log log, Database database, MailTables tables, BarredLists barred)
{
    // Of the search for barred words.
    private const int StepsPerLetter = 50;

    private const int MostQueuedEmails = 1000;

    public List<IMailObserver> Observers { get; } = [];

    // The clock belongs to the loop, so it is read before a job goes to the storage thread.
    private (DateTime Time, bool IsInDoubt) Now => (loop.UtcNow, loop.Clock.IsInDoubt);

    /// <summary>Stores messages that start here, all or none. One that is known by its further fingerprint is left out.</summary>
    /// <exception cref="RefusalException">One is unwanted, or there is no room.</exception>
    public async Task<List<Letter>> PostAsync(IReadOnlyList<Post> posts)
    {
        var room = new MailRoom(settings, loop, log);
        room.CheckSize(posts);

        // A text that goes to several is read only once.
        var toCheck = posts.DistinctBy(post => post.Lines).Concat(posts.Where(post => Bars(post.Letter)));
        foreach (var post in toCheck)
        {
            if (await ObjectionAsync(post) is { } objection)
            {
                throw new RefusalException(objection);
            }
        }

        var now = Now;
        return Announce(await database.SaveAsync(sql =>
        {
            var fresh = posts.Where(post => post.KnownAs is null || sql.Seen(post.KnownAs) is null).ToList();
            room.Take(sql, fresh);
            return fresh.ConvertAll(post => Store(sql, InFreeMinute(sql, post), now));
        }));
    }

    /// <summary>
    /// Takes a message from a neighbour. An unwanted one or a repeat is dropped, and may be confirmed like any.
    /// </summary>
    /// <exception cref="RefusalException">There is no room, so the neighbour must keep it.</exception>
    public async Task ReceiveAsync(Post post)
    {
        var (letter, now) = (post.Letter, Now);
        var isStale = !letter.IsPersonal && letter.Written < loop.Clock.Horizon(now.Time - settings.Mail.Life);
        var objection = isStale ? "it is too old" : await ObjectionAsync(post);
        if (objection is not null)
        {
            log.Info($"A message from {letter.From} to {letter.To} by way of {letter.Source} is dropped ({objection})");
            return;
        }

        var room = new MailRoom(settings, loop, log);
        Announce(await database.SaveAsync<List<Letter>>(sql =>
        {
            var earlier = sql.Seen(post.KnownAs ?? Fingerprint.Of(post));
            if (earlier is not null && !IsReturn(earlier, letter.Source))
            {
                return [];
            }

            room.Take(sql, [post]);
            var arriving = earlier is not null ? Returned(post) : post.KnownAs is null ? post : InFreeMinute(sql, post);
            return [Store(sql, arriving, now)];
        }));
    }

    /// <summary>Counts a reading. The first one by the recipient sends the receipt, if one is wanted.</summary>
    public async Task NoteReadAsync(Letter letter)
    {
        var now = Now;
        List<Letter> Count(Sql sql)
        {
            if (sql.FindLetter(letter.Number) is not { } current)
            {
                return [];
            }

            sql.Update(current with { Reads = current.Reads + 1 });
            if (current is not { AwaitsReader: true, WantsReceipt: true })
            {
                return [];
            }

            var receipt = new Letter(letter.From, settings.Call, letter.ReplySubject(), now.Time, settings.Call)
            {
                IsPersonal = true,
            };
            var text = $"Receipt: {letter.To} read your message on {settings.Call}, {ClusterTime.DateAndTime(now.Time).Trim()}.";
            return [Store(sql, InFreeMinute(sql, new Post(receipt, [text])), now)];
        }

        if (letter.AwaitsReader)
        {
            Announce(await database.SaveAsync(Count));
        }
        else
        {
            database.Batch(sql => Count(sql));
        }
    }

    public void Refile(Letter letter, bool isNews) => Observers.ForEach(observer => observer.OnFiled(letter, isNews));

    public bool Bars(Letter letter) => tables.Unwanted.FirstMatch(letter) is not null;

    public async Task<Phrase?> ObjectionAsync(Post post) =>
        MailRows.SizeOf(post) > settings.Mail.MessageBytes
            ? (Phrase)$"Sorry, the message is over the limit of {settings.Mail.MessageBytes} bytes"
        : Bars(post.Letter) ? (Phrase)"Sorry, this node does not take such mail"
        : await BarredWordInAsync(post) is { } word ? (Phrase)$"Sorry, the word {word} is barred here"
        : null;

    // In turns, since a long message takes a tenth of a second.
    private async Task<string?> BarredWordInAsync(Post post)
    {
        string? word = null;
        await SearchTurns.WalkAsync(barred.Words.Entries.Count > 0 ? post.Lines.Prepend(post.Letter.Subject) : [], line =>
        {
            Work.Add(StepsPerLetter * (line.Length + 1));
            return (word = barred.BarredWordIn(line)) is null;
        });
        return word;
    }

    // What has been passed on is no longer here, so it must be taken again; but not from the neighbour that first brought it,
    // which only missed the confirmation.
    private static bool IsReturn(Sighting earlier, string? source) =>
        earlier.HandedTo is not null && (source != earlier.Source || source == earlier.HandedTo);

    // A minute later it is a new message to the nodes that it has been through, and may have to go through again.
    private static Post Returned(Post post) => post with
    {
        Letter = post.Letter with { HasReturned = true, Written = post.Letter.Written.AddMinutes(1) },
        KnownAs = post.KnownAs ?? Fingerprint.Of(post),
    };

    // DXSpider would confirm a second message with the same header, and drop it.
    private static Post InFreeMinute(Sql sql, Post post)
    {
        var letter = post.Letter;
        var latest = sql.Number(
            "SELECT max(written) FROM mail WHERE sender = ?1 AND recipient = ?2 AND substr(subject, 1, ?4) = substr(?3, 1, ?4)",
            letter.From, letter.To, letter.Subject, Fingerprint.SubjectLength / 2);
        var free = ClusterTime.StartOfMinute(ClusterTime.FromUnix(latest)).AddMinutes(1);
        return free > letter.Written && free < letter.Written.AddDays(1)
            ? post with { Letter = letter with { Written = free } }
            : post;
    }

    private Letter Store(Sql sql, Post post, (DateTime Time, bool IsInDoubt) now)
    {
        var letter = sql.Insert(post with { Letter = post.Letter with { Arrived = now.Time, IsUndated = now.IsInDoubt } });
        if (letter is { IsPersonal: true, HasReturned: false } && settings.Mail.Email is not null)
        {
            if (sql.Number("SELECT count(*) FROM email_queue") < MostQueuedEmails)
            {
                sql.Execute(
                    """
                    INSERT INTO email_queue SELECT ?1, address, 0 FROM email_addresses
                    WHERE call = coalesce((SELECT call FROM accounts WHERE call = ?2 AND password_hash IS NOT NULL), ?3)
                    """,
                    letter.Number, letter.To, Callsign.WithoutSsid(letter.To));
            }
            else
            {
                loop.Post(() => log.Recurring($"A copy by e-mail is left out: {MostQueuedEmails} are waiting already"));
            }
        }

        return letter;
    }

    private List<Letter> Announce(List<Letter> letters)
    {
        foreach (var letter in letters)
        {
            log.Info($"Message {letter.Number} from {letter.From} to {letter.To} is stored"
                + (letter.Source is null ? "" : $"; it came from {letter.Source}"));
            Refile(letter, isNews: true);
        }

        return letters;
    }
}
