using System.Diagnostics.CodeAnalysis;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Link;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.Stations;

/// <summary>
/// The text of an AX.25 link. A write waits while 4 KiB are unsent, and the other station is told to wait while 4 KiB are unread.
/// One read and one write may be under way at a time. A failure of the link is a <see cref="LinkException"/>.
/// </summary>
[SuppressMessage("ApiDesign", "RS0027", Justification = "The optional parameters are those of Stream.")]
public sealed class LinkStream : Stream
{
    private readonly LinkBuffers buffers = new();
    private readonly PortDriver driver;
    private readonly DataLink link;
    private volatile bool isClosed;

    internal LinkStream(PortDriver driver, DataLink link)
    {
        (this.driver, this.link) = (driver, link);
        link.Attach(Pid.Text, buffers);
    }

    public Address Local => link.Local;

    public Address Remote => link.Remote;

    public override bool CanRead => !isClosed;

    public override bool CanWrite => !isClosed;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    // After a reset the link may be serving a new stream.
    private bool IsLinked => buffers.Ending is null;

    /// <summary>Gives 0 once the other station has disconnected and all its text has been read.</summary>
    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        var count = 0;
        await driver.RepeatUntilAsync(TryRead, cancellationToken).ConfigureAwait(false);
        return count;

        bool TryRead()
        {
            ObjectDisposedException.ThrowIf(isClosed, this);
            if (!buffers.HasReceived)
            {
                return buffers.Ending == CloseReason.ClosedByPeer || ThrowIfEnded();
            }

            count = buffers.Read(buffer.Span);
            link.Wake();
            return true;
        }
    }

    /// <summary>Queues bytes, which go out without a flush. If it is cancelled, the first part of them may still go.</summary>
    public override async ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        await driver.RepeatUntilAsync(TryWrite, cancellationToken).ConfigureAwait(false);

        bool TryWrite()
        {
            ObjectDisposedException.ThrowIf(isClosed, this);
            ThrowIfEnded();
            if (buffers.Write(buffer.Span) is > 0 and var count)
            {
                buffer = buffer[count..];
                link.Wake();
            }

            return buffer.IsEmpty;
        }
    }

    /// <summary>Waits until the other station has acknowledged all that has been written.</summary>
    public override Task FlushAsync(CancellationToken cancellationToken) =>
        driver.RepeatUntilAsync(() => buffers.Undelivered == 0 || ThrowIfEnded(), cancellationToken);

    /// <summary>Delivers all that has been written, and then disconnects. If it is cancelled, it aborts.</summary>
    /// <exception cref="LinkException">The link ended with some of that unacknowledged.</exception>
    public async Task CloseAsync(CancellationToken cancellationToken)
    {
        using var aborting = cancellationToken.Register(Abort);
        await EndAsync(cancellationToken).ConfigureAwait(false);
        await FlushAsync(cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Disconnects now, and drops what has not been delivered.</summary>
    public void Abort() => driver.Run(() =>
    {
        BeginClose();
        if (IsLinked)
        {
            link.Abort();
        }
    });

    /// <summary>Like <see cref="CloseAsync"/>, but reports no failure.</summary>
    public override async ValueTask DisposeAsync()
    {
        await EndAsync(CancellationToken.None).ConfigureAwait(false);
        await base.DisposeAsync().ConfigureAwait(false);
    }

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        WriteAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override int Read(byte[] buffer, int offset, int count) =>
        ReadAsync(buffer, offset, count, CancellationToken.None).GetAwaiter().GetResult();

    public override void Write(byte[] buffer, int offset, int count) =>
        WriteAsync(buffer, offset, count, CancellationToken.None).GetAwaiter().GetResult();

    public override void Flush() => FlushAsync(CancellationToken.None).GetAwaiter().GetResult();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    internal Task OpenAsync(CancellationToken cancellation) =>
        driver.RepeatUntilAsync(() => buffers.WasConnected || ThrowIfEnded(), cancellation);

    /// <summary>Begins a clean close and does not wait for it. Disposing of the station does.</summary>
    protected override void Dispose(bool disposing)
    {
        driver.Run(BeginClose);
        base.Dispose(disposing);
    }

    private Task EndAsync(CancellationToken cancellation)
    {
        driver.Run(BeginClose);
        return driver.RepeatUntilAsync(() => buffers.Ending is not null, cancellation);
    }

    private void BeginClose()
    {
        if (IsLinked)
        {
            link.Close();
        }

        isClosed = true;
        buffers.DiscardInput();
    }

    private bool ThrowIfEnded() => buffers.Ending is { } reason ? throw new LinkException(link, reason) : false;
}
