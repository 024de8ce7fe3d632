using System.Runtime.ExceptionServices;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using Microsoft.Data.Sqlite;

namespace DxNode.Engine.Storage;

/// <summary>
/// The node's one SQLite file. Batched writes gather in an open transaction, which lives in memory until it is
/// committed: reads on the same connection see them at once, and the flash sees each page once a batch.
/// Call it on the loop; the SQL runs on a worker.
/// </summary>
public sealed class Database : IDisposable
{
    public const string FileName = "dxnode.db";

    /// <summary>The most writes that can be missing from what <see cref="SearchAsync"/> sees on a healthy disk.</summary>
    public const int LargestBatch = 1000;

    /// <summary>In place of a path: a database that is on no disk.</summary>
    internal const string InMemory = ":memory:";

    /// <summary>A file of this name beside the database makes the next start check all of it.</summary>
    internal const string SuspectEnding = ".suspect";

    // SQLITE_IOERR_SHMSIZE: a full disk has no room for the -shm file, which one connection alone can do without.
    private const int NoRoomToShare = 4874;

    // A disk that hangs must not take the node's memory with it.
    private const int MostQueuedWrites = 20_000;
    private static readonly TimeSpan BatchInterval = TimeSpan.FromSeconds(10);

    private readonly string path;
    private readonly EventLoop loop;
    private readonly Workers workers;
    private readonly Log log;
    private readonly Sql writer;
    private readonly bool isExclusive;
    private readonly Lazy<Sql> searcher;
    private readonly LoopTimer batchTimer;
    private int batchSize;
    private int queuedWrites;
    private int changesAtBegin;

    /// <exception cref="RefusalException">The file cannot be opened, or is from a newer version.</exception>
    public Database(string path, EventLoop loop, Workers workers, Log log)
    {
        (this.path, this.loop, this.workers, this.log) = (path, loop, workers, log);
        (writer, isExclusive) = Open(path);
        searcher = new Lazy<Sql>(() => OpenForSearches(path), LazyThreadSafetyMode.PublicationOnly);
        batchTimer = loop.CreateTimer(CommitBatch);
    }

    /// <summary>Raised with a message for the sysop when writes begin to fail, or damage comes to light.</summary>
    public event Action<string>? Alarmed;

    public event Action? DamageFound;

    /// <summary>A transaction has changed something.</summary>
    internal event Action? Changed;

    /// <summary>Why writes are failing, or null while they succeed.</summary>
    public string? Trouble { get; private set; }

    /// <summary>A message about damage that has come to light since the start, or null.</summary>
    public string? Damage { get; private set; }

    /// <summary>
    /// Asked on the loop, before each commit, for a write that is not worth a sync of its own. That is added to the transaction
    /// if something else has changed.
    /// </summary>
    internal Func<Action<Sql>?>? Rider { get; set; }

    /// <summary>Reads on the calling thread. Only for start-up, before the loop runs.</summary>
    public T Load<T>(Func<Sql, T> read)
    {
        try
        {
            return read(writer);
        }
        catch (SqliteException fault) when (MeansDamage(fault))
        {
            Suspect(Cause(fault));
            throw new RefusalException(Damage!);
        }
    }

    /// <summary>A short read that sees every write made so far.</summary>
    public Task<T> ReadAsync<T>(Func<Sql, T> read) =>
        Refusing("The database cannot be read", workers.Storage.RunAsync(() => read(writer)));

    /// <summary>A read that may take long. It holds up no write, and does not see the open batch.</summary>
    public Task<T> SearchAsync<T>(Func<Sql, T> search) => isExclusive
        ? ReadAsync(search)
        : Refusing("The database cannot be read", workers.Background.RunAsync(() => search(searcher.Value)));

    /// <summary>Writes and syncs, wholly or not at all. Use it for whatever a person is then told is saved.</summary>
    /// <exception cref="RefusalException">The disk is full or failing.</exception>
    public Task<T> SaveAsync<T>(Func<Sql, T> write)
    {
        var rider = Rider?.Invoke();
        return Refusing("Sorry, that is not saved", workers.Storage.RunAsync(() => Write(write, commit: true, rider)));
    }

    /// <summary>Writes with the next batch. A power cut or a full disk loses it.</summary>
    public void Batch(Action<Sql> write)
    {
        if (Volatile.Read(ref queuedWrites) >= MostQueuedWrites)
        {
            Report("the disk does not keep up");
            return;
        }

        PostUnawaited(write, commit: false);
        if (++batchSize >= LargestBatch)
        {
            CommitBatch();
        }
        else if (!batchTimer.IsRunning)
        {
            batchTimer.Start(BatchInterval);
        }
    }

    /// <summary>Commits the open batch and closes the file. The workers must have finished.</summary>
    public void Dispose()
    {
        batchTimer.Stop();
        if (searcher.IsValueCreated)
        {
            searcher.Value.Dispose();
        }

        try
        {
            Commit(Rider?.Invoke());
        }
        catch (SqliteException fault)
        {
            Report(Cause(fault));
        }

        writer.Dispose();
    }

    internal static bool MeansDamage(SqliteException fault) =>
        fault.SqliteErrorCode is SQLitePCL.raw.SQLITE_CORRUPT or SQLitePCL.raw.SQLITE_NOTADB
        || fault.SqliteExtendedErrorCode == SQLitePCL.raw.SQLITE_IOERR_READ;

    internal static string Cause(SqliteException fault) => SQLitePCL.raw.sqlite3_errstr(fault.SqliteErrorCode).utf8_to_string();

