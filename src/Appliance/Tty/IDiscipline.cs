using DxNode.Engine.Connections;

namespace DxNode.Appliance.Tty;

/// <summary>What stands between a line's bytes and a connection's lines. It does no I/O.</summary>
internal interface IDiscipline
{
    /// <summary>Takes bytes from the far end, and returns what the connection is to receive.</summary>
    byte[] Type(ReadOnlySpan<byte> bytes);

    void Show(OutboxItem item);

    /// <summary>The bytes for the far end that have gathered since the last call.</summary>
    byte[] TakeOutput();
}

/// <summary>For a program: no echo and no escape sequences, exactly as on telnet.</summary>
internal sealed class PlainDiscipline : IDiscipline
{
    private readonly List<byte> output = [];

    public byte[] Type(ReadOnlySpan<byte> bytes) => bytes.ToArray();

    public void Show(OutboxItem item)
    {
        output.AddRange(item.Text);
        output.AddRange(item.EndsLine ? "\r\n"u8 : []);
    }

    public byte[] TakeOutput()
    {
        byte[] taken = [.. output];
        output.Clear();
        return taken;
    }
}
