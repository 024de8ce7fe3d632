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

    public static int Latest => Steps.Length;

    public static void RefuseIfNewer(StatedFormat format, string path)
    {
        if (format.Number > Latest && !format.IsDamaged)
        {
            throw new RefusalException(
                $"{path} is from a newer dxnode (format {format.Number}; this one knows {Latest}). "
                + "It is untouched; upgrade dxnode.");
        }
    }

    /// <param name="format">The number of steps to stop after, if not all.</param>
    /// <returns>Whether there was anything to do.</returns>
    public static bool Apply(Sql sql, int? format = null)
    {
        var (version, goal) = ((int)sql.Number("PRAGMA user_version"), format ?? Latest);
        if (version == goal)
        {
            return false;
        }

        if ((uint)version > goal)
        {
            throw new RefusalException("The header of the database is damaged. The node salvages it when it next starts.");
        }

        sql.Execute("BEGIN IMMEDIATE");
        RowChecks.Remove(sql);
        foreach (var step in Steps[version..goal])
        {
            sql.Execute(TextFile.Embedded(step).Text);
        }

        if (RowChecks.AreIn(sql))
        {
            RowChecks.Install(sql);
            SaveCount.New().Write(sql);
            sql.Execute($"PRAGMA application_id = {StatedFormat.MarkOf(goal)}");
        }

        sql.Execute($"PRAGMA user_version = {goal}");
        sql.Execute("COMMIT");
        sql.Execute("PRAGMA shrink_memory");
        sql.ForgetStatements();
        return true;
    }
}
