using System.Buffers.Binary;
using DxNode.Kiss.Codec;
using DxNode.Kiss.Lines;

namespace DxNode.Kiss.Tncs;

/// <summary>A KISS TNC on a serial line or TCP. Run its <see cref="Line"/>; events come on pool threads.</summary>
public sealed class Tnc : ILineProtocol
{
    // A TNC that loses power behind a live serial adapter forgets its parameters, and nothing tells the host.
    private static readonly TimeSpan ParameterLife = TimeSpan.FromMinutes(5);

    private readonly TncOptions options;
    private readonly TimeProvider time;
    private readonly byte[] opening;
    private readonly byte[] parameters;
    private KissDecoder decoder = new();
    private long parametersSent;

    public Tnc(ILineAddress address, TncOptions options, TimeProvider time)
    {
        (this.options, this.time) = (options, time);
        var frames = options.Ports.SelectMany(port => port.Value.ToFrames(port.Key)).ToList();
        opening = [.. frames.SelectMany(Encode)];

        // The hardware command is not repeated: a NinoTNC writes modes 0 to 14 to its flash, and can lose the next frame.
        parameters = [.. frames.Where(frame => frame.Command != KissCommand.SetHardware).SelectMany(Encode)];
        Line = new LineKeeper(address, this, time);
    }

    /// <summary>A frame was heard: the KISS port and the AX.25 frame.</summary>
    public event Action<int, ReadOnlyMemory<byte>>? Received;

    /// <summary>A frame that was sent with a tag has gone out: the KISS port and the tag.</summary>
    public event Action<int, ushort>? Transmitted;

    /// <summary>A frame was damaged between the TNC and us.</summary>
    public event Action? Damaged;

    public LineKeeper Line { get; }

    /// <summary>Queues a frame, in ACKMODE if it has a tag. False if the TNC is not there.</summary>
    public bool Send(int port, ReadOnlyMemory<byte> frame, ushort? tag = null)
    {
        if (time.GetElapsedTime(Volatile.Read(ref parametersSent)) > ParameterLife && Line.TryWrite(parameters))
        {
            Volatile.Write(ref parametersSent, time.GetTimestamp());
        }

        return Line.TryWrite(Encode(tag is { } number
            ? new KissFrame(port, KissCommand.AckMode, (byte[])[(byte)(number >> 8), (byte)number, .. frame.Span])
            : new KissFrame(port, KissCommand.Data, frame)));
    }

    async Task ILineProtocol.StartAsync(ILine line, CancellationToken cancellation)
    {
        decoder = new KissDecoder(options.Checksum);
        await TncScript.RunAsync(options.Script.Start, line, time, cancellation).ConfigureAwait(false);
        await line.WriteAsync(opening, cancellation).ConfigureAwait(false);
        Volatile.Write(ref parametersSent, time.GetTimestamp());
    }

    void ILineProtocol.Receive(ReadOnlySpan<byte> bytes)
    {
        var before = decoder.Damaged;
        var frames = decoder.Decode(bytes);
        for (var count = before; count < decoder.Damaged; count++)
        {
            Damaged?.Invoke();
        }

        foreach (var frame in frames)
        {
            if (frame.Command == KissCommand.Data)
            {
                Received?.Invoke(frame.Port, frame.Data);
            }
            else if (frame is { Command: KissCommand.AckMode, Data.Length: >= 2 })
            {
                Transmitted?.Invoke(frame.Port, BinaryPrimitives.ReadUInt16BigEndian(frame.Data.Span));
            }
        }
    }

    Task ILineProtocol.StopAsync(ILine line, CancellationToken cancellation) =>
        TncScript.RunAsync(options.Script.Exit, line, time, cancellation);

    private byte[] Encode(KissFrame frame) => KissEncoder.Encode(frame, options.Checksum);
}
