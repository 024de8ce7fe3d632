using System.Collections;
using DxNode.Engine.Access;
using DxNode.Engine.Filters;
using DxNode.Engine.Logging;
using DxNode.Engine.Shares;
using DxNode.Engine.Text;
using Microsoft.AspNetCore.Http;

namespace DxNode.Appliance.Web.Http;

/// <summary>Gives each request to its handler, and turns a refusal into a status and a JSON <c>error</c>.</summary>
internal sealed class RequestRouter(Func<WebSettings> settings, Assets assets, BlockedNetworks blocks, ShareBook shares, Log log)
    : IEnumerable
{
    // Trusted types make the browser refuse to parse any string as markup, whatever a later edit to the scripts does.
    private const string Policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

    private readonly Dictionary<string, Func<Visit, Task>> handlers = [];

    /// <param name="route">The method, a space and the path.</param>
    public void Add(string route, Func<Visit, Task> handler) => handlers.Add(route, handler);

    public IEnumerator GetEnumerator() => handlers.GetEnumerator();

    public async Task AnswerAsync(HttpContext context)
    {
        var (visit, headers) = (new Visit(context, settings()), context.Response.Headers);
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl) = (Policy, "nosniff", "no-store");
        headers["Referrer-Policy"] = "same-origin";
        try
        {
            await (blocks.Blocks(visit.Peer)
                ? throw new HttpRefusal(StatusCodes.Status403Forbidden, "Your address is blocked on this node")
                : AnswerInTurnAsync(visit));
        }
        catch (RefusalException refusal) when (!context.Response.HasStarted)
        {
            if (refusal is HttpRefusal { IsLogged: true })
            {
                log.Recurring($"A browser at {visit.Address} is refused: {refusal.Message}");
            }

            await RefuseAsync(visit, refusal);
        }
        catch (Exception fault) when (fault is not (IOException or OperationCanceledException))
        {
            log.Recurring($"A web request for {UserText.Excerpt(context.Request.Path)} failed inside the node: {fault}");
            throw;
        }
    }

    private static Task RefuseAsync(Visit visit, RefusalException refusal)
    {
        visit.Context.Response.StatusCode = (refusal as HttpRefusal)?.Status
            ?? (refusal is ShareException ? StatusCodes.Status429TooManyRequests : StatusCodes.Status400BadRequest);
        return visit.AnswerAsync(json =>
        {
            json.WriteString("error", (refusal as FilterException)?.Problem ?? refusal.Message);
            json.WriteOptional("position", (refusal as FilterException)?.Offset);
        });
    }

    private async Task AnswerInTurnAsync(Visit visit)
    {
        var spender = new Spender(shares, null, visit.Peer.Site, () => Trust.Stranger);
        try
        {
            await spender.RunAsync(async () =>
            {
                await spender.TakeTurnAsync(Share.Work.Free);
                visit.Context.RequestAborted.ThrowIfCancellationRequested();
                spender.Demand(Share.Work);
                await HandlerFor(visit.Context)(visit);
            });
        }
        finally
        {
            spender.End();
        }
    }

    private Func<Visit, Task> HandlerFor(HttpContext context)
    {
        var method = context.Request.Method is "HEAD" ? "GET" : context.Request.Method;
        var path = context.Request.Path.Value ?? "";
        if ((handlers.GetValueOrDefault($"{method} {path}") ?? (method == "GET" ? assets.HandlerFor(path) : null)) is { } handler)
        {
            return handler;
        }

        var methods = string.Join(", ", handlers.Keys.Select(UserText.FirstWord)
            .Where(route => route.Remainder == path).Select(route => route.Word)
            .Concat(assets.HandlerFor(path) is null ? [] : ["GET"]));
        if (methods.Length == 0)
        {
            throw new HttpRefusal(StatusCodes.Status404NotFound, $"There is nothing at {UserText.Excerpt(path, 60)}");
        }

        context.Response.Headers.Allow = methods;
        throw new HttpRefusal(StatusCodes.Status405MethodNotAllowed, $"{path} takes only {methods}");
    }
}
