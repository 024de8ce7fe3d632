using DxNode.Engine.Storage;
using DxNode.Engine.Tests.Harness;
using Microsoft.Data.Sqlite;

namespace DxNode.Engine.Tests.Safekeeping;

/// <summary>Looks at a node's files through SQLite itself.</summary>
public abstract class StoreTest : NodeTest
{
    internal string Path => Node.Files.File(Database.FileName);

    /// <summary>The rows of a query, each as one text.</summary>
    internal List<string> Query(string statement, string? path = null)
    {
        using var connection = new SqliteConnection($"Data Source={path ?? Path};Pooling=false");
        connection.Open();
        using var command = new SqliteCommand(statement, connection);
        using var rows = command.ExecuteReader();
        var list = new List<string>();
        while (rows.Read())
        {
            list.Add(string.Join('|', Enumerable.Range(0, rows.FieldCount).Select(rows.GetValue)));
        }

        return list;
    }

    /// <summary>Every row of every table but the checksums and those that a start writes to.</summary>
    internal HashSet<string> Everything(string? path = null) =>
    [
        .. Query("SELECT name FROM sqlite_schema WHERE type = 'table'", path)
            .Except(["system_log", "clock", "row_checks", "save_count"])
            .SelectMany(table => Query($"SELECT '{table}', * FROM {table}", path)),
    ];
}
