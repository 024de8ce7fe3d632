using System.Collections;
using DxNode.Engine.Storage;
using Microsoft.Data.Sqlite;

namespace DxNode.Engine.Safekeeping;

/// <summary>A table as the schema describes it, so that copying and salvage need no word from its subject.</summary>
internal sealed class Table
{
    // History that the network or the node itself fills again. Every other table, whoever adds it, is kept.
    private static readonly string[] Replaceable =
        ["clock", "messages", "qsl_managers", "solar_reports", "spot_addresses", "spots", "system_log"];

    // Made from the spots whenever it is missing. Part of it would be worse than none.
    private static readonly string[] Derived = ["spot_index", "spot_segments"];

    // In the order in which a record holds them: without rowids, the key comes first.
    private readonly List<Column> columns;
    private readonly int rowIdColumn;
    private readonly Dictionary<int, string> inserts = [];

    private Table(Sql sql, string name, bool hasRowIds)
    {
        (Name, HasRowIds) = (name, hasRowIds);
        columns = sql.List(
            row => new Column(row.GetString(0), row.GetString(1), row.GetBoolean(2), row.GetInt32(3)),
            """SELECT name, type, "notnull", pk FROM pragma_table_info(?1) ORDER BY iif(?2, 0, pk = 0), iif(?2, 0, pk), cid""",
            [name, hasRowIds]);
        rowIdColumn = hasRowIds && columns.FindAll(column => column.KeyPlace > 0) is [{ Type: "INTEGER" } key]
            ? columns.IndexOf(key)
            : -1;
    }

    public string Name { get; }

    public bool HasRowIds { get; }

    public bool IsKept => !Replaceable.Contains(Name) && !IsDerived;

    public bool IsDerived => Derived.Contains(Name);

    public bool HasKey => columns.Exists(column => column.KeyPlace > 0);

    public int Width => columns.Count;

    private string Select => $"SELECT {Names(Width)} FROM \"{Name}\" NOT INDEXED";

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

    public bool IsEmpty(Sql sql) => sql.Number($"SELECT 1 FROM \"{Name}\" LIMIT 1") == 0;

    public void Clear(Sql sql) => sql.Execute($"DELETE FROM \"{Name}\"");

    /// <summary>Whether a row has the types of this table. It may be short, if it is older than the last columns.</summary>
    public bool Fits(StoredRow row) => row.Id is not null == HasRowIds && row.Values.Count <= Width
        && row.Values.Select((value, at) => at == rowIdColumn ? value is null : columns[at].Takes(value)).All(fits => fits);

    /// <returns>False if the table has that key already, or the row breaks one of its rules.</returns>
    public bool Insert(Sql sql, StoredRow row) =>
        Insert(sql, [.. row.Values.Select((value, at) => at == rowIdColumn ? row.Id : value)]);

    /// <summary>Adds the rows that the target lacks.</summary>
    public int Copy(Sql from, Sql to) => Rows(from).Count(row => Insert(to, row));

    public bool IsSame(Sql one, Sql other) => Rows(one).SequenceEqual(
        Rows(other), EqualityComparer<object?[]>.Create(StructuralComparisons.StructuralEqualityComparer.Equals));

    private IEnumerable<object?[]> Rows(Sql sql)
    {
        using var rows = sql.Rows(Select);
        while (rows.Read())
        {
            var values = new object[Width];
            rows.GetValues(values);
            yield return values;
        }
    }

    private bool Insert(Sql sql, object?[] values)
    {
        var count = values.Length;
        var statement = inserts.GetValueOrDefault(count) ?? (inserts[count] =
            $"INSERT OR IGNORE INTO \"{Name}\" ({Names(count)}) "
            + $"VALUES ({string.Join(", ", Enumerable.Range(1, count).Select(place => $"?{place}"))})");
        try
        {
            return sql.Execute(statement, values) > 0;
        }
        catch (SqliteException fault) when (fault.SqliteErrorCode == SQLitePCL.raw.SQLITE_CONSTRAINT)
        {
            return false;
        }
    }

    private string Names(int count) => string.Join(", ", columns.Take(count).Select(column => $"\"{column.Name}\""));

    private sealed record Column(string Name, string Type, bool IsRequired, int KeyPlace)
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
