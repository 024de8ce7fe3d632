namespace DxNode.Appliance.Config;

/// <summary>The tables of a configuration file, each under the name that a sysop knows it by, such as "link GB7FED".</summary>
internal sealed class WrittenTables(Dictionary<string, (string Key, string Value)[]> tables)
{
    private readonly Dictionary<string, (string Key, string Value)[]> tables = tables;

    /// <param name="feedNames">In the order of the file, which need not name its feeds.</param>
    public static WrittenTables Of(TomlSection root, IReadOnlyList<string> feedNames)
    {
        var (tables, feeds) = (new Dictionary<string, (string Key, string Value)[]>(), 0);
        foreach (var (kind, table) in root.TablesWritten())
        {
            (string Key, string Value)[] values = [.. table.Flatten()];
            string? ValueOf(string key) => Array.Find(values, value => value.Key == key).Value?.Trim();
            var own = kind switch
            {
                "link" => ValueOf("call")?.ToUpperInvariant(),
                "feed" => feedNames.ElementAtOrDefault(feeds++),
                "port" => ValueOf("name"),
                "telnet" => ValueOf("listen"),
                "serial" => ValueOf("device"),
                _ => null,
            };

            // Only listeners on port 0 can share a name.
            var name = $"{kind} {own}".TrimEnd();
            tables[tables.ContainsKey(name) ? $"{name} ({tables.Count + 1})" : name] = values;
        }

        return new WrittenTables(tables);
    }

    /// <summary>The keys that differ in another file, each with its table. No value is named: it may be a password.</summary>
    public IEnumerable<(string Table, string Key)> KeysChangedIn(WrittenTables next) =>
        from table in tables.Keys.Union(next.tables.Keys)
        let before = tables.GetValueOrDefault(table, [])
        let after = next.tables.GetValueOrDefault(table, [])
        from key in after.Except(before).Concat(before.Except(after)).Select(value => value.Key).Distinct()
        select (table, key);

    public bool Has(string table) => tables.ContainsKey(table);
}
