using System.Net;

namespace DxNode.Engine.Network.Partners;

/// <summary>The program that a partner runs, which decides a few of the sentences that it gets.</summary>
public enum NodeType
{
    Spider,
    Ak1a,
    Clx,
    DxNet,
    ArCluster,
    CCluster,

    /// <summary>No node: it only exchanges mail, in a dialogue of its own.</summary>
    Bbs,
}

/// <summary>A node that may link with this one.</summary>
public sealed record Partner(string Call)
{
    public NodeType Type { get; init; }

    /// <summary>The addresses that it may call from by telnet.</summary>
    public IReadOnlyList<IPNetwork> FromNetworks { get; init; } = [];

    /// <summary>Likewise, as names that are looked up when it calls.</summary>
    public IReadOnlyList<string> FromHosts { get; init; } = [];

    /// <summary>It may call by radio, though it has an address or a password.</summary>
    public bool FromRadio { get; init; }

    /// <summary>Asked of it when it calls from another address, and given when it asks us.</summary>
    public string? Password { get; init; }

    /// <summary>How this node calls it, by itself and again whenever the link is down.</summary>
    public DialTarget? Connect { get; init; }

    public bool IsIsolated { get; init; }

    /// <summary>The level at which its remote commands run. At 0 they are refused.</summary>
    public int Privilege { get; init; } = 1;

    /// <summary>Zero for no pings.</summary>
    public TimeSpan PingInterval { get; init; } = TimeSpan.FromSeconds(300);

    /// <summary>Unanswered pings that end the link.</summary>
    public int Obscount { get; init; } = 2;

    /// <summary>
    /// A call is all that a radio caller shows, so a partner that is known by more must be allowed it in so many words.
    /// </summary>
    public bool MayCallByRadio => FromRadio || Connect?.IsRadio == true
        || (FromNetworks.Count == 0 && FromHosts.Count == 0 && Password is null && Connect is not TelnetTarget);

    /// <summary>The link is to be packed, if it goes by radio and the partner agrees.</summary>
    internal bool IsPacked { get; init; }

    /// <summary>It is sent other nodes' routing records even over a slow path.</summary>
    internal bool TakesRoutes { get; init; }

    public static string Abbreviate(NodeType type) => type switch
    {
        NodeType.Spider => "DXSP",
        NodeType.Ak1a => "AK1A",
        NodeType.Clx => "CLX",
        NodeType.DxNet => "DXNT",
        NodeType.ArCluster => "AR-C",
        _ => "CCCL",
    };

    // The generated text would hold the password.
    public override string ToString() => Call;
}
