using DxNode.Engine.Commands;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Bbs;

/// <summary>The calls that are BBSes: those of the configuration, and those that the sysop has marked by command.</summary>
internal sealed class BbsBook(NodeSettings settings, Database database, PartnerBook partners)
{
    private readonly HashSet<string> marked =
        [.. database.Load(sql => sql.List(row => row.GetString(0), "SELECT call FROM mail_bbses"))];

    public IEnumerable<string> Calls => settings.Network.Bbses.Select(bbs => bbs.Call).Union(marked).Order();

    public Partner? Find(string call) => Configured(call) ?? (marked.Contains(call) ? new Partner(call) : null);

    public IEnumerable<Command> Declare() =>
    [
        new("set/bbs <call> ...", "Treats a call as a BBS, which may forward mail to this node.", MarkAsync)
        {
            Privilege = 5,
            Help = """
                To call in by telnet it also needs set/password, or a [[link]] with
                type = "bbs" and its address or password. It gets the bulletins whose
                row in msg/forward names it.
                """,
        },
        new("unset/bbs <call> ...", "Turns a BBS back into a user.", UnmarkAsync) { Privilege = 5 },
    ];

    private Partner? Configured(string call) => settings.Network.Bbses.FirstOrDefault(bbs => bbs.Call == call);

    private async Task MarkAsync(Request request)
    {
        foreach (var call in request.Calls())
        {
            if (call == settings.Call || call == settings.Sysop || partners.Find(call) is not null)
            {
                throw new RefusalException($"{call} is this node, its sysop or one of its partners");
            }

            await database.SaveAsync(sql => sql.Execute("REPLACE INTO mail_bbses VALUES (?1)", call));
            marked.Add(call);
            request.Reply($"{call} is now a BBS");
        }
    }

    private async Task UnmarkAsync(Request request)
    {
        foreach (var call in request.Calls())
        {
            if (Configured(call) is not null || !marked.Contains(call))
            {
                throw new RefusalException(Configured(call) is null
                    ? $"{call} is not a BBS"
                    : $"{call} has a [[link]] in the configuration; remove that, then use load/all");
            }

            await database.SaveAsync(sql => sql.Execute("DELETE FROM mail_bbses WHERE call = ?1", call));
            marked.Remove(call);
            request.Reply($"{call} is now a user");
        }
    }
}
