using DxNode.EndToEnd.Tests;
using DxNode.Engine.Geography;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using Microsoft.Data.Sqlite;

namespace DxNode.Benchmarks.Load;

/// <summary>Gives a node a past, by writing rows into its database as an earlier release would have left them.</summary>
internal static class StoredHistory
{
    public const string Configuration = "[history]\ndays = 400\nmib = 4000\n";

    /// <summary>Stores spots spread over a year, starts the node, and waits until it has indexed them.</summary>
    public static async Task FillAsync(NodeProcess node, int count)
    {
        await node.StartAsync();
        await node.Process.StopAsync();
        using var database = Open(node);
        Insert(database, count);

        await node.StartAsync();
        using var indexed = new SqliteCommand("SELECT count(*) FROM spot_segments", database);
        while ((long)indexed.ExecuteScalar()! < (count + 1) / 8192)
        {
            await Task.Delay(200);
        }

        using var size = new SqliteCommand("SELECT sum(index_bytes) FROM spot_segments", database);
        var process = new ProcessFigures(node.Process.Id);
        Console.WriteLine(
            $"{count} spots indexed with {process.CpuSeconds:0.0} s of CPU and {process.PeakMiB:0.0} MiB; the database has "
            + $"{new FileInfo(database.DataSource).Length / count} bytes a spot, "
            + $"{(long)size.ExecuteScalar()! / count} of them index");
    }

    public static SqliteConnection Open(NodeProcess node)
    {
        var database = new SqliteConnection($"Data Source={Path.Combine(node.DataDirectory, Database.FileName)};Pooling=false");
        database.Open();
        return database;
    }

    private static void Insert(SqliteConnection database, int count)
    {
        static int Place(string call) => CountryFiles.BuiltIn.Locate(call) is var area
            ? (area.Country * 10_000) + (area.CqZone * 100) + area.ItuZone
            : 0;

        var (source, now) = (new SpotSource(), ClusterTime.ToUnix(DateTime.UtcNow));
        using var transaction = database.BeginTransaction();
        using var insert = new SqliteCommand(
            "INSERT INTO spots VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, '', '', 'GB7FED', 'GB7FED', 0, ?8, 0)", database, transaction);
        insert.Parameters.AddRange(Enumerable.Range(1, 8).Select(number => new SqliteParameter($"?{number}", 0)));
        for (var id = 1; id <= count; id++)
        {
            var (hertz, dx, spotter, comment) = source.Next();
            object[] values =
                [
                    id, (now - ((count - id) * 365L * 86_400 / count)) / 60 * 60,
                    hertz, dx, spotter, Place(dx), Place(spotter), comment,
                ];
            for (var at = 0; at < values.Length; at++)
            {
                insert.Parameters[at].Value = values[at];
            }

            insert.ExecuteNonQuery();
        }

        using var managers = new SqliteCommand(
            """
            INSERT OR IGNORE INTO qsl_managers
            SELECT dx, substr(comment, 9), 1, time, spotter FROM spots WHERE comment GLOB 'QSL via *' LIMIT 50000
            """,
            database, transaction);
        managers.ExecuteNonQuery();
        transaction.Commit();
    }
}
