using System.Net;
using System.Net.Sockets;

namespace DxNode.Engine.Connections;

public enum Medium
{
    /// <summary>A fast path on which the node asks who is calling: telnet, or a serial line.</summary>
    Telnet,

    /// <summary>A path that supplies the caller's callsign: AX.25 or NET/ROM.</summary>
    Radio,

    /// <summary>The sysop at a terminal.</summary>
    Console,

    /// <summary>The sysop's commands from a program: no greeting, prompts or live traffic.</summary>
    Batch,
}

/// <summary>What a transport knows about the other end of a connection.</summary>
/// <param name="Label">Where it is, for lists and the log: an address, or a radio port and path.</param>
public sealed record Peer(Medium Medium, string Label)
{
    private readonly PathTraits? path;

    /// <summary>The callsign, if the transport supplies one. Otherwise the node asks.</summary>
    public string? Call { get; init; }

    public IPAddress? Address { get; init; }

    /// <summary>The radio port that the station is linked on, and whose broadcasts it can therefore hear.</summary>
    public string? Port { get; init; }

    /// <summary>It came through a browser or a proxy, so its address proves nothing and earns it nothing.</summary>
    public bool IsProxied { get; init; }

    /// <summary>It came to the loopback listener that gives the sysop privilege 9 after the password.</summary>
    public bool IsSysopPort { get; init; }

    /// <summary>Unless the transport knows better, radio is slow and public, and all else is neither.</summary>
    internal PathTraits Path { get => path ?? UsualPath; init => path = value == UsualPath ? null : value; }

    internal IEntryPort? EntryPort { get; init; }

    /// <summary>Set if the node is full, and the caller has a place only as someone whom the sysop knows.</summary>
    internal string? RefusalOfStrangers { get; init; }

    public bool IsSysop => Medium is Medium.Console or Medium.Batch;

    /// <summary>
    /// What limits by address count against. Null for radio, and for programs on this machine, which relay for many.
    /// </summary>
    public IPAddress? Site =>
        Address is null || Path.IsPublicAir
        || (!IsProxied && (Address.Equals(IPAddress.Loopback) || Address.Equals(IPAddress.IPv6Loopback)))
            ? null
            : SiteOf(Address);

    private PathTraits UsualPath => Medium == Medium.Radio ? PathTraits.Radio : default;

    /// <summary>An IPv4 address, or the /64 of an IPv6 one: a subscriber has all of that to pick from.</summary>
    public static IPAddress SiteOf(IPAddress address) => address.AddressFamily == AddressFamily.InterNetworkV6
        ? new IPAddress([.. address.GetAddressBytes()[..8], .. new byte[8]])
        : address;
}
