using DxNode.Engine.Access;
using DxNode.Engine.Commands;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Mail.Letters;

/// <summary>
/// Which mail is someone's. A NET/ROM node changes its callers' SSID, so mail belongs to a call under any; but not what is for
/// a call whose password they did not have to give, and none if the call is closed to them. Once made, any thread may use it.
/// </summary>
internal sealed class MailReader
{
    private readonly HashSet<string> calls;

    public MailReader(IOperator person, Accounts accounts)
    {
        var (bare, guard) = (Callsign.WithoutSsid(person.Call), accounts.WithPassword(person.Call));
        (Call, SeesAll, Mailbox) = (person.Call, person.Privilege >= Letter.SysopLevel, guard?.Call ?? bare);
        calls = accounts.IsClosedTo(person) ? [] :
        [
            .. Enumerable.Range(1, 99).Select(ssid => $"{bare}-{ssid}").Append(bare)
                .Where(call => (accounts.WithPassword(call) ?? guard) == guard),
        ];
    }

    public string Call { get; }

    public bool SeesAll { get; }

    /// <summary>The call without SSID, unless this SSID has a password of its own.</summary>
    public string Mailbox { get; }

    /// <summary>Anyone who has claimed a call can have written its script, so that may not redirect its mail.</summary>
    public static void RefuseInLoginScript(UserSession session)
    {
        if (session.IsInLoginScript)
        {
            throw new RefusalException("That command needs someone at the keyboard");
        }
    }

    public bool Receives(Letter letter) => letter.IsPersonal && calls.Contains(letter.To);

    public bool Owns(Letter letter) => Receives(letter) || calls.Contains(letter.From);

    public bool MayOpen(Letter letter) => SeesAll || Owns(letter) || letter is { IsPersonal: false, Killed: null };
}
