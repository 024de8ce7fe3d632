using System.Net;
using DxNode.Engine.Connections;
using DxNode.Engine.Network.Partners;

namespace DxNode.Engine.Network.Dialling;

/// <summary>The engine's way out: the daemon places the calls that the engine names.</summary>
public interface IDialler
{
    /// <summary>Places a call to anything but a script. The connection's lines wait until it is given a dialogue.</summary>
    /// <exception cref="Text.RefusalException">The call failed; the message says why.</exception>
    Task<Connection> DialAsync(DialTarget target, CancellationToken cancellation);

    /// <summary>The addresses of a host, or none if it cannot be looked up in reasonable time.</summary>
    Task<IReadOnlyList<IPAddress>> ResolveAsync(string host);
}
