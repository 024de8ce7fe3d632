namespace DxNode.Appliance.Hosting;

/// <summary>A part of the daemon that owns sockets or devices. Both calls come on the loop.</summary>
internal interface IService
{
    /// <exception cref="Engine.Text.RefusalException">The node cannot run as configured.</exception>
    void Start();

    /// <summary>
    /// Takes no more callers, and ends when those it has are gone. The engine has already closed their connections.
    /// The daemon waits only a few seconds, and then disposes of the service if it is <see cref="IDisposable"/>.
    /// </summary>
    Task StopAsync();
}
