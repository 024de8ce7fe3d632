using System.Net.Sockets;
using System.Runtime.InteropServices;
using DxNode.Engine.Connections;
using DxNode.Engine.Scheduling;

namespace DxNode.Appliance.Sockets;

/// <summary>Takes bytes of another protocol out of a stream, in place, and returns how many are left.</summary>
internal delegate int InputFilter(Span<byte> bytes, Connection connection);

/// <summary>
/// Carries a connection over a stream socket. It writes straight from the loop and holds no buffer of its own, so a
/// delivered spot costs one system call and an idle session little memory.
/// </summary>
internal sealed partial class SocketTransport : ITransport, IPacedTransport
{
    private const int BufferSize = 16 * 1024;
    private const int LongestQuickLine = 510;
    private const int NoSignal = 0x4000;
    private static readonly TimeSpan LingerTime = TimeSpan.FromSeconds(3);

    // Sending and receiving each finish with their buffer before they return to the loop.
    [ThreadStatic]
    private static byte[]? sendBuffer;

    [ThreadStatic]
    private static byte[]? receiveBuffer;

    private readonly TaskCompletionSource ended = new();
    private readonly Socket socket;
    private readonly int descriptor;
    private readonly InputFilter? filter;
    private readonly Func<byte[], byte[]>? escape;
    private readonly LoopTimer linger;
    private TaskCompletionSource? inputWanted;
    private bool sending;
    private bool outputEnded;
    private bool inputEnded;

    /// <param name="connect">Gets the engine's side of the connection.</param>
    /// <param name="escape">Does for output the opposite of the filter.</param>
    public SocketTransport(
        Socket socket, EventLoop loop, Func<ITransport, Connection> connect, InputFilter? filter = null,
        Func<byte[], byte[]>? escape = null)
    {
        (this.socket, this.filter, this.escape) = (socket, filter, escape);
        socket.Blocking = false;
        descriptor = (int)socket.SafeHandle.DangerousGetHandle();
        linger = loop.CreateTimer(End);
        Connection = connect(this);
        loop.Spawn(ReceiveAsync);
    }

    public Connection Connection { get; }

    /// <summary>Asks for a turn, where output is paced. The last words of a closed connection need none.</summary>
    public Action<IPacedTransport>? AskForTurn { get; set; }

    public bool AwaitsTurn => !sending && !outputEnded && !Connection.IsClosed;

    /// <summary>Completes when the socket is closed.</summary>
    public Task Ended => ended.Task;

    public void Wake()
    {
        if (inputWanted is { } waiting && Connection.WantsInput)
        {
            inputWanted = null;
            waiting.SetResult();
        }

        if (Connection.IsClosed && !linger.IsRunning && !Ended.IsCompleted)
        {
            linger.Start(LingerTime);
        }

        Flush();
    }

    // Straight to the kernel: the library's layers are four more objects to fetch from memory for each user. The descriptor
    // is good until End, which is also on the loop.
    public bool TrySendAtOnce(byte[] line)
    {
        line = Escape(line);
        if (sending || outputEnded || line.Length > LongestQuickLine || OperatingSystem.IsWindows())
        {
            return false;
        }

        Span<byte> bytes = stackalloc byte[line.Length + 2];
        line.CopyTo(bytes);
        "\r\n"u8.CopyTo(bytes[line.Length..]);
        var sent = (int)SendTo(descriptor, bytes, (nuint)bytes.Length, NoSignal);
        if (sent < bytes.Length)
        {
            Send(bytes[Math.Max(sent, 0)..]);
        }

        return true;
    }

    public byte[] Escape(byte[] text) => escape?.Invoke(text) ?? text;

    void IPacedTransport.Send(ReadOnlySpan<byte> bytes) => Send(bytes);

    [LibraryImport("libc", EntryPoint = "send")]
    private static partial nint SendTo(int descriptor, ReadOnlySpan<byte> bytes, nuint length, int flags);

    private static string Describe(SocketError error) => new SocketException((int)error).Message.ToLowerInvariant();

