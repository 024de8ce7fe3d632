using System.Net;
using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Access;

/// <summary>The addresses and ranges that may neither connect nor spot, and their commands.</summary>
public sealed class BlockedNetworks(Database database)
{
    private const int Most = 10_000;

    private readonly HashSet<IPNetwork> networks =
        [.. database.Load(sql => sql.List(row => IPNetwork.Parse(row.GetString(0)), "SELECT network FROM blocked_networks"))];

    // Made from the networks when it is next needed.
    private AddressSet? sorted;

    /// <summary>Raised when a range has been added, so that those who are already in can be sent away.</summary>
    public event Action? Grown;

    /// <summary>The lists that are read from files, by path.</summary>
    internal IReadOnlyDictionary<string, AddressList> Lists { get; private set; } = new Dictionary<string, AddressList>();

    /// <summary>The sysop's own port is never blocked, so that a slip can be undone.</summary>
    public bool Blocks(Peer peer) => peer is { Address: { } address, IsSysopPort: false } && Contains(address);

    internal bool Contains(IPAddress address) =>
        (sorted ??= new(networks.Select(AddressSet.Ends))).Contains(address) || FileWith(address) is not null;

    internal void Replace(IReadOnlyDictionary<string, AddressList> lists)
    {
        Lists = lists;
        Grown?.Invoke();
    }

    internal IEnumerable<Command> Declare() =>
    [
        new("set/badip <address or range> ...", "Blocks network addresses: their callers and their spots.", AddAsync)
        {
            Privilege = 8,
            Help = """
                Whoever is on from them is dropped. who, show/log and show/sources show
                addresses. Example: set/badip 192.0.2.7 2001:db8::/48
                """,
        },
        new("unset/badip <address or range> ...", "Lifts such a block.", RemoveAsync) { Privilege = 8 },
        new("show/badip [<address> ...]", "Lists the blocked addresses and ranges, or looks some up.", Show)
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

    private string? FileWith(IPAddress address) =>
        Lists.Count == 0 ? null : Lists.FirstOrDefault(list => list.Value.Addresses.Contains(address)).Key;

    private string LookUp(IPAddress address) =>
        networks.Where(network => network.Contains(address)).Select(Name).FirstOrDefault() is { } name
            ? $"{address} is blocked by set/badip {name}"
            : FileWith(address) is { } path ? $"{address} is blocked by {path}" : $"{address} is not blocked";

    private void Show(Request request) => request.Reply(request.Text.Length > 0
        ? Named(request).Select(network => LookUp(network.BaseAddress))
        : networks.Select(Name).Order(StringComparer.Ordinal).Concat(Lists.Values.Select(list => list.Summary))
            .DefaultIfEmpty("No address is blocked"));

    // A block is in force at once, even if the disk then refuses it.
    private Task AddAsync(Request request)
    {
        var named = Named(request);
        if (networks.Count + named.Except(networks).Count() > Most)
        {
            throw new RefusalException($"At most {Most} ranges can be blocked");
        }

        networks.UnionWith(named);
        sorted = null;
        request.Reply(named.Select(network => $"{Name(network)} is blocked"));
        Grown?.Invoke();
        return SaveAsync("INSERT OR IGNORE INTO blocked_networks VALUES (?1)", named);
    }

    private Task RemoveAsync(Request request)
    {
        var named = Named(request);
        foreach (var network in named)
        {
            (var wasThere, sorted) = (networks.Remove(network), null);
            request.Reply(FileWith(network.BaseAddress) is { } path
                ? $"{Name(network)} is still blocked by {path}; take it out there, and use load/badip"
                : $"{Name(network)} {(wasThere ? "is no longer blocked" : "is not in show/badip")}");
        }

        return SaveAsync("DELETE FROM blocked_networks WHERE network = ?1", named);
    }

    private Task SaveAsync(string statement, List<IPNetwork> named) =>
        database.Owed.SaveAsync(sql => named.ForEach(network => sql.Execute(statement, $"{network}")));
}
