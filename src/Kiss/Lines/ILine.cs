namespace DxNode.Kiss.Lines;

/// <summary>
/// An open two-way byte stream to a device. Every failure is an <see cref="IOException"/> that names its cause.
/// </summary>
public interface ILine : IAsyncDisposable
{
    /// <summary>Waits for at least one byte. The end of the stream is a failure.</summary>
    ValueTask<ReadOnlyMemory<byte>> ReadAsync(CancellationToken cancellation);

    ValueTask WriteAsync(ReadOnlyMemory<byte> bytes, CancellationToken cancellation);
}

/// <summary>Where a device is, and how to open a line to it.</summary>
public interface ILineAddress
{
    Task<ILine> OpenAsync(CancellationToken cancellation);
}
