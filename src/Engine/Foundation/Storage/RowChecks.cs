using DxNode.Engine.Text;

namespace DxNode.Engine.Storage;

/// <summary>
/// Gives every row of every kept table a checksum in <c>row_checks</c>. Triggers keep those in step in the same transaction,
/// whichever program writes. So a row that differs from its checksum, lacks one, or has left one behind is damage.
/// </summary>
/// <remarks>
/// A trigger can call only functions that the sqlite3 tool has too. <c>format(NULL, ...)</c> is null there, which marks an edit
/// by hand, while <see cref="Sql"/> puts the checksum in that function's place. Each start compares the triggers with these
/// texts, so a change to them needs a migration and must leave the texts of earlier formats as they are.
/// </remarks>
internal static class RowChecks
{
    public const string Function = "format";
    public const string Mismatch = "a row does not match its checksum";

    public static bool AreIn(Sql sql) => sql.Number("SELECT count(*) FROM sqlite_schema WHERE name = 'row_checks'") > 0;

    /// <summary>A table that a sysop has added has no triggers.</summary>
    public static List<Table> Tables(Sql sql)
    {
        var watched = sql.List(row => row.GetString(0), "SELECT tbl_name FROM sqlite_schema WHERE name GLOB 'row_check_*'");
        return Table.All(sql).FindAll(table => watched.Contains(table.Name));
    }

    /// <summary>Before a migration, which may change any table.</summary>
    public static void Remove(Sql sql) => sql
        .List(row => row.GetString(0), "SELECT name FROM sqlite_schema WHERE type = 'trigger' AND name GLOB 'row_check_*'")
        .ForEach(trigger => sql.Execute($"DROP TRIGGER \"{trigger}\""));

    /// <summary>After a migration. It takes the rows as they are.</summary>
    public static void Install(Sql sql)
    {
        const string Refusal = $"RAISE(ABORT, '{Mismatch}')";
        sql.Execute("DELETE FROM row_checks");
        foreach (var table in Table.All(sql).Where(table => table.IsChecked))
        {
            // A write must not give a new checksum to what it has read from a damaged row, or to the gap that one left.
            var enter = $"INSERT INTO row_checks VALUES ('{table.Name}', {table.KeyIn("NEW")}, {Sum(table, "NEW")}) "
                + $"ON CONFLICT DO UPDATE SET sum = iif(sum + excluded.sum IS NULL, excluded.sum, {Refusal});";
            var leave = $"DELETE FROM row_checks WHERE name = '{table.Name}' AND key = {table.KeyIn("OLD")} "
                + $"AND iif(sum != {Sum(table, "OLD")}, {Refusal}, 1);";
            sql.Execute(Seal(table));
            foreach (var (change, body) in new[] { ("insert", enter), ("delete", leave), ("update", $"{leave} {enter}") })
            {
                sql.Execute($"CREATE TRIGGER row_check_{change}_{table.Name} AFTER {change} ON {table.Name} BEGIN {body} END");
            }
        }
    }

    public static bool HasEdits(Sql sql) => sql.Number("SELECT 1 FROM row_checks WHERE sum IS NULL LIMIT 1") > 0;

    /// <summary>Gives checksums to the rows that another program has written.</summary>
    /// <returns>A line for each table that had any.</returns>
    public static List<string> AdoptEdits(Sql sql)
    {
        var edited = sql.List(row => row.GetString(0), "SELECT DISTINCT name FROM row_checks WHERE sum IS NULL");
        return sql.CheckedTables.FindAll(table => edited.Contains(table.Name)).ConvertAll(table =>
        {
            var count = sql.Execute(
                $"{Seal(table)} WHERE {table.KeyIn("t")} IN (SELECT key FROM row_checks WHERE name = ?1 AND sum IS NULL)",
                table.Name);
            return $"The node has taken over {Plural.Of(count, "row")} of {table.Name} that another program wrote";
        });
    }

    /// <summary>Reads every checked row. Call it inside a transaction if the node may be writing.</summary>
    public static string? FindDamage(Sql sql)
    {
        var rows = 0L;
        foreach (var table in Tables(sql))
        {
            var (count, bad) = sql.List(
                row => (row.GetInt64(0), row.OptionalText(1)),
                $"""
                SELECT count(*), min(iif(c.key IS NULL OR c.sum != {Sum(table, "t")}, {table.KeyIn("t")}, NULL))
                FROM {table.Name} t NOT INDEXED LEFT JOIN row_checks c ON c.name = ?1 AND c.key = {table.KeyIn("t")}
                """,
                table.Name)[0];
            if (bad is not null)
            {
                return $"the row {UserText.Excerpt($"{new RowName(table.Name, bad)}", 80)} does not match its checksum";
            }

            if (count != sql.Number("SELECT count(*) FROM row_checks WHERE name = ?1", table.Name))
            {
                return $"a row of {table.Name} is missing";
            }

            rows += count;
        }

        return rows == sql.Number("SELECT count(*) FROM row_checks") ? null : "a checksum belongs to no table";
    }

    /// <summary>Whether a row that is about to be used is as it was saved, or is rightly absent.</summary>
    public static bool IsSound(Sql sql, Table table, string key) =>
        (table.Find(sql, key), sql.List(
            row => row.IsDBNull(0) ? null : (long?)row.GetInt64(0),
            "SELECT sum FROM row_checks WHERE name = ?1 AND key = ?2",
            [table.Name, key])) switch
        {
            (null, []) or (not null, [null]) => true,
            ({ } row, [var sum]) => sum == RowSum.Of(new RowName(table.Name, key), row),
            _ => false,
        };

    private static string Sum(Table table, string row) =>
        $"{Function}(NULL, '{table.Name}', {table.KeyIn(row)}, {table.ValuesIn(row)})";

    private static string Seal(Table table) =>
        $"REPLACE INTO row_checks SELECT '{table.Name}', {table.KeyIn("t")}, {Sum(table, "t")} FROM {table.Name} t";
}
