using System.Collections;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace DxNode.Engine.Storage;

/// <summary>Names one row of one table.</summary>
/// <param name="Key">Its primary key, with tabs between the columns.</param>
internal readonly record struct RowName(string Table, string Key)
{
    public override string ToString() => $"{Table} {Key.Replace('\t', ' ')}";
}

/// <summary>
/// A table as the schema describes it, so that checksums, copying and salvage need no word from its subject. A row is its
/// values in the order in which a record holds them: without rowids, the key comes first.
/// </summary>
internal sealed class Table
{
    public const string Counters = "sqlite_sequence";

    // History that the network or the node itself fills again. Every other table, whoever adds it, is kept.
    private static readonly string[] Replaceable =
        ["clock", "messages", "qsl_managers", "solar_reports", "spot_addresses", "spots", "system_log"];

    // Made from other tables. Part of one would be worse than none.
    private static readonly string[] Derived = ["row_checks", "save_count", "spot_index", "spot_segments"];

    // What keeps people out.
    private static readonly string[] Guards = ["accounts", "barred", "blocked_networks", "partner_settings"];

    private readonly List<Column> columns;
    private readonly List<Column> keyColumns;
    private readonly int rowIdColumn;
    private readonly Dictionary<int, string> inserts = [];

    private Table(Sql sql, string name, bool hasRowIds)
    {
        (Name, HasRowIds) = (name, hasRowIds);
        columns = sql.List(
            row => new Column(row.GetString(0), row.GetString(1), row.GetBoolean(2), row.GetInt32(3), row.OptionalText(4)),
            """
            SELECT name, type, "notnull", pk, dflt_value FROM pragma_table_info(?1)
            ORDER BY iif(?2, 0, pk = 0), iif(?2, 0, pk), cid
            """,
            [name, hasRowIds]);
        keyColumns = columns.FindAll(column => column.KeyPlace > 0);
        rowIdColumn = hasRowIds && keyColumns is [{ Type: "INTEGER" } key] ? columns.IndexOf(key) : -1;
    }

    public string Name { get; }

    public bool HasRowIds { get; }

    public bool IsKept => !Replaceable.Contains(Name) && !IsDerived;

    public bool IsDerived => Derived.Contains(Name);

    /// <summary>Whether its rows get checksums. A test holds every kept table to such a key.</summary>
    public bool IsChecked => IsKept && HasKey && keyColumns.TrueForAll(column => column.Type is "TEXT" or "INTEGER");

    /// <summary>The journal of saves always holds all of such a table.</summary>
    public bool IsGuard => Guards.Contains(Name);

    public bool HasKey => keyColumns.Count > 0;

    public int Width => columns.Count;

    private string Select => $"SELECT {Names(Width)} FROM \"{Name}\"";

    private string WhereKey => " WHERE " + string.Join(" AND ", keyColumns.Select((key, at) => $"\"{key.Name}\" = ?{at + 1}"));

    /// <summary>SQLite's own table of counters comes last, since inserts elsewhere change it.</summary>
    public static List<Table> All(Sql sql) =>
    [
        .. sql.List(
            row => (Name: row.GetString(0), HasRowIds: !row.GetBoolean(1)),
            """
            SELECT name, wr FROM pragma_table_list
            WHERE schema = 'main' AND type = 'table' AND (name = 'sqlite_sequence' OR name NOT GLOB 'sqlite_*')
            ORDER BY name = 'sqlite_sequence', name
            """).Select(table => new Table(sql, table.Name, table.HasRowIds)),
    ];

    /// <summary>The SQL for the key of a row that has this alias, such as NEW.</summary>
    public string KeyIn(string row) =>
        "'' || " + string.Join(" || char(9) || ", keyColumns.Select(key => $"{row}.\"{key.Name}\""));

    public string ValuesIn(string row) => string.Join(", ", columns.Select(column => $"{row}.\"{column.Name}\""));

    public RowName NameOf(object?[] row) => new(Name, string.Join('\t', row.Where((_, at) => columns[at].KeyPlace > 0)));

