using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using Microsoft.Data.Sqlite;

namespace DxNode.Engine.Storage;

/// <summary>Puts what SQLite does and writes on the meter of whoever has asked for it.</summary>
internal sealed class SqlCosts
{
    private const int InstructionsPerCall = 1000;
    private const int StepsPerInstruction = 5;

    // About the least that a save costs the flash, with its checksum and its entry in the journal of saves.
    private const int BytesPerCommit = 16 * 1024;

    private int changesCommitted;

    public SqlCosts(SqliteConnection connection) => SQLitePCL.raw.sqlite3_progress_handler(
        connection.Handle,
        InstructionsPerCall,
        _ =>
        {
            Work.Add(InstructionsPerCall * StepsPerInstruction);
            return 0;
        },
        null);

    /// <param name="written">The values of a statement that has changed rows.</param>
    /// <param name="changes">The connection's count of changed rows.</param>
    public void Count(ReadOnlySpan<object?> written, bool isInTransaction, int changes)
    {
        var bytes = !isInTransaction && changes != changesCommitted ? BytesPerCommit : 0;
        changesCommitted = isInTransaction ? changesCommitted : changes;
        if (Meter.Current is { } meter)
        {
            foreach (var value in written)
            {
                bytes += value is string text ? Columns.Width(text) : 0;
            }

            meter.AddWritten(bytes);
        }
    }
}
