using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using Microsoft.Data.Sqlite;

namespace DxNode.Engine.Safekeeping;

/// <summary>For <c>dxnode check</c> and <c>doctor</c>: reads all that the node has stored. The node may be running.</summary>
internal static class DataCheck
{
    /// <param name="warn">Is told of what is no fault, or could not be looked at.</param>
    /// <returns>A line for each fault.</returns>
    public static List<string> FindFaults(string directory, Action<string> warn)
    {
        var (path, faults) = (Path.Combine(directory, Database.FileName), new List<string>());
        try
        {
            Salvage.Reports(directory).ToList().ForEach(report => warn($"A damaged database was set aside; see {report}"));

            // A second look, since a running node may have written to its log during the first.
            if (Salvage.FindDamage(directory, isThorough: true) is not null
                && Salvage.FindDamage(directory, isThorough: true) is { } damage)
            {
                faults.Add($"{path} is damaged: {damage}. The node salvages it when it next starts.");
                MarkForNextStart(path);
            }
            else if (File.Exists(path))
            {
                using var sql = Sql.OpenToRead(path);
                foreach (var file in RowChecks.AreIn(sql) ? SavedFiles.FindChanged(sql, directory) : [])
                {
                    (file.IsDamaged ? faults.Add : warn)(file.IsDamaged
                        ? $"{file.Path} is damaged. The node restores it when it next starts."
                        : $"{file.Path} has been changed or removed since a command saved it");
                }
            }

            foreach (var copy in DailyCopy.Files(directory))
            {
                if (DatabaseFiles.FindDamage(copy) is { } harm)
                {
                    faults.Add($"{copy} is damaged: {harm}. Delete it; the node writes a new copy each day.");
                }
            }
        }
        catch (RefusalException refusal)
        {
            faults.Add(refusal.Message);
        }
        catch (Exception fault) when (fault is SqliteException or IOException or UnauthorizedAccessException)
        {
            var cause = fault is SqliteException refusal ? Database.Cause(refusal) : fault.Message;
            warn($"The stored data could not be checked: {cause}");
        }

        return faults;
    }

    // A start reads only part of a large history.
    private static void MarkForNextStart(string path)
    {
        try
        {
            File.Create(path + Database.SuspectEnding).Dispose();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // The node's daily check will find it too.
        }
    }
}
