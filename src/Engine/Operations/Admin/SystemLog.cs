using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Admin;

/// <summary>Keeps the end of the log in the database, for a sysop who is far from the system's journal.</summary>
internal sealed class SystemLog : IDisposable
{
    private const int LinesKept = 20_000;
    private const int TrimEvery = 250;
    private const int LongestLine = 400;
    private const int MostShown = 500;

    // What a start says waits for the first visitor or later line, so that a node nobody uses writes nothing.
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(10);

    private readonly Database database;
    private readonly EventLoop loop;
    private readonly Log log;
    private readonly List<(long Time, string Text)> waiting = [];
    private TimeSpan quietUntil;
    private int stored;

    public SystemLog(Database database, EventLoop loop, Log log)
    {
        (this.database, this.loop, this.log, quietUntil) = (database, loop, log, loop.Now + Settling);
        log.Written += Add;
    }

    public Command Declare() => new("show/log [<call, address or word>] [<lines>]", "Shows the end of the node's log.", ShowAsync)
    {
        Privilege = 8,
        Help = $"20 lines unless you say. It holds the last {LinesKept}, without set/debug's.",
    };

    public void Store()
    {
        quietUntil = TimeSpan.Zero;
        foreach (var (time, text) in waiting.ToList())
        {
            var trims = stored++ % TrimEvery == 0;
            database.Batch(sql =>
            {
                sql.Execute("INSERT INTO system_log (time, text) VALUES (?1, ?2)", time, text);
                _ = trims ? sql.Execute("DELETE FROM system_log WHERE id <= last_insert_rowid() - ?1", LinesKept) : 0;
            });
        }

        waiting.Clear();
    }

    public void Dispose()
    {
        log.Written -= Add;
        waiting.Clear();
    }

    // G4AB is not G4ABC, nor 192.0.2.1 192.0.2.10; but G4ABC-2 is G4ABC.
    private static bool Mentions(string text, string word)
    {
        for (var at = 0; (at = text.IndexOf(word, at, StringComparison.OrdinalIgnoreCase)) >= 0; at++)
        {
            if (!char.IsAsciiLetterOrDigit(text.ElementAtOrDefault(at - 1))
                && !char.IsAsciiLetterOrDigit(text.ElementAtOrDefault(at + word.Length)))
            {
                return true;
            }
        }

        return false;
    }

    // Posted, since the database logs too, and since the last lines come when its thread has gone.
    private void Add(Severity severity, string message)
    {
        var mark = severity == Severity.Info ? "" : $"{severity.ToString().ToLowerInvariant()}: ";
        waiting.Add((ClusterTime.ToUnix(loop.UtcNow), mark + UserText.Excerpt(message, LongestLine)));
        if (loop.Now >= quietUntil)
        {
            loop.Post(Store);
        }
    }

    private async Task ShowAsync(Request request)
    {
        var (count, word) = (20, "");
        foreach (var typed in request.Words)
        {
            (count, word) = UserText.TryNumber(typed, out var number) ? (Math.Clamp(number, 1, MostShown), word) : (count, typed);
        }

        Store();
        var lines = await database.ReadAsync(sql =>
        {
            var found = new Stack<string>();
            using var rows = sql.Rows(
                "SELECT time, text FROM system_log WHERE instr(upper(text), upper(?1)) ORDER BY id DESC", word);
            while (found.Count < count && rows.Read())
            {
                if (word.Length == 0 || Mentions(rows.GetString(1), word))
                {
                    found.Push($"{ClusterTime.DateAndTime(ClusterTime.FromUnix(rows.GetInt64(0)))} {rows.GetString(1)}");
                }
            }

            return found;
        });
        request.Reply(lines.DefaultIfEmpty("There is none on record"));
    }
}
