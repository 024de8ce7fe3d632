using DxNode.Engine.Access;
using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Users;

namespace DxNode.Engine.Network.Dialling;

/// <summary>
/// Decides whether a caller who gives the call of a partner or a BBS is that station. Each refusal is logged with its remedy.
/// </summary>
internal sealed class NodeGate(NodeSettings settings, EventLoop loop, Log log, NodeAccess access, Outbound outbound) : INodeGate
{
    private const int MostFailures = 5;
    private static readonly TimeSpan FailureDelay = TimeSpan.FromSeconds(3);

    private readonly RateWindow<(string Call, string From)> failures = new(loop, TimeSpan.FromMinutes(10));

    /// <summary>A call that is of several kinds counts as the first.</summary>
    public List<INodeKind> Kinds { get; } = [];

    public bool IsNode(string call) => KindOf(call) is not null;

    public Task GrantAsync(string call, int privilege) => KindOf(call)?.GrantAsync(call, privilege) ?? Task.CompletedTask;

    public async Task AdmitAsync(Connection connection, string call)
    {
        var (kind, peer) = (KindOf(call)!, connection.Peer);
        var partner = kind.Find(call)!;
        if (peer.Path.IsPublicAir ? partner.MayCallByRadio : !peer.IsProxied && await IsFromItsAddressAsync(partner, peer))
        {
            kind.Open(connection, call);
        }
        else if (peer.Path.IsPublicAir)
        {
            Refuse(connection, call, "it is not known to use radio. If it does, add \"radio\" to from in its [[link]]");
        }
        else if (partner.Password is null && !HasLoginPassword(call))
        {
            Refuse(
                connection,
                call,
                $"that is not its address. If it is, add from = [\"{peer.Address}\"] or a password to its [[link]], "
                    + "or use set/password");
        }
        else
        {
            connection.Dialogue = new PasswordPrompt(
                connection, settings.Limits, loop, typed => CheckAsync(connection, kind, partner, typed));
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

    private INodeKind? KindOf(string call) => Kinds.Find(kind => kind.Find(call) is not null);

    // Its own, and not that of its bare call: a user's password must not open a link.
    private bool HasLoginPassword(string call) => access.Accounts.WithPassword(call)?.Call == call;

    private async Task CheckAsync(Connection connection, INodeKind kind, Partner partner, string typed)
    {
        var (call, peer) = (partner.Call, connection.Peer);
        var guesser = (call, peer.Site?.ToString() ?? peer.Label);
        var mayTry = failures.Count(guesser) < MostFailures;
        var delay = loop.Now + FailureDelay;
        if (mayTry && ((partner.Password is { } password && AreEqual(typed, password))
            || (HasLoginPassword(call) && await access.Passwords.CheckAsync(peer, call, typed) == PasswordVerdict.Right)))
        {
            kind.Open(connection, call);
            return;
        }

        failures.TryAdd(guesser, MostFailures);
        await loop.Delay(delay - loop.Now);
        Refuse(connection, call, mayTry
            ? "the password is wrong. Both sysops should compare it with the one in its [[link]] or from set/password"
            : $"it has given {MostFailures} wrong passwords, and must wait ten minutes", "Sorry, that password is refused");
    }

    private void Refuse(Connection connection, string call, string reason, string? answer = null)
    {
        log.Recurring($"{call} from {connection.Peer.Label} is refused: {reason}");
        KindOf(call)?.OnRefused(call, $"a call from {connection.Peer.Label} was refused: {reason}");
        connection.Send(answer
            ?? $"Sorry {call} is a node here, and this connection is not known to be it; ask the sysop of {settings.Call}");
        connection.Close("refused");
    }
}
