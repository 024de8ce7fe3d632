using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Chat;

/// <summary>Past announcements, chat and talk.</summary>
internal sealed class MessageHistory(Database database, NodeSettings settings, EventLoop loop)
{
    // Few enough that a search of them all is a short read.
    private const int MostKept = 20_000;

    public void Add(Message message)
    {
        var now = loop.UtcNow;
        var oldestKept = loop.Clock.Horizon(now.AddDays(-settings.HistoryDays));
        void Write(Sql sql)
        {
            sql.Execute(
                "INSERT INTO messages VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?6)",
                [ClusterTime.ToUnix(now), Name(message.Kind), message.From.Call, message.To, message.Origin.Call, message.Text]);
            sql.Execute(
                """
                DELETE FROM messages
                WHERE id < (SELECT min(id) FROM messages) + 100 AND (time < ?1 OR id <= (SELECT max(id) FROM messages) - ?2)
                """,
                [ClusterTime.ToUnix(oldestKept), MostKept]);
        }

        database.Batch(Write, isRelayed: message.Origin.Call != settings.Call);
    }

    /// <summary>Corrects those that the clock dated during a leap.</summary>
    public void DateAnew(TimeSpan leap)
    {
        var (seconds, latest) = ((long)leap.TotalSeconds, ClusterTime.ToUnix(loop.Clock.LatestPossible));
        database.Batch(sql => sql.Execute("UPDATE messages SET time = time - ?1 WHERE time > ?2", seconds, latest));
    }

    /// <summary>The latest lines of one kind, oldest first. Weather notes count as announcements.</summary>
    /// <param name="party">A sender or recipient that each line must have, or null.</param>
    public async Task<IEnumerable<string>> LatestAsync(MessageKind kind, string? party, int count, bool withSysops)
    {
        const string Query = """
            SELECT time, sender, iif(kind = 'wx', 'WX', recipient), text FROM messages
            WHERE iif(kind = 'wx', 'announce', kind) = ?1 AND (?2 IS NULL OR ?2 IN (sender, recipient))
                AND (?3 OR recipient <> 'SYSOP')
            ORDER BY id DESC LIMIT ?4
            """;
        return Enumerable.Reverse(await database.ReadAsync(sql => sql.List(
            row => $"{ClusterTime.FromUnix(row.GetInt64(0)):ddMMMyyyy@HH:mm:ss} "
                + $"{row.GetString(1)} -> {row.GetString(2)} {row.GetString(3)}",
            Query,
            [Name(kind), party, withSysops, count])));
    }

    private static string Name(MessageKind kind) => kind.ToString().ToLowerInvariant();
}
