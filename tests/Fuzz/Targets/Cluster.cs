using System.Net;
using System.Text;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Fuzz.Targets;

/// <summary>A whole engine on the fake clock, with a little of everything in it, and a user and two links that look on.</summary>
internal sealed class Cluster : IDisposable
{
    /// <summary>Never 9, whose commands write files.</summary>
    public const int HighestLevel = 8;

    private static readonly IPNetwork[] Address = [IPNetwork.Parse("192.0.2.0/24")];

    private readonly World world = new();
    private Client? bystander;
    private Client? newStyle;
    private Client? oldStyle;
    private int serial;

    public Cluster()
    {
        Node = world.AddNode(configure: settings => settings with
        {
            Network = new()
            {
                Partners =
                [
                    new("GB7FED") { FromNetworks = Address, Privilege = 5 },
                    new("GB7AKA") { FromNetworks = Address, Type = NodeType.Ak1a },
                    new("GB7CLX") { FromNetworks = Address, Type = NodeType.Clx },
                    new("GB7TWO") { FromNetworks = Address },
                    new("GB7OLD") { FromNetworks = Address, Type = NodeType.Ak1a },
                ],
                Bbses = [new("GB7BBS") { FromNetworks = Address }],
            },
        });
        Node.Files.Write("packclus/bulletin/news", "Some news\n");
        Node.Files.Write("qsl.ful", "3Y0K\nQSL via M0OXO\n&&\n");
        Node.Sysop.Run("dbcreate qsl\r\ndbimport qsl qsl.ful\r\ndbcreate far remote GB7FED\r\nset/usdb K1ABC NH Derry");
        Node.Sysop.Run("wwv sf=150,a=8,k=2,Quiet");
        Node.Spot(14025, "K1ABC", comment: "up 2 QSL via W1AW");
        Node.Spot(50313, "PY9ZZZ", comment: "FT8 IO91<>GG66");
        Bystander.Run("sb all\r\nA subject\r\nA text\r\n/ex\r\nsp g4aaa\r\nHello\r\nA letter\r\n/ex\r\njoin club");
    }

    public TestNode Node { get; }

    /// <summary>G4BBB.</summary>
    public Client Bystander => bystander is { Connection.IsClosed: false } ? bystander : bystander = Node.LogIn("G4BBB");

    public UserSession? SessionOf(Client client) =>
        Node.Cluster.Roster.Sessions.FirstOrDefault(session => session.Connection == client.Connection);

    public Client Link(string call, bool isOldStyle)
    {
        var client = Node.LogIn(call);
        Send(client, isOldStyle
            ? $"PC19^1^{call}^0^5447^H10^\nPC16^{call}^G3{call[3..]} - 1^H10^\nPC20^"
            : $"PC92^{call}^$S^C^5{call}:5457^1G3{call[3..]}^H99^\nPC20^");
        return client;
    }

    /// <summary>Has the node call a partner by a script, and returns the end that answers.</summary>
    public Client Dial(string call)
    {
        const string Script = "connect telnet fed.example.org\nabort BUSY\n'ogin:? *$' 'GB7DUT'\n";
        Node.Files.Write($"connect/{call.ToLowerInvariant()}", Script);
        Node.Dialler.Calls.Clear();
        var answer = Node.Sysop.Run($"connect {call}");
        return Node.Dialler.Calls.Count > 0 ? Node.Dialler.Far : throw new InvalidOperationException(answer);
    }

    /// <summary>Sends lines, given in Latin-1, with the node's date for $D, its time for $T and a new stamp for $S.</summary>
    public void Send(Client client, string lines)
    {
        foreach (var line in lines.Split('\n'))
        {
            var now = world.Loop.UtcNow;
            client.Send(Encoding.Latin1.GetBytes(line.Replace("$D", ClusterTime.Date(now)).Replace("$T", ClusterTime.Time(now))
                .Replace("$S", $"{(int)now.TimeOfDay.TotalSeconds}.{++serial % 10_000:0000}") + "\r\n"));
        }
    }

    public void BringUpLinks()
    {
        newStyle = newStyle is { Connection.IsClosed: false } ? newStyle : Link("GB7TWO", isOldStyle: false);
        oldStyle = oldStyle is { Connection.IsClosed: false } ? oldStyle : Link("GB7OLD", isOldStyle: true);
    }

    /// <summary>Hangs up, lets the rate limits recover, and looks at what has reached the others and the log.</summary>
    /// <param name="isPartner">What a partner sends for other nodes is passed on byte for byte.</param>
    public void Finish(Client? client = null, bool isPartner = false)
    {
        client?.Connection.Lose("hung up");
        world.Advance(20);
        List<byte[]> sentences = [.. newStyle?.ReadBytes() ?? [], .. oldStyle?.ReadBytes() ?? []];
        foreach (var line in (bystander?.ReadBytes() ?? []).Concat(isPartner ? [] : sentences))
        {
            if (line.AsSpan().TrimEnd((byte)'\a').ContainsAnyInRange((byte)0, (byte)31))
            {
                Assert.Fail($"A control character reached someone else: {Encoding.Latin1.GetString(line)}");
            }
        }

        Target.CheckLog(Node.Log);
    }

    public void Dispose() => world.Dispose();
}
