using DxNode.Engine.Connections;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Users;

/// <summary>
/// Keeps the talk, announcements and watched spots that a radio link could not deliver, for the user's next login. After a fade
/// it also takes those that come while the user is away, since they have not chosen to leave.
/// </summary>
internal sealed class KeptLines
{
    private const int MostUsers = 256;

    // Together, about twenty seconds at 1200 baud unless the talk is long.
    private const int MostTalk = 20;
    private const int MostSpots = 10;
    private const int MostBulletins = 5;

    private readonly Dictionary<string, Absence> byCall = [];
    private readonly NodeSettings settings;
    private readonly EventLoop loop;
    private readonly Roster roster;

    public KeptLines(NodeSettings settings, EventLoop loop, Roster roster)
    {
        (this.settings, this.loop, this.roster) = (settings, loop, roster);
        roster.SessionOpened += session =>
        {
            if (session.Connection.Peer.Path.IsPublicAir)
            {
                session.Connection.Undelivered = (items, isFade) => OnUndelivered(session, items, isFade);
            }
        };
    }

    public event Action? FadedChanged;

    /// <summary>The last sessions of those whose path has faded, which tell what they would want.</summary>
    public IEnumerable<UserSession> Faded => byCall.Values.Select(absence => absence.Faded).OfType<UserSession>();

    public UserSession? FindFaded(string call) => byCall.GetValueOrDefault(call)?.Faded;

    /// <summary>Keeps a line for one of the <see cref="Faded"/>.</summary>
    public void Keep(UserSession faded, OutboxItem item)
    {
        byCall.GetValueOrDefault(faded.Call)?.Add(item);
        item.Watch?.Note(DeliveryState.Delayed);
    }

    /// <summary>A part of the greeting. It queues the lines itself, so that they are kept again if this link fails too.</summary>
    public Task<IReadOnlyList<string>> GreetAsync(UserSession session)
    {
        Deliver(session);
        return Task.FromResult<IReadOnlyList<string>>([]);
    }

    private void OnUndelivered(UserSession session, List<OutboxItem> items, bool isFade)
    {
        if (items.Count == 0 && !isFade)
        {
            return;
        }

        var call = session.Call;
        if (!byCall.TryGetValue(call, out var absence))
        {
            if (byCall.Count == MostUsers)
            {
                Expire(byCall.MinBy(entry => entry.Value.Expiry.Deadline).Key);
            }

            absence = byCall[call] = new Absence(loop.CreateTimer(() => Expire(call)));
        }

        absence.Expiry.Start(settings.Limits.RadioKeepTime);
        items.ForEach(absence.Add);
        if (roster.SessionsOf(call).LastOrDefault(other => other != session && other.IsInteractive) is { } present)
        {
            // Posted, since a login that displaces this one has not been greeted yet.
            loop.Post(() => Deliver(present));
            return;
        }

        absence.Faded = isFade ? session : absence.Faded;
        FadedChanged?.Invoke();
        items.ForEach(item => item.Watch?.Note(DeliveryState.Delayed));
    }

    private void Deliver(UserSession session)
    {
        if (!session.Connection.Outbox.IsSealed && Remove(session.Call) is [_, ..] items)
        {
            session.Say("Kept for you while your link was down:", Lane.Reply);
            items.ForEach(item => session.Notify(item with { Lane = Lane.Reply }));
        }
    }

    private void Expire(string call) => Remove(call).ForEach(item => item.Watch?.Note(DeliveryState.Lost));

    private List<OutboxItem> Remove(string call)
    {
        if (!byCall.Remove(call, out var absence))
        {
            return [];
        }

        absence.Expiry.Stop();
        FadedChanged?.Invoke();
        return absence.Items;
    }

    private sealed class Absence(LoopTimer expiry)
    {
        private readonly List<OutboxItem> talk = [];
        private readonly List<OutboxItem> spots = [];
        private readonly List<OutboxItem> bulletins = [];

        public LoopTimer Expiry => expiry;

        public UserSession? Faded { get; set; }

        public List<OutboxItem> Items => [.. talk, .. spots, .. bulletins];

        public void Add(OutboxItem item)
        {
            var (kind, most) = item.Spot is not null ? (spots, MostSpots)
                : item.Watch == DeliveryWatch.Unreported ? (bulletins, MostBulletins)
                : (talk, MostTalk);
            kind.RemoveAll(older => item.Spot is { } spot && older.Spot!.CallAndBand == spot.CallAndBand);
            kind.Add(item);
            if (kind.Count > most)
            {
                kind[0].Watch?.Note(DeliveryState.Lost);
                kind.RemoveAt(0);
            }
        }
    }
}
