using System.Text;
using DxNode.Ax25.Streams;

namespace DxNode.Ax25.Tests.Simulation;

/// <summary>The user at one end of a link or circuit: it sends what it is given and keeps what it gets.</summary>
internal sealed class Talker(IStreamControl stream) : IStreamUser
{
    private ReadOnlyMemory<byte> unsent;

    public IStreamControl Stream => stream;

    public List<byte> Received { get; } = [];

    public string Text => Encoding.Latin1.GetString([.. Received]);

    public int Unsent => unsent.Length;

    /// <summary>The bytes that the stream has reported as delivered.</summary>
    public int Acknowledged { get; private set; }

    public bool Connected { get; private set; }

    public CloseReason? Closed { get; private set; }

    public bool CanReceive
    {
        get;
        set
        {
            field = value;
            stream.Wake();
        }
    } = true;

    public void Send(string text) => Send(Encoding.Latin1.GetBytes(text));

    public void Send(byte[] bytes)
    {
        unsent = (byte[])[.. unsent.Span, .. bytes];
        stream.Wake();
    }

    public void OnConnected() => Connected = true;

    public ReadOnlyMemory<byte> Pull(int size)
    {
        var part = unsent[..Math.Min(size, unsent.Length)];
        unsent = unsent[part.Length..];
        return part;
    }

    public void OnReceived(ReadOnlySpan<byte> data)
    {
        Assert.IsNull(Closed, "Data came after the close.");
        Received.AddRange(data);
    }

    void IStreamUser.OnAcknowledged(int bytes) => Acknowledged += bytes;

    public void OnClosed(CloseReason reason)
    {
        Assert.IsNull(Closed, "The close was reported twice.");
        Closed = reason;
    }
}
