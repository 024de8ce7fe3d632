using System.Runtime.ExceptionServices;
using DxNode.Engine.Text;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace DxNode.Engine.Storage;

/// <summary>A commit has failed after it was written, and cannot be taken out of the log again.</summary>
internal sealed class UnsureCommitException(SqliteException fault)
    : SqliteException(fault.Message, fault.SqliteErrorCode, fault.SqliteExtendedErrorCode);

/// <summary>The writer's open transaction and its commits. All of it runs on the storage worker.</summary>
internal sealed class Transactions
{
    // Rows that a batch has changed go into the journal with the next save, or when they would fill some pages.
    private const int MostUnrecordedRows = 1000;

    private readonly string path;
    private readonly Sql sql;
    private readonly Action committed;
    private readonly SaveJournal? journal;
    private SaveCount saves;
    private int changesAtBegin;
    private volatile bool isCommitting;

    /// <param name="committed">Is told of each commit that has changed something.</param>
    public Transactions(OpenDatabase database, Action committed)
    {
        (path, sql, this.committed) = (database.Path, database.Main, committed);
        if (database is { Unwritable: null, Path: not Database.InMemory })
        {
            (journal, saves) = (new SaveJournal(path, sql), SaveCount.Read(sql) ?? SaveCount.New());
            sql.ChangedRows = [];
            journal.CatchUp(saves);
        }
    }

    /// <summary>Safe to read on any thread.</summary>
    public bool IsCommitting => isCommitting;

    /// <param name="rider">Is added before the commit if something has changed.</param>
    /// <exception cref="SqliteException">The whole transaction is lost.</exception>
    public T Write<T>(Func<Sql, T> write, bool commit, Action<Sql>? rider)
    {
        try
        {
            if (!sql.InTransaction)
            {
                sql.Execute("BEGIN");
                changesAtBegin = sql.TotalChanges;
            }

            var checkedBefore = sql.CheckedChanges;
            var (result, refusal) = WhollyOrNotAtAll(write);
            if (commit)
            {
                Commit(rider, isSave: refusal is null && sql.CheckedChanges != checkedBefore);
            }

            refusal?.Throw();
            return result!;
        }
        catch (SqliteException)
        {
            // SQLite rolls back by itself after some errors and not after others.
            if (sql.InTransaction)
            {
                sql.Execute("ROLLBACK");
            }

            throw;
        }
    }

    public void Close(Action<Sql>? rider)
    {
        if (sql.InTransaction)
        {
            Commit(rider, isSave: false);
        }

        journal?.Record(saves);
    }

    // A write that refuses halfway, or meets a damaged row, must not cost the open batch what others have put there.
    private (T? Result, ExceptionDispatchInfo? Refusal) WhollyOrNotAtAll<T>(Func<Sql, T> write)
    {
        var changesBefore = sql.TotalChanges;
        sql.Execute("SAVEPOINT one_write");
        try
        {
            var result = write(sql);
            sql.Execute("RELEASE one_write");
            return (result, null);
        }
        catch (Exception fault) when (fault is not SqliteException || fault.Message.Contains(RowChecks.Mismatch))
        {
            changesAtBegin += sql.TotalChanges - changesBefore;
            sql.Execute("ROLLBACK TO one_write");
            sql.Execute("RELEASE one_write");
            return (default, ExceptionDispatchInfo.Capture(fault is SqliteException ? new DamagedRowException() : fault));
        }
    }

    private void Commit(Action<Sql>? rider, bool isSave)
    {
        // An empty transaction commits even on a full disk, which says nothing about the disk.
        var (wrote, after) = (sql.TotalChanges != changesAtBegin, saves with { Count = saves.Count + (isSave ? 1 : 0) });
        if (wrote)
        {
            rider?.Invoke(sql);
        }

        if (isSave)
        {
            after.Write(sql);
        }

        isCommitting = true;
        try
        {
            sql.Execute("COMMIT");
            saves = after;
            if (isSave || sql.ChangedRows?.Count >= MostUnrecordedRows)
            {
                journal?.Record(saves);
            }
        }
        catch (SqliteException fault) when (fault.SqliteExtendedErrorCode == raw.SQLITE_IOERR_FSYNC)
        {
            throw TryCutLog() ? fault : new UnsureCommitException(fault);
        }
        finally
        {
            isCommitting = false;
        }

        if (wrote)
        {
            committed();
        }
    }

    // After a failed sync SQLite forgets the commit but leaves it in the log, where the next start would find it.
    private bool TryCutLog()
    {
        try
        {
            _ = sql.InTransaction ? sql.Execute("ROLLBACK") : 0;
            var frames = sql.List(row => row.GetInt64(1), "PRAGMA wal_checkpoint(NOOP)")[0];
            if (frames < 0)
            {
                return false;
            }

            using var log = File.OpenHandle(path + "-wal", FileMode.Open, FileAccess.Write, FileShare.ReadWrite);

            // The sizes of the log's header and a frame's: sqlite.org/fileformat2.html, 4.1.
            RandomAccess.SetLength(log, 32 + (frames * (24 + sql.Number("PRAGMA page_size"))));
            SyncedFile.TrySync(log);
            return true;
        }
        catch (Exception fault) when (fault is SqliteException or IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
