using DxNode.Engine.Shares;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Users;

/// <summary>
/// What the user records take up. A usual one counts as one, and one with a long watch list as several. Only the storage worker
/// uses it. A deleted record makes room from the next start.
/// </summary>
internal sealed class RecordRoom(Sql loaded)
{
    private static readonly string Sum = $"""
        SELECT sum(1 + length(cast(concat(name, qth, address, prompt, watch_list) AS BLOB)) / {Share.RecordBytes}) FROM users
        """;

    private static readonly string OfCall = Sum + " WHERE call = ?1";

    // Only a dash sorts between a call and this.
    private static readonly string OfAllSsids = Sum + " WHERE call >= ?1 AND call < ?1 || '.'";

    private long used = loaded.Number(Sum);

    /// <summary>Counts a record that a user's command writes.</summary>
    /// <returns>True.</returns>
    /// <exception cref="ShareException">There is no room for it.</exception>
    public bool Take(Sql sql, User user, Allowance? allowance)
    {
        var growth = SizeOf(user) - sql.Number(OfCall, user.Call);
        if (growth > 0)
        {
            var own = sql.Number(OfAllSsids, Callsign.WithoutSsid(user.Call));
            allowance?.Take(growth * Share.RecordBytes, own * Share.RecordBytes, used * Share.RecordBytes);
        }

        used += growth;
        return true;
    }

    /// <summary>Counts a record that a login or the network writes, unless it is new and would pass the limit.</summary>
    public bool TryTake(Sql sql, User user, int most)
    {
        var (before, after) = (sql.Number(OfCall, user.Call), SizeOf(user));
        var fits = before > 0 || used + after <= most;
        used += fits ? after - before : 0;
        return fits;
    }

    private static int SizeOf(User user) =>
        1 + (Columns.Width(string.Concat(user.Name, user.Qth, user.Address, user.Prompt, user.WatchList)) / Share.RecordBytes);
}
