using System.Buffers.Binary;
using System.Net.Sockets;
using System.Text;

namespace DxNode.EndToEnd.Tests.Radio.Rig;

/// <summary>One connection on a Direwolf's own AX.25 stack, driven through its AGW port.</summary>
internal sealed class RadioUser(Direwolf direwolf, string call) : IDisposable
{
    private const int HeaderLength = 36;
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly TcpClient client = new("127.0.0.1", direwolf.AgwPort) { NoDelay = true };
    private string peer = "";
    private string unread = "";
    private bool registered;
    private bool connected;

    /// <summary>Has Direwolf answer calls to this user.</summary>
    public async Task ListenAsync()
    {
        Write('X');
        await WaitAsync(() => registered, "registration");
    }

    public Task AcceptAsync() => WaitAsync(() => connected, "a connection");

    public async Task ConnectAsync(string destination, params string[] path)
    {
        await ListenAsync();
        peer = destination;
        Write(path.Length == 0 ? 'C' : 'v', path.Length == 0 ? [] : [(byte)path.Length, .. path.SelectMany(Field)]);
        await AcceptAsync();
    }

    /// <summary>One I frame, or on a version 2.2 link a series of segments if it is too long for one.</summary>
    public void Send(string text) => Write('D', Encoding.Latin1.GetBytes(text));

    /// <summary>Returns what has come, up to and including the marker.</summary>
    public async Task<string> ReadUntilAsync(string marker)
    {
        await WaitAsync(() => unread.Contains(marker, StringComparison.Ordinal), $"'{marker}'");
        var text = unread[..(unread.IndexOf(marker, StringComparison.Ordinal) + marker.Length)];
        unread = unread[text.Length..];
        return text;
    }

    /// <summary>Types a command and returns its reply with the prompt.</summary>
    public Task<string> CommandAsync(string line)
    {
        Send(line + '\r');
        return ReadUntilAsync(">\r");
    }

    /// <summary>Waits for the other end to hang up, and returns what is unread.</summary>
    public async Task<string> ReadToEndAsync()
    {
        await WaitAsync(() => !connected, "the disconnection");
        return unread;
    }

    public void Dispose() => client.Dispose();

    private static byte[] Field(string text) => Encoding.ASCII.GetBytes(text.PadRight(10, '\0'));

    private void Write(char kind, params byte[] data)
    {
        byte[] message = [0, 0, 0, 0, (byte)kind, 0, 0xF0, 0, .. Field(call), .. Field(peer), .. new byte[8], .. data];
        BinaryPrimitives.WriteInt32LittleEndian(message.AsSpan(28), data.Length);
        client.GetStream().Write(message);
    }

    private async Task WaitAsync(Func<bool> done, string what)
    {
        using var patience = new CancellationTokenSource(Patience);
        try
        {
            while (!done())
            {
                await ReadMessageAsync(patience.Token);
            }
        }
        catch (OperationCanceledException)
        {
            Assert.Fail($"{call} waited in vain for {what}. Unread: {unread}\n{direwolf.Log}");
        }
    }

    private async Task ReadMessageAsync(CancellationToken cancellation)
    {
        var header = new byte[HeaderLength];
        await client.GetStream().ReadExactlyAsync(header, cancellation);
        var data = new byte[BinaryPrimitives.ReadInt32LittleEndian(header.AsSpan(28))];
        await client.GetStream().ReadExactlyAsync(data, cancellation);
        switch ((char)header[4])
        {
            case 'X':
                registered = data is [1];
                break;
            case 'D':
                unread += Encoding.Latin1.GetString(data);
                break;
            case 'C':
                (connected, peer) = (true, Encoding.ASCII.GetString(header, 8, 10).Split('\0')[0]);
                break;
            case 'd':
                Assert.IsTrue(connected, $"{peer} refuses or does not answer.\n{direwolf.Log}");
                connected = false;
                break;
        }
    }
}
