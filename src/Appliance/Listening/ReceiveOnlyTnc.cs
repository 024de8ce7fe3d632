using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Kiss.Codec;
using DxNode.Kiss.Lines;

namespace DxNode.Appliance.Listening;

/// <summary>
/// A KISS TNC that is only read. It is sent no parameters and no script, so it must be in KISS already, and a program that shares
/// it keeps its settings. Frames from all its radio ports come on the loop.
/// </summary>
internal sealed class ReceiveOnlyTnc(ILineAddress address, Action<ReadOnlyMemory<byte>> hear, EventLoop loop, Log log)
    : ILineProtocol, IDisposable
{
    // A modem on TCP can bring frames faster than the loop takes them, and is then kept waiting.
    private readonly SemaphoreSlim room = new(64);
    private readonly CancellationTokenSource stop = new();
    private KissDecoder decoder = new();
    private Task running = Task.CompletedTask;

    public void Start()
    {
        var line = new LineKeeper(address, this, loop.Time);
        line.Opened += () => loop.Post(() => log.Info($"The TNC at {address} is up"));
        line.Lost += reason =>
            loop.Post(() => log.Warning($"The TNC at {address} is down and will be tried again. {reason.TrimEnd('.')}"));
        running = Task.Run(() => line.RunAsync(stop.Token));
    }

    public async Task StopAsync()
    {
        await stop.CancelAsync();
        await running;
    }

    public void Dispose()
    {
        stop.Dispose();
        room.Dispose();
    }

    Task ILineProtocol.StartAsync(ILine line, CancellationToken cancellation)
    {
        decoder = new KissDecoder();
        return Task.CompletedTask;
    }

    void ILineProtocol.Receive(ReadOnlySpan<byte> bytes)
    {
        var damaged = decoder.Damaged;
        var frames = decoder.Decode(bytes);
        var isDamaged = decoder.Damaged > damaged;
        room.Wait(stop.Token);
        loop.Post(() =>
        {
            room.Release();
            if (isDamaged)
            {
                log.Recurring("A frame from the TNC is damaged; check --serial-baud, and that the TNC is in KISS mode");
            }

            foreach (var frame in frames.Where(frame => frame.Command == KissCommand.Data))
            {
                hear(frame.Data);
            }
        });
    }

    Task ILineProtocol.StopAsync(ILine line, CancellationToken cancellation) => Task.CompletedTask;
}
