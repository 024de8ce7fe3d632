using DxNode.Engine.Import.Formats;
using DxNode.Engine.Import.Target;
using DxNode.Engine.Text;

namespace DxNode.Engine.Import.Spider;

/// <summary>The WWV and WCY reports of the last three months that have any, which is about what the node keeps.</summary>
internal sealed class SpiderSolarReports(SourceFolder source, Destination to)
{
    public void Import()
    {
        var isGrown = false;
        foreach (var kind in (string[])["wwv", "wcy"])
        {
            var months = source.Files($"data/{kind}", withSubfolders: true)
                .Concat(source.Files($"local_data/{kind}", withSubfolders: true));
            foreach (var path in months.Where(path => path.EndsWith(".dat", StringComparison.Ordinal)).TakeLast(3))
            {
                foreach (var (number, line) in SourceFolder.RawLines(path).Where(line => line.Text.Length > 0))
                {
                    to.Report.Try(
                        () => isGrown |= Take(kind, UserText.Clean(SourceFolder.Decode(line)).Split('^')), $"{path}:{number}");
                }
            }
        }

        // They are shown in the order of their rows.
        if (isGrown)
        {
            var latest = to.Sql.Number("SELECT max(id) FROM solar_reports");
            var ids = to.Sql.List(row => row.GetInt64(0), "SELECT id FROM solar_reports ORDER BY hour, id");
            ids.ForEach(id => to.Sql.Execute("UPDATE solar_reports SET id = ?2 WHERE id = ?1", id, ++latest));
        }
    }

    private static long Number(string text) =>
        uint.TryParse(text, out var number) ? number : throw new RefusalException("this is not a report");

    private static int Index(string text) => (int)Math.Min(Number(text), 9999);

    private bool Take(string kind, string[] fields)
    {
        object?[] row = (kind, fields) switch
        {
            ("wwv", [var by, var time, var flux, var a, var k, var forecast, var node, ..]) =>
                [kind, Number(time), Index(flux), Index(a), Index(k), by, node, forecast, null, null, null, null, null],
            ("wcy", [var time, var flux, var a, var k, var expected, var spots, var activity, var field, var aurora, var by,
                var node, ..]) =>
                [kind, Number(time), Index(flux), Index(a), Index(k), by, node, null, Index(expected), Index(spots), activity,
                    field, aurora],
            _ => throw new RefusalException("this is not a report"),
        };
        var isNew = 0 < to.Sql.Execute(
            """
            INSERT INTO solar_reports SELECT NULL, ?1, ?2, ?3, ?4, ?5, ?6, ?7, 0, ?8, ?9, ?10, ?11, ?12, ?13
            WHERE NOT EXISTS (SELECT 1 FROM solar_reports WHERE kind = ?1 AND hour = ?2 AND logger = ?6)
            """,
            row);
        to.Report.Count(isNew);
        return isNew;
    }
}
