using DxNode.Engine.Text;

namespace DxNode.Engine.Storage;

/// <summary>
/// Brings a database up to date. Step N is the embedded file <c>NNN-subject.sql</c>, which lies in its subject's
/// folder. A released step never changes; a change to its tables is a new step.
/// </summary>
internal static class Migrations
{
    private static readonly string[] Steps =
        [
            .. typeof(Migrations).Assembly.GetManifestResourceNames()
                .Where(name => name.EndsWith(".sql", StringComparison.Ordinal)).Order(),
        ];

    public static void RefuseIfNewer(long version, string path)
    {
        if (version > Steps.Length)
        {
            throw new RefusalException(
                $"{path} is from a newer dxnode (format {version}; this one knows {Steps.Length}). "
                + "It is untouched; upgrade dxnode.");
        }
    }

    /// <param name="format">The number of steps to stop after, if not all.</param>
    public static void Apply(Sql sql, int? format = null)
    {
        var (version, goal) = ((int)sql.Number("PRAGMA user_version"), format ?? Steps.Length);
        if (version == goal)
        {
            return;
        }

        sql.Execute("BEGIN IMMEDIATE");
        foreach (var step in Steps[version..goal])
        {
            sql.Execute(TextFile.Embedded(step).Text);
        }

        sql.Execute($"PRAGMA user_version = {goal}");
        sql.Execute("COMMIT");
    }
}