    private void Flush()
    {
        if (AskForTurn is not null && !Connection.IsClosed)
        {
            AskForTurn(this);
            return;
        }

        var buffer = sendBuffer ??= new byte[BufferSize];
        var length = 0;
        while (!sending && !outputEnded && Connection.Outbox.TryTake(out var item))
        {
            item = item with { Text = Escape(item.Text) };
            if (length + item.Text.Length + 2 > buffer.Length)
            {
                Array.Resize(ref buffer, length + item.Text.Length + 2);
            }

            item.Text.CopyTo(buffer, length);
            length += item.Text.Length;
            if (item.EndsLine)
            {
                "\r\n"u8.CopyTo(buffer.AsSpan(length));
                length += 2;
            }

            // Replies share a write. Some programs see a spot only if it is all that one read returns.
            if (item.Lane == Lane.Spot || length > BufferSize / 2 || !Connection.Outbox.HasReplies)
            {
                Send(buffer.AsSpan(0, length));
                length = 0;
            }
        }

        if (Connection.IsClosed && !sending)
        {
            EndOutput();
        }
    }

    private void Send(ReadOnlySpan<byte> bytes)
    {
        var sent = socket.Send(bytes, SocketFlags.None, out var error);
        if (error is not (SocketError.Success or SocketError.WouldBlock))
        {
            Fail(error);
        }
        else if (sent < bytes.Length)
        {
            sending = true;
            _ = SendLaterAsync(bytes[sent..].ToArray());
        }
    }

    private async Task SendLaterAsync(ReadOnlyMemory<byte> rest)
    {
        await Task.Yield();
        try
        {
            while (!rest.IsEmpty)
            {
                rest = rest[await socket.SendAsync(rest)..];
            }
        }
        catch (Exception fault) when (fault is SocketException or ObjectDisposedException)
        {
            Fail((fault as SocketException)?.SocketErrorCode ?? SocketError.OperationAborted);
        }

        sending = false;
        Flush();
    }

    private async Task ReceiveAsync()
    {
        try
        {
            do
            {
                while (!Connection.WantsInput)
                {
                    await (inputWanted = new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
                }

                // An empty read waits for data without tying up a buffer. The yield gives others a turn during a flood.
                var readable = socket.ReceiveAsync(Memory<byte>.Empty);
                if (readable.IsCompleted)
                {
                    await Task.Yield();
                }

                await readable;
            }
            while (ReceiveAvailable());
        }
        catch (Exception fault) when (fault is SocketException or ObjectDisposedException)
        {
            Fail((fault as SocketException)?.SocketErrorCode ?? SocketError.OperationAborted);
        }
        catch (Exception fault)
        {
            Connection.Fail(fault);
        }

        inputEnded = true;
        Connection.EndInput("hung up");
        Flush();
    }

    private bool ReceiveAvailable()
    {
        var buffer = receiveBuffer ??= new byte[4096];
        var count = socket.Receive(buffer, SocketFlags.None, out var error);
        if (error == SocketError.WouldBlock)
        {
            return true;
        }

        if (error != SocketError.Success)
        {
            Fail(error);
            return false;
        }

        Connection.Receive(buffer.AsSpan(0, filter?.Invoke(buffer.AsSpan(0, count), Connection) ?? count));
        return count > 0;
    }

    private void Fail(SocketError error)
    {
        outputEnded = true;
        Connection.Lose(Describe(error));
    }

    // Closing with input unread would reset the connection, and the peer could lose our last words. So it closes first.
    private void EndOutput()
    {
        if (!outputEnded)
        {
            outputEnded = true;
            try
            {
                socket.Shutdown(SocketShutdown.Send);
            }
            catch (SocketException)
            {
                inputEnded = true;
            }
        }

        if (inputEnded)
        {
            End();
        }
    }

    private void End()
    {
        outputEnded = true;
        linger.Stop();
        socket.Dispose();
        ended.TrySetResult();
    }
}
