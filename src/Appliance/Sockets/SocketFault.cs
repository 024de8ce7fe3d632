using System.Net.Sockets;

namespace DxNode.Appliance.Sockets;

internal static class SocketFault
{
    /// <summary>Words a failed look-up, which the system calls "Resource temporarily unavailable". Null for the rest.</summary>
    public static string? OfLookUp(Exception fault, string host) => (fault as SocketException)?.SocketErrorCode switch
    {
        SocketError.HostNotFound or SocketError.NoData => $"the name {host} cannot be looked up: it is not known",
        SocketError.TryAgain or SocketError.NoRecovery => $"the name {host} cannot be looked up: no name server gives an answer",
        _ => null,
    };
}
