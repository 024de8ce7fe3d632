using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Databases;

/// <summary>The definitions and entries. Nothing is held in memory.</summary>
internal sealed class DatabaseStore(Database database)
{
    private const int MostDatabases = 100;

    // Logins and other saves get their turn between the parts of a large import.
    private const int EntriesPerSave = 5000;

    public Task<List<Definition>> AllAsync() => database.ReadAsync(sql => sql.List(
        row => new Definition(row.GetString(0), ClusterTime.FromUnix(row.GetInt64(4)))
        {
            Node = row.OptionalText(1),
            Command = row.OptionalText(2),
            Chain = UserText.Words(row.GetString(3)),
            Updated = ClusterTime.FromUnix(row.GetInt64(5)),
        },
        "SELECT name, node, command, chain, created, updated FROM databases ORDER BY name"));

    /// <summary>Finds a database by its whole name.</summary>
    public async Task<Definition?> FindAsync(string name) =>
        (await AllAsync()).Find(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <exception cref="RefusalException">The name is taken, or there are too many.</exception>
    public async Task AddAsync(Definition added)
    {
        if ((await AllAsync()).Count >= MostDatabases)
        {
            throw new RefusalException($"The limit is {MostDatabases} databases");
        }

        var rows = await database.SaveAsync(sql => sql.Execute(
            "INSERT OR IGNORE INTO databases VALUES (?1, ?2, ?3, ?4, ?5, ?5)",
            added.Name, added.Node, added.Command, string.Join(' ', added.Chain), ClusterTime.ToUnix(added.Created)));
        if (rows == 0)
        {
            throw new RefusalException($"Database {added.Name} already exists, delete it first");
        }
    }

    public Task RemoveAsync(string name) => database.SaveAsync(sql =>
        sql.Execute("DELETE FROM database_entries WHERE name = ?1", name)
        + sql.Execute("DELETE FROM databases WHERE name = ?1", name));

    public async Task<string?> TextOfAsync(string name, string key) =>
        (await database.ReadAsync(sql =>
            sql.List(row => row.GetString(0), "SELECT text FROM database_entries WHERE name = ?1 AND key = ?2", name, key)))
        .FirstOrDefault();

    public Task<long> CountAsync(string name) =>
        database.SearchAsync(sql => sql.Number("SELECT count(*) FROM database_entries WHERE name = ?1", name));

    /// <summary>Adds entries, or replaces those of the same key. They are enumerated off the loop.</summary>
    public async Task PutAsync(string name, IEnumerable<Entry> entries, DateTime now)
    {
        using var parts = entries.Chunk(EntriesPerSave).GetEnumerator();
        bool PutPart(Sql sql)
        {
            // The update finds no row if the database has been removed meanwhile.
            var goesOn = parts.MoveNext()
                && sql.Execute("UPDATE databases SET updated = ?2 WHERE name = ?1", name, ClusterTime.ToUnix(now)) > 0;
            foreach (var entry in goesOn ? parts.Current : [])
            {
                sql.Execute("REPLACE INTO database_entries VALUES (?1, ?2, ?3)", name, entry.Key, entry.Text);
            }

            return goesOn;
        }

        while (await database.SaveAsync(PutPart))
        {
        }
    }

    /// <summary>Gives each entry to <paramref name="take"/>, off the loop and in the order of the keys.</summary>
    /// <returns>How many there were.</returns>
    public Task<int> WalkAsync(string name, Action<Entry> take) => database.SearchAsync(sql =>
    {
        using var rows = sql.Rows("SELECT key, text FROM database_entries WHERE name = ?1 ORDER BY key", name);
        var count = 0;
        for (; rows.Read(); count++)
        {
            take(new Entry(rows.GetString(0), rows.GetString(1)));
        }

        return count;
    });
}
