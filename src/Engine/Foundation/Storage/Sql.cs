using DxNode.Engine.Text;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace DxNode.Engine.Storage;

/// <summary>
/// One SQLite connection, used by one worker. Statements are constants with <c>?1</c>, <c>?2</c> for their values,
/// so a user's text is never SQL.
/// </summary>
public sealed class Sql : IDisposable
{
    // A write of more rows than this is an import, whose source is its second copy.
    private const int MostChangedRows = 20_000;
    private const int NoCheckpointOnClose = 1006;

    private readonly SqliteConnection connection;
    private readonly SqlCosts costs;
    private readonly Dictionary<string, SqliteCommand> prepared = [];

    internal Sql(string path, SqliteOpenMode mode)
    {
        var settings = new SqliteConnectionStringBuilder { DataSource = path, Mode = mode, Pooling = false, DefaultTimeout = 2 };
        connection = new SqliteConnection(settings.ToString());
        connection.Open();
        costs = new SqlCosts(connection);
        raw.sqlite3_create_function(connection.Handle, RowChecks.Function, -1, null, SumUpRow);

        // Else REPLACE would delete a row without the trigger that checks it.
        Execute("PRAGMA recursive_triggers = ON");
    }

    /// <summary>Is told of a row that <see cref="List"/> has left out.</summary>
    internal Action<string>? OnUnreadableRow { get; set; }

    /// <summary>If it is not null, gathers the checked rows that statements touch, whether or not that is committed.</summary>
    internal HashSet<RowName>? ChangedRows { get; set; }

    /// <summary>Goes up with each of those.</summary>
    internal long CheckedChanges { get; private set; }

    internal List<Table> CheckedTables => field ??= RowChecks.Tables(this);

    internal bool InTransaction => raw.sqlite3_get_autocommit(connection.Handle) == 0;

    /// <summary>The rows changed since the connection was opened, whether or not they were then committed.</summary>
    internal int TotalChanges => raw.sqlite3_total_changes(connection.Handle);

    /// <returns>The number of rows changed.</returns>
    public int Execute(string statement, params ReadOnlySpan<object?> values)
    {
        var rows = Prepare(statement, values).ExecuteNonQuery();
        costs.Count(rows > 0 ? values : [], InTransaction, TotalChanges);
        return rows;
    }

    /// <summary>The first value of the first row, or 0 if there is none.</summary>
    public long Number(string query, params ReadOnlySpan<object?> values) => Prepare(query, values).ExecuteScalar() as long? ?? 0;

    public SqliteDataReader Rows(string query, params ReadOnlySpan<object?> values) => Prepare(query, values).ExecuteReader();

    /// <summary>Leaves out a row whose values make no sense to its reader, so that one bad row spoils nothing else.</summary>
    public List<T> List<T>(Func<SqliteDataReader, T> read, string query, params ReadOnlySpan<object?> values)
    {
        using var rows = Rows(query, values);
        var list = new List<T>();
        while (rows.Read())
        {
            try
            {
                list.Add(read(rows));
            }
            catch (Exception fault) when (OnUnreadableRow is not null && fault is FormatException or ArgumentException
                or InvalidOperationException or InvalidCastException or OverflowException or IndexOutOfRangeException)
            {
                var table = query.Split("FROM ")[^1].Split(' ', '\n')[0];
                OnUnreadableRow($"A row of {table} ({rows.OptionalText(0)}) makes no sense, and is left out");
            }
        }

        return list;
    }

    public void Dispose()
    {
        ForgetStatements();
        connection.Dispose();
    }

    /// <summary>A read-only connection, which never writes the log back into the file. The disk may be read-only.</summary>
    internal static Sql OpenToRead(string path, int cacheKiB = 256)
    {
        try
        {
            return OpenToRead(path, $"PRAGMA cache_size = -{cacheKiB}");
        }
        catch (SqliteException fault) when (File.Exists(path) && !Database.MeansDamage(fault)
            && fault.SqliteErrorCode is raw.SQLITE_CANTOPEN or raw.SQLITE_READONLY or raw.SQLITE_IOERR)
        {
            // There can be no -shm file, so nobody else has it open: sqlite.org/wal.html, 5 and 8.
            var way = new FileInfo(path + "-wal") is { Exists: true, Length: > 0 } ? "vfs=unix-none" : "immutable=1";
            return OpenToRead(
                $"file:{Uri.EscapeDataString(path)}?{way}", $"PRAGMA locking_mode = EXCLUSIVE; PRAGMA cache_size = -{cacheKiB}");
        }
    }

    internal Table? CheckedTable(string name) => CheckedTables.Find(table => table.Name == name);

    /// <summary>For a row that must not be acted on if the disk has changed it since the start.</summary>
    /// <exception cref="DamagedRowException">It has.</exception>
    internal Sql DemandSound(string table, object key) =>
        CheckedTable(table) is not { } found || RowChecks.IsSound(this, found, $"{key}") ? this : throw new DamagedRowException();

    internal void CopyTo(Sql target) => connection.BackupDatabase(target.connection);

    /// <summary>Frees what only a start needed.</summary>
    internal void ForgetStatements()
    {
        foreach (var command in prepared.Values)
        {
            command.Dispose();
        }

        prepared.Clear();
    }

    private static Sql OpenToRead(string source, string settings)
    {
        var sql = new Sql(source, SqliteOpenMode.ReadOnly);
        try
        {
            raw.sqlite3_db_config(sql.connection.Handle, NoCheckpointOnClose, 1, out _);
            sql.Execute(settings);
            return sql;
        }
        catch (SqliteException)
        {
            sql.Dispose();
            throw;
        }
    }

    private void SumUpRow(sqlite3_context context, object state, sqlite3_value[] values)
    {
        if (values is not [var first, var table, var key, ..] || raw.sqlite3_value_type(first) != raw.SQLITE_NULL)
        {
            raw.sqlite3_result_error(context, $"{RowChecks.Function} is taken for the checksums of rows; use printf");
            return;
        }

        raw.sqlite3_result_int(context, RowSum.Of(values.AsSpan(1)));
        CheckedChanges++;
        if (ChangedRows?.Count < MostChangedRows)
        {
            ChangedRows.Add(new(raw.sqlite3_value_text(table).utf8_to_string(), raw.sqlite3_value_text(key).utf8_to_string()));
        }
    }

    private SqliteCommand Prepare(string statement, ReadOnlySpan<object?> values)
    {
        if (!prepared.TryGetValue(statement, out var command))
        {
            command = prepared[statement] = new SqliteCommand(statement, connection);
            for (var i = 1; i <= values.Length; i++)
            {
                command.Parameters.Add(new SqliteParameter { ParameterName = $"?{i}" });
            }
        }

        for (var i = 0; i < values.Length; i++)
        {
            command.Parameters[i].Value = values[i] ?? DBNull.Value;
        }

        return command;
    }
}

internal sealed class DamagedRowException() : IOException(RowChecks.Mismatch);

public static class RowExtensions
{
    public static string? OptionalText(this SqliteDataReader row, int column) =>
        row.IsDBNull(column) ? null : row.GetString(column);

    /// <summary>A text whose every line ends in LF, without a string of it.</summary>
    internal static LineRun GetLines(this SqliteDataReader row, int column) =>
        LineRun.Split(raw.sqlite3_column_blob(row.Handle, column));
}
