using DxNode.Engine.Scheduling;
using DxNode.Engine.Shares;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Chat;

/// <summary>Which of this node's users are in which chat group. A group exists by being used.</summary>
public sealed class ChatGroups(Database database)
{
    private const int MostPerUser = 200;
    private const int MostInAll = 50_000;
    private const int BytesPerMember = 64;

    private readonly HashSet<(string Call, string Group)> members =
        [
            .. database.Load(
                sql => sql.List(row => (row.GetString(0), row.GetString(1)), "SELECT call, chat_group FROM chat_members")),
        ];

    /// <summary>Whether the network can tell this from a callsign and from its own words for announcements.</summary>
    public static bool IsName(string name) =>
        name.Length is > 0 and <= 20 && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '#' or '-' or '_')
        && !Callsign.IsStation(name) && name is not (Message.All or Message.Local or Message.Sysops or "WX");

    public bool Has(string call, string group) => members.Contains((call, group));

    public IEnumerable<string> Of(string call) =>
        Search().Where(member => member.Call == call).Select(member => member.Group).Order();

    internal async Task JoinAsync(string call, string group)
    {
        if (Has(call, group))
        {
            return;
        }

        if (members.Count >= MostInAll)
        {
            throw new RefusalException("This node has no room for more members of groups; tell the sysop");
        }

        var holder = Callsign.WithoutSsid(call);
        var own = Search().Where(member => member.Call.StartsWith(holder, StringComparison.Ordinal))
            .Select(member => member.Call).Where(member => Callsign.WithoutSsid(member) == holder).ToList();
        if (own.Count(call.Equals) >= MostPerUser)
        {
            throw new RefusalException($"You can be in at most {MostPerUser} groups");
        }

        Spender.AllowanceOf(Share.ChatGroups)?.Take(BytesPerMember, own.Count * BytesPerMember, members.Count * BytesPerMember);
        await database.SaveAsync(sql => sql.Execute("INSERT OR IGNORE INTO chat_members VALUES (?1, ?2)", call, group));
        members.Add((call, group));
    }

    internal Task EraseAsync(string call) => Task.WhenAll(Of(call).ToList().Select(group => LeaveAsync(call, group)));

    internal async Task<bool> LeaveAsync(string call, string group)
    {
        await database.SaveAsync(sql => sql.Execute("DELETE FROM chat_members WHERE call = ?1 AND chat_group = ?2", call, group));
        return members.Remove((call, group));
    }

    private HashSet<(string Call, string Group)> Search()
    {
        Work.Add(2 * members.Count);
        return members;
    }
}
