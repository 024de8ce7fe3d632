using System.Net;
using System.Net.Sockets;
using DxNode.Engine;

namespace DxNode.Appliance.Telnet;

/// <summary>Counts telnet sessions, in all and by address.</summary>
internal sealed class SessionQuota(Limits limits)
{
    private readonly Dictionary<IPAddress, int> bySite = [];
    private int total;

    /// <summary>The limit that one more session from this address would pass, or null.</summary>
    public string? Refusal(IPAddress address) =>
        total >= limits.TelnetSessions ? $"this node is at its limit of {limits.TelnetSessions} connections"
        : !IPAddress.IsLoopback(address) && bySite.GetValueOrDefault(Site(address)) >= limits.SessionsPerAddress
            ? $"the limit is {limits.SessionsPerAddress} connections from one address"
            : null;

    /// <summary>Counts a session for as long as it lasts.</summary>
    public async Task HoldAsync(IPAddress address, Task session)
    {
        var site = Site(address);
        total++;
        bySite[site] = bySite.GetValueOrDefault(site) + 1;
        await session;
        total--;
        if (--bySite[site] == 0)
        {
            bySite.Remove(site);
        }
    }

    // One IPv6 subscriber has a whole /64 to pick from.
    private static IPAddress Site(IPAddress address) =>
        address.AddressFamily == AddressFamily.InterNetworkV6
            ? new IPAddress([.. address.GetAddressBytes()[..8], .. new byte[8]])
            : address;
}