    /// <summary>Notes damage for the next start, since a database cannot be salvaged while it is in use.</summary>
    internal void Suspect(string damage)
    {
        if (Damage is not null)
        {
            return;
        }

        Damage = $"The database is damaged ({damage}). The node salvages it when it next starts.";
        try
        {
            File.Create(path + SuspectEnding).Dispose();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            Damage += $" First create the empty file {path}{SuspectEnding}.";
        }

        log.Error(Damage);
        Alarmed?.Invoke(Damage);
        DamageFound?.Invoke();
    }

    private static (Sql Sql, bool IsExclusive) Open(string path, bool isExclusive = false)
    {
        Sql? sql = null;
        try
        {
            sql = new Sql(path, SqliteOpenMode.ReadWriteCreate);
            sql.Execute(isExclusive ? "PRAGMA locking_mode = EXCLUSIVE" : "PRAGMA locking_mode = NORMAL");
            Migrations.RefuseIfNewer(sql.Number("PRAGMA user_version"), path);

            // FULL syncs the log at each commit; NORMAL would leave confirmed data to the kernel's mercy.
            sql.Execute(
                "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA temp_store = MEMORY; PRAGMA cache_size = -1024");
            sql.Execute("PRAGMA journal_size_limit = 8388608");
            Migrations.Apply(sql);
            return (sql, isExclusive);
        }
        catch (SqliteException fault) when (fault.SqliteExtendedErrorCode == NoRoomToShare && !isExclusive)
        {
            sql?.Dispose();
            return Open(path, isExclusive: true);
        }
        catch (Exception fault) when (fault is SqliteException or RefusalException)
        {
            sql?.Dispose();
            throw fault as RefusalException ?? new RefusalException($"{path} cannot be opened: {Cause((SqliteException)fault)}");
        }
    }

    private static Sql OpenForSearches(string path)
    {
        // A scan reads each page once, so a cache would only hold memory.
        var sql = new Sql(path, SqliteOpenMode.ReadOnly);
        sql.Execute("PRAGMA cache_size = -128");
        return sql;
    }

    private async Task<T> Refusing<T>(string refusal, Task<T> work)
    {
        try
        {
            return await work;
        }
        catch (SqliteException fault)
        {
            Examine(fault);
            throw new RefusalException($"{(Phrase)refusal}: {Cause(fault)}");
        }
    }

    private void Examine(SqliteException fault)
    {
        if (MeansDamage(fault))
        {
            Suspect(Cause(fault));
        }
    }

    private void CommitBatch()
    {
        batchTimer.Stop();
        batchSize = 0;
        PostUnawaited(null, commit: true);
    }

    private void PostUnawaited(Action<Sql>? write, bool commit)
    {
        var rider = commit ? Rider?.Invoke() : null;
        Interlocked.Increment(ref queuedWrites);
        workers.Storage.Post(() =>
        {
            Interlocked.Decrement(ref queuedWrites);
            try
            {
                Write(
                    sql =>
                    {
                        write?.Invoke(sql);
                        return 0;
                    },
                    commit,
                    rider);
            }
            catch (SqliteException)
            {
                // Write has told the sysop, and nobody else is waiting.
            }
            catch (Exception fault)
            {
                // On this thread it would end the process.
                loop.Post(() => log.Error($"A batched write failed inside the node: {fault}"));
            }
        });
    }

    private T Write<T>(Func<Sql, T> write, bool commit, Action<Sql>? rider)
    {
        try
        {
            if (!writer.InTransaction)
            {
                writer.Execute("BEGIN");
                changesAtBegin = writer.TotalChanges;
            }

            var (result, refusal) = WhollyOrNotAtAll(write);
            if (commit)
            {
                Commit(rider);
            }

            refusal?.Throw();
            return result!;
        }
        catch (SqliteException fault)
        {
            // SQLite rolls back by itself after some errors and not after others.
            if (writer.InTransaction)
            {
                writer.Execute("ROLLBACK");
            }

            loop.Post(() => Report(Cause(fault)));
            loop.Post(() => Examine(fault));
            throw;
        }
    }

    // A write that refuses halfway must not cost the open batch what others have put there.
    private (T? Result, ExceptionDispatchInfo? Refusal) WhollyOrNotAtAll<T>(Func<Sql, T> write)
    {
        var changesBefore = writer.TotalChanges;
        writer.Execute("SAVEPOINT one_write");
        try
        {
            var result = write(writer);
            writer.Execute("RELEASE one_write");
            return (result, null);
        }
        catch (Exception fault) when (fault is not SqliteException)
        {
            changesAtBegin += writer.TotalChanges - changesBefore;
            writer.Execute("ROLLBACK TO one_write");
            writer.Execute("RELEASE one_write");
            return (default, ExceptionDispatchInfo.Capture(fault));
        }
    }

    private void Commit(Action<Sql>? rider)
    {
        if (!writer.InTransaction)
        {
            return;
        }

        // An empty transaction commits even on a full disk, which says nothing about the disk.
        var wrote = writer.TotalChanges != changesAtBegin;
        if (wrote)
        {
            rider?.Invoke(writer);
        }

        writer.Execute("COMMIT");
        if (wrote)
        {
            loop.Post(() =>
            {
                Report(null);
                Changed?.Invoke();
            });
        }
    }

    private void Report(string? trouble)
    {
        if (trouble is not null && Trouble is null)
        {
            var alarm = $"The database cannot be written: {trouble}. "
                + "Spots still flow, but nothing is saved until this is mended.";
            log.Error(alarm);
            Alarmed?.Invoke(alarm);
        }
        else if (trouble is null && Trouble is not null)
        {
            log.Info("The database can be written again");
        }

        Trouble = trouble;
    }
}
