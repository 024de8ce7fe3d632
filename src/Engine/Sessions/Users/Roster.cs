using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Users;

/// <summary>Who is on the node now. A call has one session, but for the sysop's consoles, which displace nobody.</summary>
public sealed class Roster
{
    private readonly Dictionary<string, List<UserSession>> byCall = [];

    // Those who want arrivals reported, kept apart so that a login costs the same however many are on.
    private readonly HashSet<UserSession> watchers = [];
    private readonly EventLoop loop;
    private readonly Log log;

    public Roster(UserStore users, EventLoop loop, Log log)
    {
        (this.loop, this.log) = (loop, log);
        users.Changed += (_, user) =>
        {
            byCall.GetValueOrDefault(user.Call)?.ForEach(session => Update(session, user));

            // A full table took no note of the login, which is what keeps the network from changing the record.
            if (user.LastLogin is null && Find(user.Call)?.Connection.Started is { } login)
            {
                users.UpdateLater(user.Call, stored => stored with { LastLogin = login });
            }
        };
    }

    public event Action<UserSession>? SessionOpened;

    public event Action<UserSession>? SessionClosed;

    /// <summary>A call has come onto the node. One login that displaces another is no arrival.</summary>
    public event Action<UserSession>? Arrived;

    public event Action<UserSession>? Left;

    public event Action<UserSession>? HereChanged;

    public IEnumerable<UserSession> Sessions => byCall.Values.SelectMany(sessions => sessions);

    /// <summary>One session for each call that is on.</summary>
    public IEnumerable<UserSession> Users => byCall.Keys.Select(Find).OfType<UserSession>();

    public int UserCount { get; private set; }

    public int MostUsers { get; private set; }

    public UserSession? Find(string call) => byCall.GetValueOrDefault(call)?.FindLast(session => session.IsInteractive);

    public IReadOnlyList<UserSession> SessionsOf(string call) => byCall.GetValueOrDefault(call) ?? [];

    /// <summary>The session that a new remote login under this call would displace.</summary>
    /// <remarks>Not one that is connected onward: the new login may be that very connection, come back to this node.</remarks>
    public UserSession? Rival(string call) =>
        SessionsOf(call).FirstOrDefault(session => !session.IsLocalSysop && !session.IsDiverted);

    public void SetHere(UserSession session, bool here)
    {
        if (session.IsHere != here)
        {
            session.IsHere = here;
            HereChanged?.Invoke(session);
        }
    }

    /// <summary>Sends a line to each user who wants it, with the bell for those who like that.</summary>
    /// <param name="author">Gets the line as a reply, wanted or not.</param>
    public void Broadcast(string line, Func<UserSession, bool> wants, UserSession? author = null) =>
        Broadcast(OutboxItem.Line(Lane.Bulletin, line), wants, author);

    internal void Broadcast(OutboxItem plain, Func<UserSession, bool> wants, UserSession? author)
    {
        var ringing = plain with { Text = [.. plain.Text, .. "\a\a"u8] };
        foreach (var session in Sessions.Where(session => session == author || (session.IsInteractive && wants(session))))
        {
            var item = session.IsInteractive && session.User.Wants(Preferences.Beep) ? ringing : plain;
            session.Connection.Outbox.Add(session == author ? item with { Lane = Lane.Reply, Watch = null } : item);
        }
    }

    /// <summary>Tells those who asked for it that a user or a node has come or gone.</summary>
    public void ReportMovement(string call, string movement)
    {
        foreach (var session in watchers.Where(session => session.Call != call))
        {
            session.Say($"{call} has {(Phrase)movement} at {ClusterTime.Time(loop.UtcNow)}");
        }
    }

    internal void Admit(UserSession session)
    {
        var (call, peer) = (session.Call, session.Connection.Peer);
        var rival = session.IsLocalSysop ? null : Rival(call);
        var arrives = session.IsInteractive && Find(call) is null;
        byCall[call] = [.. SessionsOf(call), session];
        session.Connection.Closed += reason => Remove(session, reason);
        Update(session, session.User);
        SessionOpened?.Invoke(session);
        if (arrives)
        {
            MostUsers = Math.Max(MostUsers, ++UserCount);
            log.Info($"{call} connected from {peer.Label}");
            ReportMovement(call, "logged in");
            Arrived?.Invoke(session);
        }

        if (rival is not null)
        {
            // Logging programs know this wording, and stop reconnecting on it.
            rival.Notify($"Reconnected as {call} at {peer.Label}, this instance is disconnected", Lane.Reply);
            rival.Connection.HandOver(isFade: false);
            rival.Connection.Close("displaced");
            log.Recurring($"{call} from {peer.Label} displaced an earlier connection");
        }
    }

    private void Update(UserSession session, User user)
    {
        session.User = user;
        _ = user.Wants(Preferences.LoginInfo) ? watchers.Add(session) : watchers.Remove(session);
    }

    private void Remove(UserSession session, string reason)
    {
        var sessions = byCall[session.Call];
        sessions.Remove(session);
        watchers.Remove(session);
        if (sessions.Count == 0)
        {
            byCall.Remove(session.Call);
        }

        SessionClosed?.Invoke(session);
        if (session.IsInteractive && Find(session.Call) is null)
        {
            UserCount--;
            log.Info($"{session.Call} disconnected: {reason}");
            ReportMovement(session.Call, "logged out");
            Left?.Invoke(session);
        }
    }
}
