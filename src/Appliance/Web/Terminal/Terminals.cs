using DxNode.Appliance.Telnet;
using DxNode.Appliance.Web.Http;
using DxNode.Engine;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Shares;
using Microsoft.AspNetCore.Http;

namespace DxNode.Appliance.Web.Terminal;

/// <summary><c>/api/terminal</c>: a WebSocket that the engine takes for one more telnet caller.</summary>
internal sealed class Terminals(ClusterNode node, TelnetServer telnet, EventLoop loop, Log log)
{
    /// <summary>A browser hides from its page why a WebSocket was refused, so the page asks.</summary>
    public static Task ExplainAsync(Visit visit)
    {
        visit.RequireOwnPage();
        throw new HttpRefusal(
            StatusCodes.Status426UpgradeRequired, "The terminal needs a WebSocket, which a proxy on the way must pass on.");
    }

    public async Task ServeAsync(Visit visit)
    {
        await (visit.Context.WebSockets.IsWebSocketRequest ? Task.CompletedTask : ExplainAsync(visit));
        visit.RequireOwnPage();
        var echo = visit.Flag("receipts") ? new TerminalEcho() : null;

        // From here on the session pays, as any other does.
        Spender.Current?.Release();
        using var socket = await visit.Context.WebSockets.AcceptWebSocketAsync();
        var (peer, transport) = (visit.Peer, new BrowserTransport(socket, loop, visit.Context.Abort, echo));
        if (telnet.Quota.Refusal(visit.Address, isProxied: true) is { } refusal)
        {
            log.Recurring($"A caller from {peer.Label} is turned away: {refusal}");
            var turnedAway = node.Open(peer, transport);
            turnedAway.Send($"Sorry, {refusal}");
            turnedAway.Close(refusal);
            await transport.CarryAsync(turnedAway);
            return;
        }

        var connection = node.Accept(peer with { RefusalOfStrangers = telnet.Quota.RefusalOfStrangers }, transport);
        await telnet.Quota.HoldAsync(visit.Address, transport.CarryAsync(connection), connection);
    }
}
