using System.Text;
using DxNode.Engine.Connections;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Tests.Harness;

/// <summary>The far end of a connection, which takes output at once unless it is stalled.</summary>
internal sealed class Client : ITransport
{
    private readonly World world;
    private readonly List<byte[]> received = [];

    public Client(World world, Func<ITransport, Connection> connect)
    {
        this.world = world;
        Connection = connect(this);
        world.Settle();
    }

    public Connection Connection { get; }

    public bool IsStalled
    {
        get;
        set
        {
            field = value;
            Wake();
            world.Settle();
        }
    }

    public void Wake()
    {
        while (!IsStalled && Connection.Outbox.TryTake(out var item))
        {
            received.Add(item.Text);
        }
    }

    public void Send(byte[] bytes)
    {
        Connection.Receive(bytes);
        world.Settle();
    }

    public void Send(string text) => Send(Encoding.UTF8.GetBytes(text));

    /// <summary>The lines that have arrived since the last read, as bytes.</summary>
    public List<byte[]> ReadBytes()
    {
        List<byte[]> lines = [.. received];
        received.Clear();
        return lines;
    }

    /// <summary>The lines that have arrived since the last read, prompts included.</summary>
    public List<string> Read() => [.. ReadBytes().Select(line => UserText.Decode(line).TrimStart(UserSession.FailureMark))];

    /// <summary>Drops what is unread, sends a line, and returns the answer without prompts as one text.</summary>
    public string Run(string line)
    {
        received.Clear();
        Send(line + "\r\n");
        return Text();
    }

    /// <summary>What has arrived since the last read, without prompts, as one text.</summary>
    public string Text() => string.Join('\n', Read().Where(line => !line.EndsWith(" dxnode >", StringComparison.Ordinal)));

    /// <summary>The DX calls in the spots or show/dx rows of a text.</summary>
    public static string CallsIn(string text) =>
        string.Join(' ', text.Split('\n').Select(UserText.Words).Select(words => words switch
    {
        ["DX", "de", _, _, var call, ..] => call,
        [[>= '0' and <= '9', ..], var call, .., [.., '>']] => call,
        _ => null,
    }).OfType<string>());
}
