using DxNode.Engine.Disk;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Shares;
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

    // A disk that hangs must not take the node's memory with it.
    private const int MostQueuedWrites = 20_000;
    private static readonly TimeSpan BatchInterval = TimeSpan.FromSeconds(10);

    // A sound card may pause for a few seconds, and a large statement may take a Pi longer than that.
    private static readonly TimeSpan LongestCommit = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LongestStatement = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan LongestStandbyRead = TimeSpan.FromSeconds(4);

    private readonly OpenDatabase file;
    private readonly EventLoop loop;
    private readonly IWorker background;
    private readonly WatchedWorker storage;
    private readonly WatchedWorker standby;
    private readonly Log log;
    private readonly Transactions transactions;
    private readonly Lazy<Sql> searcher;
    private readonly Lazy<Sql> standbyReader;
    private readonly LoopTimer batchTimer;
    private TimeSpan stirsAt;
    private int batchSize;
    private int queuedWrites;

    /// <exception cref="RefusalException">The file cannot be opened, or is from a newer version.</exception>
    public Database(string path, EventLoop loop, Workers workers, Log log)
        : this(OpenDatabase.ForWriting(path), loop, workers, log)
    {
    }

    internal Database(OpenDatabase file, EventLoop loop, Workers workers, Log log)
    {
        (this.file, this.loop, background, this.log) = (file, loop, workers.Background, log);
        file.Main.OnUnreadableRow = OnUnreadableRow;
        transactions = Load(_ => new Transactions(file, () => loop.Post(OnCommitted)));
        storage = new WatchedWorker(loop, workers.Storage, () => transactions.IsCommitting ? LongestCommit : LongestStatement);
        standby = new WatchedWorker(loop, workers.Standby ?? background, () => LongestStandbyRead);
        storage.HangChanged += () =>
            Report(storage.Hangs ? DiskHangException.Cause : Trouble is DiskHangException.Cause ? null : Trouble);
        (searcher, standbyReader) = (LazyReader(), LazyReader());
        batchTimer = loop.CreateTimer(CommitBatch);
        Report(file.Unwritable);
    }

    /// <summary>Raised with a message for the sysop when writes begin to fail, or damage comes to light.</summary>
    public event Action<string>? Alarmed;

    public event Action? DamageFound;

    /// <summary>A transaction has changed something.</summary>
    internal event Action? Changed;

    /// <summary>Something has been written, so the node is awake. A long batch raises it every ten seconds.</summary>
    internal event Action? Stirred;

    /// <summary>Why writes are failing, or null while they succeed.</summary>
    public string? Trouble { get; private set; }

    /// <summary>A message about damage that has come to light since the start, or null.</summary>
    public string? Damage { get; private set; }

    /// <summary>
    /// Asked on the loop, before each commit, for a write that is not worth a sync of its own. That is added to the transaction
    /// if something else has changed.
    /// </summary>
    internal Func<Action<Sql>?>? Rider { get; set; }

    /// <summary>Whether it was opened on a disk that takes no write.</summary>
    internal bool IsUnwritable => file.Unwritable is not null;

    /// <summary>Saves of what is in force whether or not the disk takes it.</summary>
    internal OwedSaves Owed => field ??= new OwedSaves(this, loop);

    /// <summary>How long what the node has only relayed may wait for the disk.</summary>
    internal Func<TimeSpan> RelayedWait { get; init; } = () => BatchInterval;

    /// <summary>While the power may go at any moment, nothing waits longer than what began here.</summary>
    internal bool IsPowerFailing
    {
        get;
        set
        {
            if ((field = value) && batchTimer.IsRunning)
            {
                CommitBatch();
            }
        }
    }

    /// <summary>Reads on the calling thread. Only for start-up, before the loop runs.</summary>
    public T Load<T>(Func<Sql, T> read)
    {
        try
        {
            return read(file.Main);
        }
        catch (SqliteException fault) when (MeansDamage(fault))
        {
            Suspect(Cause(fault));
            throw new RefusalException(Damage!);
        }
    }

    /// <summary>A short read that sees every write made so far; while the disk holds one up, all that is committed.</summary>
    public Task<T> ReadAsync<T>(Func<Sql, T> read) => Refusing("The database cannot be read", storage.RunAsync(
        () => read(file.Main), file.IsShared ? () => standby.RunAsync(() => read(standbyReader.Value)) : null));

    /// <summary>A read that may take long. It holds up no write, and does not see the open batch.</summary>
    public Task<T> SearchAsync<T>(Func<Sql, T> search) => file.IsShared
        ? Refusing("The database cannot be read", background.RunAsync(() => search(searcher.Value)))
        : ReadAsync(search);

    /// <summary>Writes and syncs, wholly or not at all. Use it for whatever a person is then told is saved.</summary>
    /// <exception cref="RefusalException">The disk is full or failing.</exception>
    public Task<T> SaveAsync<T>(Func<Sql, T> write)
    {
        Spender.Current?.Demand(Share.Flash);
        var rider = Rider?.Invoke();
        var saving = storage.RunAsync(() => Write(write, commit: true, rider));
        return Refusing("Sorry, that is not saved", saving, "Sorry, that may not be saved");
    }

    /// <summary>Writes with the next batch, within ten seconds. A power cut or a full disk loses it.</summary>
    public void Batch(Action<Sql> write) => Batch(write, isRelayed: false);

    /// <param name="isRelayed">It did not begin on this node, so it may wait for more to share its pages.</param>
    internal void Batch(Action<Sql> write, bool isRelayed)
    {
        if (IsUnwritable || Volatile.Read(ref queuedWrites) >= MostQueuedWrites)
        {
            Report(Trouble ?? "the disk does not keep up");
            return;
        }

        PostUnawaited(write, commit: false);
        var deadline = loop.Now + (isRelayed && !IsPowerFailing ? RelayedWait() : BatchInterval);
        if (++batchSize >= LargestBatch)
        {
            CommitBatch();
        }
        else if (!batchTimer.IsRunning || deadline < batchTimer.Deadline)
        {
            batchTimer.StartAt(deadline);
        }

        if (isRelayed && loop.Now >= stirsAt)
        {
            stirsAt = loop.Now + BatchInterval;
            Stirred?.Invoke();
        }
    }

    /// <summary>Commits the open batch and closes the file. The workers must have finished.</summary>
    public void Dispose()
    {
        batchTimer.Stop();
        storage.Stop();
        standby.Stop();
        foreach (var reader in new[] { searcher, standbyReader }.Where(reader => reader.IsValueCreated))
        {
            reader.Value.Dispose();
        }

        try
        {
            _ = Owed.IsOwing ? transactions.Write(Owed.All, commit: true, null) : null;
            transactions.Close(Rider?.Invoke());
        }
        catch (Exception fault) when (fault is SqliteException or DamagedRowException)
        {
            Report(Explain(fault));
        }

        file.Main.Dispose();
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
            File.Create(file.Path + SuspectEnding).Dispose();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            Damage += $" First create the empty file {file.Path}{SuspectEnding}.";
        }

        log.Error(Damage);
        Alarmed?.Invoke(Damage);
        DamageFound?.Invoke();
    }

    // A scan reads each page once, so a cache would only hold memory.
    private Lazy<Sql> LazyReader() => new(
        () =>
        {
            var sql = Sql.OpenToRead(file.Path, cacheKiB: 128);
            sql.OnUnreadableRow = OnUnreadableRow;
            return sql;
        },
        LazyThreadSafetyMode.PublicationOnly);

    private void OnUnreadableRow(string warning) => loop.Post(() => log.Recurring(UserText.Excerpt(warning, 200)));

    /// <param name="doubt">Is said in place of the refusal if the work may yet turn out to be done.</param>
    private async Task<T> Refusing<T>(string refusal, Task<T> work, string? doubt = null)
    {
        try
        {
            return await work;
        }
        catch (Exception fault) when (fault is SqliteException or DamagedRowException or DiskHangException)
        {
            Examine(fault);
            var words = fault is UnsureCommitException or DiskHangException { HadBegun: true } ? doubt ?? refusal : refusal;
            throw new RefusalException($"{(Phrase)words}: {Explain(fault)}");
        }
    }

    private string Explain(Exception fault) => fault is not SqliteException refusal ? fault.Message
        : refusal.SqliteErrorCode == SQLitePCL.raw.SQLITE_READONLY ? file.Unwritable ?? Cause(refusal)
        : Cause(refusal);

    private void Examine(Exception fault)
    {
        if (fault is DamagedRowException || (fault is SqliteException refusal && MeansDamage(refusal)))
        {
            Suspect(Explain(fault));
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
        storage.Post(Work, mayHang: commit);

        void Work()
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
            catch (Exception fault) when (fault is SqliteException or DamagedRowException)
            {
                // Write has told the sysop, and nobody else is waiting.
            }
            catch (Exception fault)
            {
                // On this thread it would end the process.
                loop.Post(() => log.Error($"A batched write failed inside the node: {fault}"));
            }
        }
    }

    private T Write<T>(Func<Sql, T> write, bool commit, Action<Sql>? rider)
    {
        try
        {
            return transactions.Write(write, commit, rider);
        }
        catch (Exception fault) when (fault is SqliteException or DamagedRowException)
        {
            loop.Post(() => Report(fault is SqliteException ? Explain(fault) : Trouble));
            loop.Post(() => Examine(fault));
            throw;
        }
    }

    private void OnCommitted()
    {
        Report(null);
        Changed?.Invoke();
        Stirred?.Invoke();
    }

    private void Report(string? trouble)
    {
        if (trouble is not null && Trouble is null)
        {
            var alarm = $"The database cannot be written: {trouble}. Spots still flow, but nothing is saved until this is mended"
                + (file.Unwritable is null ? "." : " and the node is started again.");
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
