using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Lookups.Online;

/// <summary>The session with one online callbook, and its recent answers.</summary>
internal sealed class OnlineCallbook(
    ICallbookProtocol protocol, Account account, LookupSettings settings, EventLoop loop, Log log)
{
    private const int MostCached = 500;
    private static readonly TimeSpan Day = TimeSpan.FromDays(1);
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    private readonly WebService service = new(protocol.Name, account.Address, settings.TimeLimit, loop, log);
    private readonly OrderedDictionary<string, (TimeSpan Until, Listing? Listing)> cache = [];
    private readonly RateWindow<bool> asked = new(loop, Day);
    private (string Key, TimeSpan Since)? session;

    public string Name => protocol.Name;

    public bool Remembers(string call) => cache.TryGetValue(call, out var entry) && loop.Now < entry.Until;

    /// <summary>Null for a call that the callbook does not have.</summary>
    /// <exception cref="RefusalException">The service cannot be asked, and has not listed this call before.</exception>
    public async Task<Listing?> FindAsync(string call)
    {
        try
        {
            // Someone ahead in the line may have asked for the same call.
            return Remembers(call)
                ? cache[call].Listing
                : await service.InTurnAsync(
                    async limit => Remembers(call) ? cache[call].Listing : Keep(call, await AskAsync(call, limit)));
        }
        catch (RefusalException) when (cache.GetValueOrDefault(call).Listing is { } old)
        {
            return old;
        }
    }

    // QRZ: after this error no login succeeds for at least 24 hours.
    private static bool BarsForADay(XmlAnswer answer) =>
        answer["Error"]?.StartsWith("Connection refused", StringComparison.OrdinalIgnoreCase) == true;

    private Listing? Keep(string call, Listing? listing)
    {
        cache.Remove(call);
        cache.Add(call, (loop.Now + (listing is null ? Hour : Day), listing));
        if (cache.Count > MostCached)
        {
            cache.RemoveAt(0);
        }

        return listing;
    }

    private async Task<Listing?> AskAsync(string call, CancellationToken limit)
    {
        if (!asked.TryAdd(true, settings.PerDay))
        {
            throw new RefusalException($"This node has reached its limit of {settings.PerDay} look-ups a day at {Name}");
        }

        // An old session may have ended, which is worth one new login.
        var isFresh = false;
        while (true)
        {
            if (session is null || loop.Now - session.Value.Since >= protocol.SessionLife)
            {
                session = null;
                var welcome = await SendAsync(protocol.Login(account), protocol.PostsLogin, limit);

                // Trying a wrong password again and again would get the account locked.
                (session, isFresh) = ((protocol.KeyIn(welcome) ?? throw Refused(welcome, Hour), loop.Now), true);
            }

            var answer = await SendAsync(protocol.Question(session.Value.Key, call), posts: false, limit);
            var hasEnded = protocol.EndsSession(answer);
            session = hasEnded ? null : (protocol.KeyIn(answer) ?? session.Value.Key, session.Value.Since);
            var listing = protocol.ListingIn(answer);
            if (listing is not null || answer["Error"]?.Contains("not found", StringComparison.OrdinalIgnoreCase) == true)
            {
                return listing;
            }

            if (!hasEnded || isFresh || BarsForADay(answer))
            {
                throw Refused(answer, null);
            }
        }
    }

    private RefusalException Refused(XmlAnswer answer, TimeSpan? rest) => service.Rest(
        answer.Joined("; ", "Error", "Message")?.Replace(account.Password, "...") ?? "its answer is empty",
        BarsForADay(answer) ? Day : rest);

    private Task<XmlAnswer> SendAsync(Dictionary<string, string> values, bool posts, CancellationToken limit) =>
        service.AskAsync(values, posts, bytes => new XmlAnswer(bytes, protocol.Root), limit);
}
