namespace DxNode.Engine.Storage;

/// <summary>How many confirmed saves a database holds.</summary>
/// <param name="Lineage">Tells it from other databases, and from itself before a migration.</param>
internal readonly record struct SaveCount(long Lineage, long Count)
{
    private int Sum => RowSum.Of(new RowName("save_count", ""), [Lineage, Count]);

    public static SaveCount New() => new(Random.Shared.NextInt64(), 0);

    /// <returns>Null if the row is missing or damaged.</returns>
    public static SaveCount? Read(Sql sql) => sql.List(
        row => From(row.GetValue(0), row.GetValue(1), row.GetValue(2)),
        "SELECT lineage, count, sum FROM save_count WHERE id = 1").FirstOrDefault();

    public static SaveCount? From(object? lineage, object? count, object? sum) =>
        (lineage, count, sum) is (long one, long two, long stored) && new SaveCount(one, two) is var found && found.Sum == stored
            ? found
            : null;

    public void Write(Sql sql) => sql.Execute("REPLACE INTO save_count VALUES (1, ?1, ?2, ?3)", Lineage, Count, Sum);
}
