using System.Net;

namespace DxNode.Engine.Connections;

public enum Medium
{
    Telnet,

    /// <summary>Any slow path that supplies the caller's callsign: AX.25 or NET/ROM.</summary>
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
    /// <summary>The callsign, if the transport supplies one. Otherwise the node asks.</summary>
    public string? Call { get; init; }

    public IPAddress? Address { get; init; }

    /// <summary>The radio port that the station is linked on, and whose broadcasts it can therefore hear.</summary>
    public string? Port { get; init; }

    public bool IsSysop => Medium is Medium.Console or Medium.Batch;
}
