using DxNode.Engine.Text;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace DxNode.Engine.Storage;

/// <summary>The database is there, but this disk will not take what opening it has to write.</summary>
internal sealed class UnwritableException(string path, string cause) : RefusalException($"{path} cannot be opened: {cause}")
{
    public string Cause { get; } = cause;
}

/// <summary>A database of today's format, and what can be done with it.</summary>
/// <param name="Main">The connection for writes and short reads.</param>
internal sealed record OpenDatabase(string Path, Sql Main)
{
    // SQLITE_IOERR_SHMSIZE: a full disk has no room for the -shm file, which one connection alone can do without.
    private const int NoRoomToShare = 4874;

    /// <summary>Whether other connections can read it.</summary>
    public bool IsShared { get; init; }

    /// <summary>Why nothing can be saved until the node is started again, or null.</summary>
    public string? Unwritable { get; init; }

    /// <exception cref="RefusalException">The file cannot be opened, or is from a newer version.</exception>
    public static OpenDatabase ForWriting(string path, bool isExclusive = false)
    {
        Sql? sql = null;
        try
        {
            sql = new Sql(path, SqliteOpenMode.ReadWriteCreate);
            sql.Execute(isExclusive ? "PRAGMA locking_mode = EXCLUSIVE" : "PRAGMA locking_mode = NORMAL");
            Migrations.RefuseIfNewer(StatedFormat.Of(sql), path);

            // FULL syncs the log at each commit; NORMAL would leave confirmed data to the kernel's mercy.
            sql.Execute(
                "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA temp_store = MEMORY; PRAGMA cache_size = -512");
            sql.Execute("PRAGMA journal_size_limit = 8388608");
            if (Migrations.Apply(sql))
            {
                // Even without its log, the file must be known as the one that the journal of saves belongs to.
                sql.Execute("PRAGMA wal_checkpoint(TRUNCATE)");
            }

            return new OpenDatabase(path, sql) { IsShared = !isExclusive };
        }
        catch (SqliteException fault) when (fault.SqliteExtendedErrorCode == NoRoomToShare && !isExclusive)
        {
            sql?.Dispose();
            return ForWriting(path, isExclusive: true);
        }
        catch (Exception fault) when (fault is SqliteException or RefusalException)
        {
            sql?.Dispose();
            throw fault is not SqliteException refusal ? fault
                : refusal.SqliteErrorCode is raw.SQLITE_FULL or raw.SQLITE_READONLY or raw.SQLITE_IOERR or raw.SQLITE_CANTOPEN
                    ? new UnwritableException(path, Database.Cause(refusal))
                : new RefusalException($"{path} cannot be opened: {Database.Cause(refusal)}");
        }
    }
}
