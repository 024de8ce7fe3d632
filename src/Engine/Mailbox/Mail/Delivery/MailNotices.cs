using DxNode.Engine.Access;
using DxNode.Engine.Connections;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Mail.Delivery;

/// <summary>Tells users of their new mail, and remembers how far the mailbox had got when each of them left.</summary>
internal sealed class MailNotices : IMailObserver
{
    private readonly Database database;
    private readonly Accounts accounts;
    private readonly Roster roster;
    private int latest;

    public MailNotices(Database database, Accounts accounts, Roster roster, int latestNumber)
    {
        (this.database, this.accounts, this.roster, latest) = (database, accounts, roster, latestNumber);
        roster.Left += session => NoteLeaving(session.Call, latest);
    }

    public void OnFiled(Letter letter, bool isNews)
    {
        latest = Math.Max(latest, letter.Number);
        var bare = Callsign.WithoutSsid(letter.To);
        foreach (var session in roster.Sessions.Where(session => isNews && letter.AwaitsReader
            && session.Call.StartsWith(bare, StringComparison.Ordinal) && new MailReader(session, accounts).Receives(letter)))
        {
            session.Say($"New mail has arrived for you from {letter.From}: read {letter.Number}", Lane.Reply);
        }
    }

    public async Task<IReadOnlyList<string>> GreetAsync(UserSession session)
    {
        var reader = latest > 0 ? new MailReader(session, accounts) : null;
        return reader is not null && await database.ReadAsync(sql => sql.UnreadBy(reader).Count) is > 0 and var count
            ? [session.Word($"New mail has arrived for you ({count} unread): type read")]
            : [];
    }

    public Task<long> LatestAtLastVisitAsync(string call) =>
        database.ReadAsync(sql => sql.Number("SELECT latest FROM mail_readers WHERE call = ?1", Callsign.WithoutSsid(call)));

    // Only for someone who has a record, since those are limited.
    private void NoteLeaving(string call, int number)
    {
        if (number > 0)
        {
            database.Batch(sql => sql.Execute(
                """
                INSERT INTO mail_readers (call, latest) SELECT ?1, ?2 FROM users WHERE call = ?3
                ON CONFLICT DO UPDATE SET latest = ?2 WHERE latest != ?2
                """,
                Callsign.WithoutSsid(call), number, call));
        }
    }
}
