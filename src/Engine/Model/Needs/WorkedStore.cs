using DxNode.Engine.Shares;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Needs;

/// <summary>What each call has worked, which holds for all its SSIDs. It stays on disk while they are not on.</summary>
internal sealed class WorkedStore(Database database)
{
    // A record of all countries fills about one page, and any record may grow to that.
    private const long RecordBytes = 4096;

    // Only the storage worker uses it.
    private long? records;

    /// <summary>Raised with the call, without its SSID, once a change is saved.</summary>
    public event Action<string, WorkedCountries>? Changed;

    /// <exception cref="RefusalException">The disk fails.</exception>
    public Task<WorkedCountries> FindAsync(string call) => database.ReadAsync(sql => Find(sql, Callsign.WithoutSsid(call)));

    /// <summary>Changes a record and syncs it. The change runs off the loop, so it may touch nothing but its argument.</summary>
    /// <exception cref="RefusalException">It could not be saved, and the old record stands.</exception>
    public async Task<WorkedCountries> UpdateAsync(string call, Func<WorkedCountries, WorkedCountries> change)
    {
        var (holder, allowance) = (Callsign.WithoutSsid(call), Spender.AllowanceOf(Share.Needs));
        var after = await database.SaveAsync(sql =>
        {
            var before = Find(sql, holder);
            var changed = change(before);
            var growth = (changed.IsEmpty ? 0 : 1) - (before.IsEmpty ? 0 : 1);
            records ??= sql.Number("SELECT count(*) FROM worked_countries");
            allowance?.Take(growth * RecordBytes, 0, records.Value * RecordBytes);
            if (changed.Encode() is var bytes && !bytes.SequenceEqual(before.Encode()))
            {
                _ = changed.IsEmpty
                    ? sql.Execute("DELETE FROM worked_countries WHERE call = ?1", holder)
                    : sql.Execute("REPLACE INTO worked_countries VALUES (?1, ?2)", holder, bytes);
            }

            records += growth;
            return changed.IsEmpty ? WorkedCountries.None : changed;
        });
        Changed?.Invoke(holder, after);
        return after;
    }

    public Task EraseAsync(string call) => UpdateAsync(call, _ => WorkedCountries.None);

    private static WorkedCountries Find(Sql sql, string holder) => sql.DemandSound("worked_countries", holder).List(
        row => WorkedCountries.Decode(row.GetFieldValue<byte[]>(1)),
        "SELECT call, credits FROM worked_countries WHERE call = ?1",
        holder).FirstOrDefault(WorkedCountries.None);
}
