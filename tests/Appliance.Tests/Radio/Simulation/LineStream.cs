using System.Text;
using DxNode.Ax25.Streams;

namespace DxNode.Appliance.Tests.Radio.Simulation;

/// <summary>One end of a link or circuit, which sends lines strictly in order and reports those that it gets.</summary>
internal sealed class LineStream(IStreamControl stream, Action<string> received) : IStreamUser
{
    private readonly Queue<string> unsent = new();
    private string sending = "";

    /// <summary>What has come since the last line end.</summary>
    public string Unfinished { get; private set; } = "";

    public bool HasClosed { get; private set; }

    public bool CanReceive => true;

    public void Send(string line)
    {
        unsent.Enqueue(line);
        stream.Wake();
    }

    public ReadOnlyMemory<byte> Pull(int size)
    {
        while (sending.Length < size && unsent.TryDequeue(out var line))
        {
            sending += line + '\r';
        }

        var frame = sending[..Math.Min(size, sending.Length)];
        sending = sending[frame.Length..];
        return Encoding.Latin1.GetBytes(frame);
    }

    public void OnReceived(ReadOnlySpan<byte> data)
    {
        var lines = (Unfinished + Encoding.Latin1.GetString(data)).Split('\r');
        Unfinished = lines[^1];
        Array.ForEach(lines[..^1], received);
    }

    public void OnConnected()
    {
    }

    public void OnClosed(CloseReason reason) => HasClosed = true;
}
