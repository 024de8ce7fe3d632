using DxNode.Engine.Network.Links;

namespace DxNode.Engine.Network.Routing;

/// <summary>What is known about another node of the network.</summary>
internal sealed class RemoteNode(string call)
{
    public string Call { get; } = call;

    /// <summary>Each user, and whether they are at the keyboard. Changed through the table, which counts them.</summary>
    public Dictionary<string, bool> Users { get; } = [];

    /// <summary>The nodes that it has links with, this one left out.</summary>
    public HashSet<RemoteNode> Adjacent { get; } = [];

    /// <summary>The count from PC50, for a node that does not list its users.</summary>
    public int ReportedUsers { get; set; }

    public string Version { get; set; } = "";

    /// <summary>It starts PC9x sentences of its own.</summary>
    public bool SpeaksPc9x { get; set; }

    /// <summary>It has sent its whole list and not been cut off since, so all its links and users are known.</summary>
    public bool HasListed { get; set; }

    /// <summary>It has been cut off and there is no sign of it since, so it may have gone meanwhile.</summary>
    public bool IsUnconfirmed { get; set; }

    /// <summary>The count of its links in its keep-alive, if one has come since it was cut off.</summary>
    public int? ReportedLinks { get; set; }

    public DateTime LastStamp { get; set; }

    /// <summary>When a record last came from it or about it, on the loop's clock.</summary>
    public TimeSpan LastHeard { get; set; }

    /// <summary>The link on which its latest record came first. It stands in where the map has gaps.</summary>
    public Link? HeardOn { get; set; }

    /// <summary>The old-style link that told us of it, and so may change and withdraw it.</summary>
    public Link? Sponsor { get; set; }

    /// <summary>How far the sponsor lets it be passed on.</summary>
    public int HopsLeft { get; set; } = 99;

    /// <summary>The link that leads to it, or null while it cannot be reached.</summary>
    public Link? FirstHop { get; set; }

    /// <summary>Links between here and there, or 0 if the map does not join the two.</summary>
    public int Distance { get; set; }

    public int UserCount => Users.Count > 0 ? Users.Count : ReportedUsers;
}
