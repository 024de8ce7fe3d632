using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Import.Target;

/// <summary>
/// The data directory that an import fills. Each item is merged three ways: it follows the source for as long as nobody has
/// changed it here. So an import can be repeated, and neither doubles nor undoes anything.
/// </summary>
/// <param name="sql">In a dry run, a copy of the database.</param>
internal sealed class Destination(NodeSettings settings, Sql sql, ImportReport report, bool isDryRun)
{
    public NodeSettings Settings => settings;

    public Sql Sql => sql;

    public ImportReport Report => report;

    public bool IsDryRun => isDryRun;

    /// <summary>Does one part of the import in one transaction. If its source is faulty, the other parts go on.</summary>
    public void Part(string name, Action import)
    {
        report.Begin(name);
        sql.Execute("BEGIN");
        report.Try(import);
        sql.Execute("COMMIT");
        report.End();
    }

    /// <param name="item">Names it in the report and in the database, so the wording may never change.</param>
    /// <param name="current">What is here, as text, or null if nothing is.</param>
    /// <param name="wanted">What the source has, in the same form, or null if it has nothing.</param>
    public void Merge(string item, string? current, string? wanted, Action write)
    {
        var last = Recall(item);
        if (wanted is null && last is null)
        {
            return;
        }

        if (current == wanted || Digest(wanted) == last)
        {
            report.Count(isNew: false);
        }
        else if (Digest(current) == (last ?? Digest(null)))
        {
            write();
            report.Count(isNew: true);
        }
        else
        {
            report.LeaveOut($"{item}: this node has another, which stays");
            return;
        }

        Remember(item, Digest(wanted));
    }

    /// <summary>Adds a row to a set, once: if it is removed here later, it stays so.</summary>
    public void Add(string item, string insertOrIgnore, params object[] values)
    {
        report.Count(isNew: Recall(item) is null && sql.Execute(insertOrIgnore, values) > 0);
        Remember(item, 0);
    }

    public void MergeFile(string name, IEnumerable<string> lines)
    {
        var (path, wanted) = (settings.DataFile(name), string.Join('\n', lines).TrimEnd('\n'));
        Merge($"the file {name}", Path.Exists(path) ? TextFile.Read(path, 16).Text.TrimEnd('\n') : null, wanted, () =>
        {
            if (!isDryRun)
            {
                SyncedFile.Replace(path, [wanted]);
            }
        });
    }

    /// <summary>Writes a table of those rows that its reader takes, and lists the others by their line in the source.</summary>
    public void MergeTable(string name, TextFile source, IEnumerable<(int Line, string Text)> rows, Action<TextFile> read)
    {
        var sound = new List<string>();
        foreach (var (line, row) in rows)
        {
            try
            {
                var clean = row.Length > 0 ? UserText.Clean(row) : throw new RefusalException("this row is incomplete");
                read(new TextFile("", string.Join('\n', sound.Append(clean))));
                sound.Add(clean);
            }
            catch (RefusalException fault)
            {
                // The reader has named the line of a file that does not exist yet.
                report.LeaveOut(
                    $"{source.Name}:{line}: {(fault.Message[0] == ':' ? fault.Message.Split(": ", 2)[^1] : fault.Message)}");
            }
        }

        if (sound.Count > 0 || HasWritten(name))
        {
            MergeFile(name, sound);
        }
    }

    public bool HasWritten(string name) => Recall($"the file {name}") is not null;

    public long? Recall(string item) =>
        sql.List(row => (long?)row.GetInt64(0), "SELECT digest FROM imported WHERE item = ?1", item).FirstOrDefault();

    public void Remember(string item, long digest) =>
        sql.Execute(
            "INSERT INTO imported VALUES (?1, ?2) ON CONFLICT DO UPDATE SET digest = ?2 WHERE digest != ?2", item, digest);

    private static long Digest(string? text) => text is null ? 0 : (long)Fnv.Of(text);
}
