using System.Net;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Lookups.Online;

/// <summary>
/// One server on the internet. It gets one question at a time, within a time limit, and a rest after trouble.
/// Use it on the loop; the requests run on the thread pool.
/// </summary>
internal sealed class WebService(string name, Uri address, TimeSpan timeLimit, EventLoop loop, Log log)
{
    private const int MostWaiting = 10;
    private static readonly TimeSpan RestAfterTrouble = TimeSpan.FromMinutes(1);

    private Task lastTurn = Task.CompletedTask;
    private int waiting;
    private (TimeSpan Until, string Reason) rest;

    /// <summary>The program's name and version, as services ask to be told.</summary>
    public static string Agent { get; } = $"dxnode-{NodeSettings.Version}";

    public int MostBytes { get; init; } = 256 * 1024;

    /// <summary>Off for a service that is sent a password, which must not be passed on to another host.</summary>
    public bool FollowsRedirects { get; init; }

    /// <summary>Runs an exchange of one or more requests in its turn.</summary>
    /// <exception cref="RefusalException">The service is busy, resting, slow or in trouble.</exception>
    public async Task<T> InTurnAsync<T>(Func<CancellationToken, Task<T>> exchange)
    {
        if (waiting >= MostWaiting)
        {
            throw new RefusalException($"{name} is busy; try again in a moment");
        }

        using var limit = new CancellationTokenSource();
        var (timer, before, turn) = (loop.CreateTimer(limit.Cancel), lastTurn, new TaskCompletionSource());
        timer.Start(timeLimit);
        (lastTurn, waiting) = (turn.Task, waiting + 1);
        try
        {
            // Those ahead began earlier, so their limits come first.
            await before;
            return loop.Now < rest.Until ? throw Resting() : await exchange(limit.Token);
        }
        catch (OperationCanceledException)
        {
            throw Rest($"no answer in {timeLimit.TotalSeconds} s");
        }
        finally
        {
            timer.Stop();
            waiting--;
            turn.SetResult();
        }
    }

    /// <summary>
    /// Sends the values in the address, or with <paramref name="posts"/> as a form, and parses the answer off the loop.
    /// </summary>
    /// <param name="parse">Throws a <see cref="RefusalException"/> for an answer that is not what was asked for.</param>
    public async Task<T> AskAsync<T>(
        Dictionary<string, string> values, bool posts, Func<byte[], T> parse, CancellationToken limit)
    {
        try
        {
            return await Task.Run(async () => parse(await FetchAsync(values, posts, limit)), limit).WaitAsync(limit);
        }
        catch (RefusalException fault)
        {
            throw Rest(fault.Message, (fault as StatusException)?.RetryAfter);
        }
        catch (Exception fault) when (fault is HttpRequestException or IOException or InvalidDataException)
        {
            throw Rest(Cause(fault));
        }
    }

    /// <summary>Leaves the service alone for a while, tells the sysop why, and returns the refusal to throw.</summary>
    public RefusalException Rest(string reason, TimeSpan? span = null)
    {
        var length = span ?? RestAfterTrouble;
        rest = (loop.Now + length, reason);
        log.Warning($"{name}: {reason}; it is not asked again for {ClusterTime.Duration(length)}");
        return Resting();
    }

    private string Cause(Exception fault) => (fault as HttpRequestException)?.HttpRequestError switch
    {
        HttpRequestError.NameResolutionError => $"{address.Host} is not found",
        HttpRequestError.ConnectionError => $"no connection to {address.Host}",
        HttpRequestError.SecureConnectionError => $"no secure connection to {address.Host}; check its certificate and our clock",
        HttpRequestError.ConfigurationLimitExceeded => $"its answer is over the limit of {MostBytes / 1024} KiB",
        _ => "its answer broke off or is not HTTP",
    };

    private RefusalException Resting() => new($"{name} cannot be asked just now: {rest.Reason}");

    // A client for each request leaves no idle connection or timer behind. Questions are too rare to gain from keeping one.
    private async Task<byte[]> FetchAsync(Dictionary<string, string> values, bool posts, CancellationToken limit)
    {
        using var client = new HttpClient(new SocketsHttpHandler
        {
            AllowAutoRedirect = FollowsRedirects,
            MaxAutomaticRedirections = 3,
            AutomaticDecompression = DecompressionMethods.GZip,
            UseProxy = !address.IsLoopback,
            UseCookies = false,
        });
        client.MaxResponseContentBufferSize = MostBytes;
        client.DefaultRequestHeaders.UserAgent.ParseAdd(Agent);
        using var form = new FormUrlEncodedContent(values);
        var query = string.Join('&', [address.Query.TrimStart('?'), await form.ReadAsStringAsync(limit)]).Trim('&');
        using var response = posts
            ? await client.PostAsync(address, form, limit)
            : await client.GetAsync(new UriBuilder(address) { Query = query }.Uri, limit);
        if (response.IsSuccessStatusCode)
        {
            return await response.Content.ReadAsByteArrayAsync(limit);
        }

        var asked = response.Headers.RetryAfter?.Delta ?? response.Headers.RetryAfter?.Date - loop.Time.GetUtcNow();
        throw new StatusException(response.StatusCode, asked);
    }

    private sealed class StatusException(HttpStatusCode status, TimeSpan? retryAfter)
        : RefusalException($"HTTP status {(int)status}")
    {
        public TimeSpan? RetryAfter =>
            retryAfter is { } span ? TimeSpan.FromMinutes(Math.Clamp(span.TotalMinutes, 1, 24 * 60)) : null;
    }
}
