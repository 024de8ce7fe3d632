using System.Buffers;
using System.IO.Pipelines;
using System.Text;
using System.Text.Json;
using DxNode.Appliance.Web.Http;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots;

namespace DxNode.Appliance.Web.Spots;

/// <summary>One event stream. When its reader falls behind, the oldest spots go and it is told how many.</summary>
internal sealed class Viewer(SpotSelection selection, EventLoop loop)
{
    public const int MostQueued = 500;

    // Few at a time, so that a backlog stays in the queue, where it can be dropped.
    private const int MostInOneWrite = 32;

    // Proxies give up on a stream after a minute of silence, and the page takes silence for a lost node.
    private static readonly TimeSpan KeepAliveInterval = TimeSpan.FromSeconds(25);

    private readonly Queue<byte[]> queue = new();
    private TaskCompletionSource? wanted;
    private int skipped;
    private bool ended;

    public SpotSelection Selection => selection;

    public static byte[] Event(string name, Action<Utf8JsonWriter> writeMembers)
    {
        var text = new ArrayBufferWriter<byte>(1024);
        text.Write(Encoding.ASCII.GetBytes($"event: {name}\ndata: "));
        Json.WriteObject(text, writeMembers);
        text.Write("\n\n"u8);
        return text.WrittenSpan.ToArray();
    }

    public void Add(byte[] spot)
    {
        if (queue.Count == MostQueued)
        {
            queue.Dequeue();
            skipped++;
        }

        queue.Enqueue(spot);
        Wake();
    }

    public void End()
    {
        ended = true;
        Wake();
    }

    /// <param name="opening">Events that go before the live ones. They are rendered only as they are sent.</param>
    public async Task RunAsync(IEnumerable<byte[]> opening, PipeWriter output, CancellationToken gone)
    {
        using var watch = gone.Register(() => loop.Post(End));
        var (keepAlive, past) = (loop.CreateTimer(Wake), opening.Chunk(MostInOneWrite).GetEnumerator());
        while (!ended)
        {
            var events = past.MoveNext() ? past.Current : await TakeAsync(keepAlive);
            ended = (await output.WriteAsync(Join(events), gone)).IsCompleted || ended;
        }
    }

    private static ReadOnlyMemory<byte> Join(IReadOnlyList<byte[]> events)
    {
        var text = new ArrayBufferWriter<byte>(events.Sum(each => each.Length));
        foreach (var each in events)
        {
            text.Write(each);
        }

        return text.WrittenMemory;
    }

    private void Wake() => wanted?.TrySetResult();

    private async Task<IReadOnlyList<byte[]>> TakeAsync(LoopTimer keepAlive)
    {
        if (queue.Count == 0)
        {
            keepAlive.Start(KeepAliveInterval);
            await (wanted = new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
            keepAlive.Stop();
        }

        List<byte[]> events = skipped > 0 ? [Event("skipped", json => json.WriteNumber("count", skipped))] : [];
        skipped = 0;
        while (events.Count < MostInOneWrite && queue.TryDequeue(out var spot))
        {
            events.Add(spot);
        }

        return events.Count > 0 ? events : [":\n\n"u8.ToArray()];
    }
}
