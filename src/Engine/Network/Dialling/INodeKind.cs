using DxNode.Engine.Connections;
using DxNode.Engine.Network.Partners;

namespace DxNode.Engine.Network.Dialling;

/// <summary>A kind of caller that is no user, and must prove itself at the <see cref="NodeGate"/>.</summary>
internal interface INodeKind
{
    /// <returns>Null if the call is not of this kind.</returns>
    Partner? Find(string call);

    /// <summary>Takes over the connection of one that has proved itself.</summary>
    void Open(Connection connection, string call);

    void OnRefused(string call, string reason)
    {
    }

    /// <summary>Stores the level at which its remote commands run, if it can give any.</summary>
    Task GrantAsync(string call, int privilege) => Task.CompletedTask;
}
