using System.Net;
using DxNode.Engine.Connections;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Dialling;

/// <summary>Places calls through the daemon's dialler, each under a time limit.</summary>
internal sealed class Outbound(EventLoop loop)
{
    private IDialler? dialler;

    public bool IsOpen => dialler is not null;

    /// <summary>Long enough for every retry on a radio path.</summary>
    public static TimeSpan UsualTimeout(DialTarget target) => TimeSpan.FromSeconds(target is TelnetTarget ? 60 : 240);

    public void Open(IDialler daemonsDialler) => dialler = daemonsDialler;

    public void Close() => dialler = null;

    public Task<IReadOnlyList<IPAddress>> ResolveAsync(string host) =>
        dialler?.ResolveAsync(host) ?? Task.FromResult<IReadOnlyList<IPAddress>>([]);

    /// <exception cref="RefusalException">The call failed; the message says why.</exception>
    public async Task<Connection> DialAsync(DialTarget target, TimeSpan timeout)
    {
        using var patience = new CancellationTokenSource();
        var deadline = loop.CreateTimer(patience.Cancel);
        deadline.Start(timeout);
        try
        {
            var connection =
                await (dialler?.DialAsync(target, patience.Token) ?? throw new RefusalException("the node is stopping"));
            if (!IsOpen)
            {
                connection.Close("the node is stopping");
            }

            return connection.IsClosed ? throw new RefusalException("it hung up at once") : connection;
        }
        catch (OperationCanceledException)
        {
            throw new RefusalException($"no answer within {timeout.TotalSeconds} s");
        }
        finally
        {
            deadline.Stop();
        }
    }
}
