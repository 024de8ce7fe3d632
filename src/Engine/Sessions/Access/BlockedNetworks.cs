using System.Net;
using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Access;

/// <summary>The addresses and ranges that may not connect, and their commands.</summary>
public sealed class BlockedNetworks(Database database)
{
    private const int Most = 10_000;

    private readonly HashSet<IPNetwork> networks =
        [.. database.Load(sql => sql.List(row => IPNetwork.Parse(row.GetString(0)), "SELECT network FROM blocked_networks"))];

    /// <summary>Raised when a range has been added, so that those who are already in can be sent away.</summary>
    public event Action? Grown;

    /// <summary>The sysop's own port is never blocked, so that a slip can be undone.</summary>
    public bool Blocks(Peer peer) =>
        peer is { Address: { } address, IsSysopPort: false } && networks.Any(network => network.Contains(address));

    internal IEnumerable<Command> Declare() =>
    [
        new("set/badip <address or range> ...", "Blocks network addresses, and drops whoever is on from them.", AddAsync)
        {
            Privilege = 8,
            Help = "who and show/log show addresses. Example: set/badip 192.0.2.7 2001:db8::/48",
        },
        new("unset/badip <address or range> ...", "Lifts such a block.", RemoveAsync) { Privilege = 8 },
        new("show/badip", "Lists the blocked addresses and ranges.", request =>
            request.Reply(networks.Select(Name).Order(StringComparer.Ordinal).DefaultIfEmpty("No address is blocked")))
        {
            Privilege = 5,
        },
    ];

    private static string Name(IPNetwork network) =>
        network.PrefixLength == AddressRange.Bits(network.BaseAddress) ? $"{network.BaseAddress}" : $"{network}";

    internal static IPNetwork Parse(string word) => AddressRange.TryParse(word, out var network)
        ? network
        : throw new RefusalException($"'{UserText.Excerpt(word, 50)}' is not an address or a range such as 192.0.2.0/24");

    private static List<IPNetwork> Named(Request request) => [.. UserText.Words(request.RequiredText()).Select(Parse)];

    private async Task AddAsync(Request request)
    {
        foreach (var network in Named(request))
        {
            if (networks.Count >= Most)
            {
                throw new RefusalException($"At most {Most} ranges can be blocked");
            }

            await database.SaveAsync(sql => sql.Execute("INSERT OR IGNORE INTO blocked_networks VALUES (?1)", $"{network}"));
            networks.Add(network);
            request.Reply($"{Name(network)} is blocked");
            Grown?.Invoke();
        }
    }

    private async Task RemoveAsync(Request request)
    {
        foreach (var network in Named(request))
        {
            await database.SaveAsync(sql => sql.Execute("DELETE FROM blocked_networks WHERE network = ?1", $"{network}"));
            request.Reply($"{Name(network)} {(networks.Remove(network) ? "is no longer blocked" : "is not in show/badip")}");
        }
    }
}
