using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using Microsoft.Data.Sqlite;

namespace DxNode.Engine.Mail.Letters;

/// <summary>Messages as rows. All of it runs on the storage worker, inside the caller's transaction.</summary>
internal static class MailRows
{
    private const string LostText = "(The text of this message was lost when the node's database was damaged.)";

    private const string Select = """
        SELECT number, recipient, sender, subject, written, origin, flags, at_bbs, bid, source, arrived, size, reads, killed,
            pledged_to, pledged_at
        FROM mail
        """;

    public static Letter? FindLetter(this Sql sql, int number) =>
        sql.DemandSound("mail", number).List(Read, Select + " WHERE number = ?1", number).FirstOrDefault();

    public static Post? FindPost(this Sql sql, int number) => sql.FindLetter(number) is { } letter
        ? new Post(letter, sql.DemandSound("mail_texts", number)
            .List(row => row.GetLines(0), "SELECT text FROM mail_texts WHERE number = ?1", number)
            .FirstOrDefault() ?? [LostText])
        : null;

    /// <summary>The latest messages that pass a test, oldest first.</summary>
    public static List<Letter> Letters(this Sql sql, Func<Letter, bool> test, int most = int.MaxValue)
    {
        using var rows = sql.Rows(Select + " ORDER BY number DESC");
        var letters = new List<Letter>();
        while (letters.Count < most && rows.Read())
        {
            if (Read(rows) is var letter && test(letter))
            {
                letters.Add(letter);
            }
        }

        letters.Reverse();
        return letters;
    }

    public static List<Letter> UnreadBy(this Sql sql, MailReader reader) =>
        sql.List(Read, Select + " WHERE unread_by = ?1 ORDER BY number", Callsign.WithoutSsid(reader.Call))
            .FindAll(reader.Receives);

    public static List<Letter> BulletinsNotAt(this Sql sql, string station) => sql.List(
        Read,
        Select + """
             WHERE flags & 17 = 0 AND killed IS NULL
                AND NOT EXISTS (SELECT 1 FROM mail_holders h WHERE h.number = mail.number AND station = ?1)
            ORDER BY number
            """,
        station);

    public static List<string> Holders(this Sql sql, int number) =>
        sql.List(row => row.GetString(0), "SELECT station FROM mail_holders WHERE number = ?1", number);

    /// <returns>Whether that changed anything.</returns>
    public static bool SetHolder(this Sql sql, int number, string station, bool holds = true) => 0 < (holds
        ? sql.Execute("INSERT OR IGNORE INTO mail_holders SELECT number, ?2 FROM mail WHERE number = ?1", number, station)
        : sql.Execute("DELETE FROM mail_holders WHERE number = ?1 AND station = ?2", number, station));

    public static (int Count, long Bytes) MailboxSize(this Sql sql) =>
        sql.List(row => (row.GetInt32(0), row.GetInt64(1)), "SELECT count(*), coalesce(sum(size), 0) FROM mail")[0];

    public static bool HasRoomFor(this Sql sql, IReadOnlyList<Post> posts, MailSettings settings) =>
        sql.MailboxSize() is var (count, bytes) && count + posts.Count <= MailSettings.MostMessages
        && bytes + posts.Sum(post => (long)SizeOf(post)) <= (long)settings.MailboxMiB << 20;

    public static int SizeOf(Post post) => (post.Lines as LineRun)?.Bytes ?? post.Lines.Sum(line => Columns.Width(line) + 1);

    /// <returns>The message with its number, which is the next one unless it brings its own.</returns>
    public static Letter Insert(this Sql sql, Post post)
    {
        var letter = post.Letter with { Size = SizeOf(post) };
        sql.Update(letter);
        letter = letter with { Number = (int)sql.Number("SELECT last_insert_rowid()") };
        sql.Execute("REPLACE INTO mail_texts VALUES (?1, ?2)", letter.Number, LineRun.Of(post.Lines).Join());
        foreach (var fingerprint in new[] { Fingerprint.Of(post), post.KnownAs }.OfType<string>())
        {
            sql.Execute(
                "REPLACE INTO mail_seen VALUES (?1, ?2, ?3, NULL)",
                fingerprint, ClusterTime.ToUnix(letter.Arrived), letter.Source);
        }

        if (letter.Source is not null)
        {
            sql.SetHolder(letter.Number, letter.Source);
        }

        return letter;
    }

    public static void Remove(this Sql sql, int number) => sql.Execute(
        """
        DELETE FROM mail WHERE number = ?1;
        DELETE FROM mail_texts WHERE number = ?1;
        DELETE FROM mail_holders WHERE number = ?1;
        DELETE FROM email_queue WHERE number = ?1
        """,
        number);

    /// <returns>Null if it is new; else the neighbour it came from, and the one that took it over, if any.</returns>
    public static Sighting? Seen(this Sql sql, string fingerprint) => sql.List(
        row => new Sighting(row.OptionalText(0), row.OptionalText(1)),
        "SELECT source, handed_to FROM mail_seen WHERE fingerprint = ?1",
        fingerprint).FirstOrDefault();

    /// <summary>Writes the header. One without a number gets the next.</summary>
    public static void Update(this Sql sql, Letter letter) => sql.Execute(
        "REPLACE INTO mail VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17)",
        letter.Number > 0 ? letter.Number : null,
        letter.To,
        letter.From,
        letter.Subject,
        ClusterTime.ToUnix(letter.Written),
        letter.Origin,
        (letter.IsPersonal ? 1 : 0) | (letter.WantsReceipt ? 2 : 0) | (letter.IsKept ? 4 : 0) | (letter.HasReturned ? 8 : 0)
            | (letter.IsUndated ? 16 : 0),
        letter.At,
        letter.Bid,
        letter.Source,
        ClusterTime.ToUnix(letter.Arrived),
        letter.Size,
        letter.Reads,
        letter.Killed is { } killed ? ClusterTime.ToUnix(killed) : null,
        letter.Pledge?.Node,
        letter.Pledge is var (_, since) ? ClusterTime.ToUnix(since) : null,
        letter.AwaitsReader ? Callsign.WithoutSsid(letter.To) : null);

    private static Letter Read(SqliteDataReader row)
    {
        DateTime Time(int column) => ClusterTime.FromUnix(row.GetInt64(column));

        var flags = row.GetInt32(6);
        return new Letter(row.GetString(1), row.GetString(2), row.GetString(3), Time(4), row.GetString(5))
        {
            Number = row.GetInt32(0),
            IsPersonal = (flags & 1) != 0,
            WantsReceipt = (flags & 2) != 0,
            IsKept = (flags & 4) != 0,
            HasReturned = (flags & 8) != 0,
            IsUndated = (flags & 16) != 0,
            At = row.OptionalText(7),
            Bid = row.OptionalText(8),
            Source = row.OptionalText(9),
            Arrived = Time(10),
            Size = row.GetInt32(11),
            Reads = row.GetInt32(12),
            Killed = row.IsDBNull(13) ? null : Time(13),
            Pledge = row.IsDBNull(14) ? null : (row.GetString(14), Time(15)),
        };
    }
}

internal sealed record Sighting(string? Source, string? HandedTo);