    public bool IsEmpty(Sql sql) => sql.Number($"SELECT 1 FROM \"{Name}\" LIMIT 1") == 0;

    public void Clear(Sql sql) => sql.Execute($"DELETE FROM \"{Name}\"");

    /// <summary>Whether a record has the types of this table. It may be short, if it is older than the last columns.</summary>
    public bool Fits(long? rowId, List<object?> record) => rowId is not null == HasRowIds && record.Count <= Width
        && record.Select((value, at) => at == rowIdColumn ? value is null : columns[at].Takes(value)).All(fits => fits);

    /// <summary>The row that SQLite would read from a record that fits.</summary>
    public object?[] RowOf(Sql sql, long? rowId, List<object?> record) =>
    [
        .. columns.Select((column, at) => at == rowIdColumn ? rowId
            : at < record.Count ? record[at]
            : sql.List(row => Read(row)[0], $"SELECT {column.Default ?? "NULL"}")[0]),
    ];

    /// <summary>The row that a key spells out, in a table that has no other columns; else null.</summary>
    public object?[]? RowOf(string key) => keyColumns.Count == Width && Parts(key) is { } parts
        ? [.. parts.Select((part, at) => columns[at].Type == "INTEGER" && long.TryParse($"{part}", out var n) ? n : part)]
        : null;

    public object?[]? Find(Sql sql, string key) =>
        Parts(key) is { } parts ? sql.List(Read, Select + WhereKey, parts).FirstOrDefault() : null;

    /// <returns>False if the table has that key already, or the row breaks one of its rules.</returns>
    public bool Insert(Sql sql, object?[] row)
    {
        var count = row.Length;
        var statement = inserts.GetValueOrDefault(count) ?? (inserts[count] =
            $"INSERT OR IGNORE INTO \"{Name}\" ({Names(count)}) "
            + $"VALUES ({string.Join(", ", Enumerable.Range(1, count).Select(place => $"?{place}"))})");
        try
        {
            return count <= Width && sql.Execute(statement, row) > 0;
        }
        catch (SqliteException fault) when (fault.SqliteErrorCode is raw.SQLITE_CONSTRAINT or raw.SQLITE_MISMATCH)
        {
            return false;
        }
    }

    public void Delete(Sql sql, string key) =>
        _ = Parts(key) is { } parts ? sql.Execute($"DELETE FROM \"{Name}\"{WhereKey}", parts) : 0;

    /// <summary>Adds the rows that the target lacks.</summary>
    public int Copy(Sql from, Sql to) => Rows(from).Count(row => Insert(to, row));

    public bool IsSame(Sql one, Sql other) => Rows(one).SequenceEqual(
        Rows(other), EqualityComparer<object?[]>.Create(StructuralComparisons.StructuralEqualityComparer.Equals));

    public IEnumerable<object?[]> Rows(Sql sql)
    {
        using var rows = sql.Rows(Select + " NOT INDEXED");
        while (rows.Read())
        {
            yield return Read(rows);
        }
    }

    private static object?[] Read(SqliteDataReader row) =>
        [.. Enumerable.Range(0, row.FieldCount).Select(at => row.IsDBNull(at) ? null : row.GetValue(at))];

    // Only the last column of a key may hold a tab.
    private object?[]? Parts(string key) =>
        key.Split('\t', keyColumns.Count) is var parts && parts.Length == keyColumns.Count ? [.. parts] : null;

    private string Names(int count) => string.Join(", ", columns.Take(count).Select(column => $"\"{column.Name}\""));

    private sealed record Column(string Name, string Type, bool IsRequired, int KeyPlace, string? Default)
    {
        // A whole number in a REAL column is stored as an integer.
        public bool Takes(object? value) => (value, Type) switch
        {
            (null, _) => !IsRequired,
            (_, "" or "ANY") or (long, "INT" or "INTEGER" or "REAL") or (double, "REAL") or (string, "TEXT") => true,
            _ => value is byte[] && Type == "BLOB",
        };
    }
}
