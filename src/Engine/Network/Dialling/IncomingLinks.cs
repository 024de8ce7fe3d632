using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Users;

namespace DxNode.Engine.Network.Dialling;

/// <summary>
/// Decides whether a caller who gives a partner's callsign is that partner. Each refusal is logged with its remedy.
/// </summary>
internal sealed class IncomingLinks(
    NodeSettings settings, EventLoop loop, Log log, PartnerBook partners, Neighbours neighbours, Outbound outbound)
    : INodeGate
{
    private const int MostFailures = 5;
    private static readonly TimeSpan FailureDelay = TimeSpan.FromSeconds(3);

    private readonly RateWindow<(string Call, string From)> failures = new(loop, TimeSpan.FromMinutes(10));

    /// <summary>Raised with the call that was given, and what became of the caller.</summary>
    public event Action<string, string>? Refused;

    public bool IsNode(string call) => partners.Find(call) is not null;

    public Task GrantAsync(string call, int privilege) =>
        IsNode(call) ? partners.SetAsync(call, PartnerBook.Privilege, privilege) : Task.CompletedTask;

    public Task AdmitAsync(Connection connection, string call) =>
        ProveAsync(connection, partners.Find(call)!, () => Open(connection, call));

    /// <summary>Runs <paramref name="proven"/> if the caller shows that it is this partner, and else hangs up.</summary>
    public async Task ProveAsync(Connection connection, Partner partner, Action proven)
    {
        var (call, peer) = (partner.Call, connection.Peer);
        if (peer.Medium == Medium.Radio ? partner.MayCallByRadio : !peer.IsProxied && await IsFromItsAddressAsync(partner, peer))
        {
            proven();
        }
        else if (peer.Medium == Medium.Radio)
        {
            Refuse(connection, call, "it is not known to use radio. If it does, add \"radio\" to from in its [[link]]");
        }
        else if (partner.Password is null)
        {
            Refuse(
                connection,
                call,
                $"that is not its address. If it is, add from = [\"{peer.Address}\"] or a password to its [[link]]");
        }
        else
        {
            connection.Dialogue = new PasswordPrompt(
                connection, settings.Limits, loop, typed => CheckAsync(connection, partner, typed, proven));
        }
    }

    // The time taken must not tell how much of a guess is right. The library's routine would load OpenSSL.
    private static bool AreEqual(string typed, string password) =>
        password.Select((letter, at) => letter ^ (at < typed.Length ? typed[at] : 0))
            .Aggregate(typed.Length ^ password.Length, (a, b) => a | b) == 0;

    private async Task<bool> IsFromItsAddressAsync(Partner partner, Peer peer)
    {
        var isKnown = peer.Address is { } address && partner.FromNetworks.Any(network => network.Contains(address));
        foreach (var host in partner.FromHosts)
        {
            isKnown = isKnown || (await outbound.ResolveAsync(host)).Contains(peer.Address);
        }

        return isKnown;
    }

    private async Task CheckAsync(Connection connection, Partner partner, string typed, Action proven)
    {
        var guesser = (partner.Call, connection.Peer.Site?.ToString() ?? connection.Peer.Label);
        var mayTry = failures.Count(guesser) < MostFailures;
        if (mayTry && AreEqual(typed, partner.Password!))
        {
            proven();
            return;
        }

        failures.TryAdd(guesser, MostFailures);
        await loop.Delay(FailureDelay);
        Refuse(connection, partner.Call, mayTry
            ? "the password is wrong. Both sysops should compare it with the one in its [[link]]"
            : $"it has given {MostFailures} wrong passwords, and must wait ten minutes", "Sorry, that password is refused");
    }

    private void Open(Connection connection, string call)
    {
        if (connection.IsClosed || partners.Find(call) is not { } partner)
        {
            connection.Close("it is no partner");
        }
        else if (neighbours.Find(call) is { Connection.HasEnded: false } linked)
        {
            // If it has restarted, this draws the reset that frees the old link for its next call.
            linked.Ping();
            log.Recurring($"{call} from {connection.Peer.Label} is refused: it is linked already");
            connection.Send($"Sorry {call} you are connected to me on another port");
            connection.Close("linked already");
        }
        else
        {
            neighbours.Open(connection, partner, isOutgoing: false);
        }
    }

    private void Refuse(Connection connection, string call, string reason, string? answer = null)
    {
        log.Recurring($"{call} from {connection.Peer.Label} is refused: {reason}");
        Refused?.Invoke(call, $"a call from {connection.Peer.Label} was refused: {reason}");
        connection.Send(answer
            ?? $"Sorry {call} is a node here, and this connection is not known to be it; ask the sysop of {settings.Call}");
        connection.Close("refused");
    }
}
