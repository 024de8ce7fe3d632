using DxNode.Engine.Connections;

namespace DxNode.Engine.Users;

/// <summary>One row of <c>who</c>.</summary>
public sealed record Attendee(string Call, string Kind, Connection Connection)
{
    public string? Name { get; init; }

    public TimeSpan? RoundTrip { get; init; }
}

/// <summary>What the commands about people need to know of the network.</summary>
public interface INetworkView
{
    /// <summary>The links that are up, the nodes including this one, and the users on the others.</summary>
    (int Links, int Nodes, int RemoteUsers) Size { get; }

    /// <summary>The node links and feeds.</summary>
    IEnumerable<Attendee> Attendees { get; }

    /// <summary>The nodes that a user is on, this one included.</summary>
    IEnumerable<string> NodesOf(string call);
}

/// <summary>Takes over the login of a caller that is a node and no user.</summary>
public interface INodeGate
{
    bool IsNode(string call);

    Task AdmitAsync(Connection connection, string call);

    /// <summary>Stores the level at which a partner's remote commands run. It does nothing for any other call.</summary>
    Task GrantAsync(string call, int privilege) => Task.CompletedTask;
}
