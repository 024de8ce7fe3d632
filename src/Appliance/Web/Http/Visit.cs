using System.Buffers;
using System.Globalization;
using System.Net;
using System.Text.Json;
using DxNode.Engine.Connections;
using DxNode.Engine.Shares;
using DxNode.Engine.Text;
using Microsoft.AspNetCore.Http;

namespace DxNode.Appliance.Web.Http;

/// <summary>One request: who makes it, what it asks, and how to answer.</summary>
internal sealed class Visit(HttpContext context, WebSettings settings)
{
    private const DateTimeStyles AsUtc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
    private static readonly string[] TimeFormats = ["yyyy-MM-dd", "yyyy-MM-ddTHH:mmK", "yyyy-MM-ddTHH:mm:ss.FFFFFFFK"];

    // Endings that the public DNS does not have: those of RFC 6761, 6762 and 8375, and those that home routers use.
    private static readonly string[] PrivateEndings = [".localhost", ".local", ".home.arpa", ".internal", ".lan", ".home"];

    public HttpContext Context => context;

    /// <summary>The browser's address: the last one in <c>X-Forwarded-For</c> that is not a proxy of ours.</summary>
    public IPAddress Address => field ??= FindAddress();

    /// <summary>What the engine is told. It may have come through a proxy, so its address earns it nothing.</summary>
    public Peer Peer => new(Medium.Telnet, Address.ToString()) { Address = Address, IsProxied = true };

    /// <summary>A parameter of the query, or empty.</summary>
    public string Text(string name) => context.Request.Query[name] is { Count: <= 1 } values
        ? values.ToString()
        : throw new RefusalException($"{name} is given more than once");

    public int Number(string name, int usual, int least, int most) => Text(name) is not { Length: > 0 } text ? usual
        : UserText.TryNumber(text, out var number) && number >= least && number <= most ? number
        : throw new RefusalException($"{name} must be a whole number from {least} to {most}");

    public bool Flag(string name) => Text(name) switch
    {
        "" or "false" => false,
        "true" => true,
        _ => throw new RefusalException($"{name} must be true or false"),
    };

    public DateTime? Time(string name) => Text(name) is not { Length: > 0 } text ? null
        : DateTime.TryParseExact(text, TimeFormats, CultureInfo.InvariantCulture, AsUtc, out var time) ? time
        : throw new RefusalException($"{name} must be a date or a time, such as 2026-03-14 or 2026-03-14T12:00:00Z");

    /// <summary>Refuses parameters but these, since a mistyped one would silently select the wrong spots.</summary>
    public void Expect(params string[] names)
    {
        // Libraries add _ to get past caches.
        if (context.Request.Query.Keys.Except([.. names, "_"], StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
        {
            throw new RefusalException(
                $"'{UserText.Excerpt(unknown)}' is not a parameter here; there are {string.Join(", ", names)}");
        }
    }

    /// <summary>
    /// Refuses a request from another site's page. An origin equal to the host is not enough, since that site can point its own
    /// name at this node (DNS rebinding). A program sends no origin, and is as welcome as by telnet.
    /// </summary>
    public void RequireOwnPage()
    {
        var origin = context.Request.Headers.Origin.ToString();
        if (context.Request.Headers.Origin.Count == 0 || settings.Origins.Contains(origin, StringComparer.OrdinalIgnoreCase))
        {
            return;
        }

        var isOwn = Uri.TryCreate(origin, UriKind.Absolute, out var page)
            && page.Authority.Equals(context.Request.Headers.Host, StringComparison.OrdinalIgnoreCase)
            && (page.HostNameType is UriHostNameType.IPv4 or UriHostNameType.IPv6 || !page.Host.Contains('.')
                || PrivateEndings.Any(ending => page.Host.EndsWith(ending, StringComparison.Ordinal)));
        if (!isOwn)
        {
            throw new HttpRefusal(
                StatusCodes.Status403Forbidden,
                $"A page at {UserText.Excerpt(origin, 100)} may not log in here. "
                + "If that is this node's address, its sysop must give it as url in [web].")
            {
                IsLogged = true,
            };
        }
    }

    /// <summary>Answers with one JSON object.</summary>
    public Task AnswerAsync(Action<Utf8JsonWriter> writeMembers)
    {
        var body = new BlockWriter();
        Json.WriteObject(body, writeMembers);
        body.Write("\n"u8);
        return AnswerAsync("application/json", body.Blocks);
    }

    public Task AnswerAsync(string mediaType, ReadOnlyMemory<byte> body) => AnswerAsync(mediaType, [body]);

    // A block at a time, so that the server copies only what the browser is about to take.
    private async Task AnswerAsync(string mediaType, List<ReadOnlyMemory<byte>> body)
    {
        using var held = Spender.Current?.Hold(Share.Memory);
        var length = body.Sum(block => (long)block.Length);
        if (held?.Resize(2 * length) is { } refusal)
        {
            throw refusal;
        }

        (context.Response.ContentType, context.Response.ContentLength) = (mediaType, length);
        foreach (var block in body)
        {
            if ((await context.Response.BodyWriter.WriteAsync(block)).IsCompleted)
            {
                break;
            }
        }
    }

    private IPAddress FindAddress()
    {
        var address = context.Connection.RemoteIpAddress!;
        var claims = new Stack<string>(context.Request.Headers["X-Forwarded-For"].ToString().Split(','));
        while (settings.IsProxy(address) && claims.TryPop(out var claim) && IPEndPoint.TryParse(claim.Trim(), out var forwarded))
        {
            address = forwarded.Address;
        }

        return address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
    }
}
