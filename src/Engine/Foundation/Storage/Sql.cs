using Microsoft.Data.Sqlite;

namespace DxNode.Engine.Storage;

/// <summary>
/// One SQLite connection, used by one worker. Statements are constants with <c>?1</c>, <c>?2</c> for their values,
/// so a user's text is never SQL.
/// </summary>
public sealed class Sql : IDisposable
{
    private readonly SqliteConnection connection;
    private readonly Dictionary<string, SqliteCommand> prepared = [];

    internal Sql(string path, SqliteOpenMode mode)
    {
        var settings = new SqliteConnectionStringBuilder { DataSource = path, Mode = mode, Pooling = false, DefaultTimeout = 2 };
        connection = new SqliteConnection(settings.ToString());
        connection.Open();
    }

    internal bool InTransaction => SQLitePCL.raw.sqlite3_get_autocommit(connection.Handle) == 0;

    /// <summary>The rows changed since the connection was opened, whether or not they were then committed.</summary>
    internal int TotalChanges => SQLitePCL.raw.sqlite3_total_changes(connection.Handle);

    /// <returns>The number of rows changed.</returns>
    public int Execute(string statement, params ReadOnlySpan<object?> values) => Prepare(statement, values).ExecuteNonQuery();

    /// <summary>The first value of the first row, or 0 if there is none.</summary>
    public long Number(string query, params ReadOnlySpan<object?> values) => Prepare(query, values).ExecuteScalar() as long? ?? 0;

    public SqliteDataReader Rows(string query, params ReadOnlySpan<object?> values) => Prepare(query, values).ExecuteReader();

    public List<T> List<T>(Func<SqliteDataReader, T> read, string query, params ReadOnlySpan<object?> values)
    {
        using var rows = Rows(query, values);
        var list = new List<T>();
        while (rows.Read())
        {
            list.Add(read(rows));
        }

        return list;
    }

    public void Dispose()
    {
        foreach (var command in prepared.Values)
        {
            command.Dispose();
        }

        connection.Dispose();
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

public static class RowExtensions
{
    public static string? OptionalText(this SqliteDataReader row, int column) =>
        row.IsDBNull(column) ? null : row.GetString(column);
}
