using System.Net;
using DxNode.Engine;
using DxNode.Engine.Access;
using DxNode.Engine.Connections;

namespace DxNode.Appliance.Telnet;

/// <summary>
/// Counts telnet sessions, in all and by address. A full node has a reserve on top for those whom the sysop knows. Anyone may
/// try a callsign there, so a caller who has not logged in gives way to a later one.
/// </summary>
internal sealed class SessionQuota(Limits limits)
{
    private const int LeastReserve = 5;

    private readonly Dictionary<IPAddress, int> bySite = [];
    private readonly List<Connection> reserve = [];
    private int total;

    public Limits Limits { get; set; } = limits;

    /// <summary>Whether there is anyone to keep the reserve for.</summary>
    public Func<bool> HasKnownCalls { get; init; } = () => false;

    /// <inheritdoc cref="Peer.RefusalOfStrangers"/>
    public string? RefusalOfStrangers =>
        total >= Limits.TelnetSessions ? $"this node is at its limit of {Limits.TelnetSessions} connections" : null;

    private bool IsReserveFull => reserve.Count >= Math.Max(LeastReserve, Limits.TelnetSessions / 10);

    /// <summary>The limit that one more session from this address would pass, or null.</summary>
    public string? Refusal(IPAddress address, bool isProxied = false) =>
        RefusalOfStrangers is { } full && (!HasKnownCalls() || (IsReserveFull && !reserve.Exists(IsLoggingIn))) ? full
        : (isProxied || !IPAddress.IsLoopback(address))
            && bySite.GetValueOrDefault(Peer.SiteOf(address)) >= Limits.SessionsPerAddress
            ? $"the limit is {Limits.SessionsPerAddress} connections from one address"
            : null;

    /// <summary>Counts a session for as long as it lasts.</summary>
    public async Task HoldAsync(IPAddress address, Task session, Connection? connection = null)
    {
        var (site, places) = (Peer.SiteOf(address), 1);
        if (connection?.Peer.RefusalOfStrangers is { } full)
        {
            if (IsReserveFull && reserve.Find(IsLoggingIn) is { } earlier)
            {
                earlier.Send($"Sorry, {full}");
                earlier.Close(full);
            }

            places = 0;
            reserve.Add(connection);
            connection.Closed += _ => reserve.Remove(connection);
        }

        total += places;
        bySite[site] = bySite.GetValueOrDefault(site) + 1;
        await session;
        total -= places;
        if (--bySite[site] == 0)
        {
            bySite.Remove(site);
        }
    }

    private static bool IsLoggingIn(Connection connection) => connection.Dialogue is null or Login or PasswordPrompt;
}
