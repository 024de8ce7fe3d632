using DxNode.Ax25.Monitoring;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Radio;

/// <summary>
/// Writes every port's frames to a pcap file. A file that has half the allowed size replaces the one before it.
/// </summary>
internal sealed class FrameCapture
{
    public const string Name = "capture.pcap";
    public const string OlderName = "capture.1.pcap";

    private const int MostUnwritten = 4096;
    private static readonly TimeSpan BatchTime = TimeSpan.FromSeconds(5);

    private readonly RadioStack stack;
    private readonly IWorker worker;
    private readonly LoopTimer timer;
    private readonly string olderPath;
    private List<byte[]> batch = [];
    private int unwritten;

    public FrameCapture(string directory, RadioStack stack, EventLoop loop, IWorker worker)
    {
        (this.stack, this.worker) = (stack, worker);
        (FilePath, olderPath) = (Path.Combine(directory, Name), Path.Combine(directory, OlderName));
        timer = loop.CreateTimer(() => loop.Spawn(FlushAsync));
        stack.FramePassed += (port, _, frame) =>
        {
            if (MostBytes is not null && unwritten < MostUnwritten)
            {
                batch.Add(Pcap.Record(loop.UtcNow, stack.Ports.TakeWhile(other => other != port).Count() % 16, frame.Span));
                (unwritten, Frames) = (unwritten + 1, Frames + 1);
                if (!timer.IsRunning || batch.Count == MostUnwritten / 4)
                {
                    timer.Start(batch.Count == MostUnwritten / 4 ? TimeSpan.Zero : BatchTime);
                }
            }
        };
    }

    public string FilePath { get; }

    /// <summary>The size of both files together, or null while the capture is off.</summary>
    public long? MostBytes { get; private set; }

    public long Frames { get; private set; }

    /// <summary>Begins a new file. The last one becomes the older file.</summary>
    public async Task StartAsync(long mostBytes)
    {
        await StopAsync();
        if (await worker.RunAsync(() => Attempt(() => Rotate().Dispose())) is { } problem)
        {
            throw new RefusalException($"The capture cannot start: {problem}");
        }

        (MostBytes, Frames) = (mostBytes, 0);
    }

    public Task StopAsync()
    {
        var flushed = FlushAsync();
        MostBytes = null;
        return flushed;
    }

    private static string? Attempt(Action work)
    {
        try
        {
            work();
            return null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return fault.Message;
        }
    }

    private async Task FlushAsync()
    {
        timer.Stop();
        if (MostBytes is not { } mostBytes)
        {
            return;
        }

        (var records, batch) = (batch, []);
        var problem = await worker.RunAsync(() => Attempt(() => Append(records, mostBytes / 2)));
        unwritten -= records.Count;
        if (problem is not null)
        {
            (MostBytes, unwritten, batch) = (null, unwritten - batch.Count, []);
            stack.Log.Warning($"The capture has stopped: {problem}");
        }
    }

    private void Append(List<byte[]> records, long fileLimit)
    {
        // The sysop may have taken the file away to look at it.
        var file = File.Exists(FilePath) ? new FileStream(FilePath, FileMode.Append) : Rotate();
        try
        {
            foreach (var record in records)
            {
                if (file.Position + record.Length > fileLimit)
                {
                    file.Dispose();
                    file = Rotate();
                }

                file.Write(record);
            }
        }
        finally
        {
            file.Dispose();
        }
    }

    private FileStream Rotate()
    {
        if (File.Exists(FilePath))
        {
            File.Move(FilePath, olderPath, overwrite: true);
        }

        var file = File.Create(FilePath);
        file.Write(Pcap.FileHeader);
        return file;
    }
}
