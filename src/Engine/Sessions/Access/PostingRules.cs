using System.Net;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Shares;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Access;

/// <summary>Who may send what others will read: spots, announcements, chat, talk and mail.</summary>
public sealed class PostingRules(NodeSettings settings, Accounts accounts, EventLoop loop, Log log)
{
    private const int SysopLevel = 5;

    private static readonly TimeSpan PosterMemory = TimeSpan.FromMinutes(10);

    private readonly RateWindow<IPAddress> posts = new(loop, TimeSpan.FromMinutes(1));
    private readonly RateWindow<IPAddress> posterCounts = new(loop, PosterMemory);
    private readonly RateWindow<(IPAddress Site, string Call)> posters = new(loop, PosterMemory);

    public bool NeedsRegistration { get; set; } = settings.Access.NeedsRegistration;

    public PasswordRule Password { get; set; } = settings.Access.Password;

    public bool IsUnregistered(UserSession session) =>
        NeedsRegistration && session.Privilege == 0 && !accounts.IsRegistered(session.Call);

    /// <summary>Whose reserves a session draws on. A login script runs at level 0, and so never on the sysop's.</summary>
    internal Trust TrustOf(UserSession session) => session.Privilege >= SysopLevel ? Trust.Sysop
        : session.Privilege > 0 || session.GavePassword || session.Call == settings.Sysop || accounts.IsRegistered(session.Call)
            ? Trust.Registered
            : Trust.Stranger;

    /// <summary>Refuses someone who may only read. Anyone may write to the sysop, or nobody could ask to be let in.</summary>
    /// <param name="to">The one station that it is for, if it is personal.</param>
    public void DemandRight(UserSession session, string? to = null)
    {
        if (session.Privilege > 0 || (to is not null && Callsign.WithoutSsid(to) == Callsign.WithoutSsid(settings.Sysop)))
        {
            return;
        }

        if (IsUnregistered(session))
        {
            throw new RefusalException($"Sorry, only registered users can send that. Ask with: send {settings.Sysop}");
        }

        // No password crosses the air, so radio users cannot be asked for one.
        if (Password != PasswordRule.Optional
            && session is { GavePassword: false, Connection.Peer: { IsSysop: false, Path.IsPublicAir: false } })
        {
            throw new RefusalException($"Sorry, only users with a password can send that. Ask with: send {settings.Sysop}");
        }
    }

    /// <summary>Checks the right to post, and counts the post against its address: a callsign costs nothing to change.</summary>
    public void Admit(UserSession session, string? to = null)
    {
        DemandRight(session, to);
        if (session is not { Privilege: 0, Connection.Peer.Site: { } site })
        {
            return;
        }

        var (limits, poster) = (settings.Access, (site, Callsign.WithoutSsid(session.Call)));
        if (!session.GavePassword && posters.Count(poster) == 0)
        {
            var most = limits.PostersPerAddress;
            if (!posterCounts.TryAdd(site, most))
            {
                log.Recurring($"Many callsigns post from {session.Source}, and are held back; set/badip would block it");
                throw new RefusalException(
                    $"Sorry, that is not sent: the limit is {most} callsigns from one address in ten minutes");
            }

            posters.Add(poster);
        }

        if (!posts.TryAdd(site, limits.PostsPerAddress))
        {
            log.Recurring($"Much is posted from {session.Source}, and held back; set/badip would block it");
            throw new RefusalException(
                $"Sorry, that is not sent: the limit is {limits.PostsPerAddress} a minute from one address");
        }
    }
}
