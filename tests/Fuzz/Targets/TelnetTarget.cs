using System.Text;
using DxNode.Appliance.Telnet;

namespace DxNode.Fuzz.Targets;

/// <summary>Bytes from a socket, in pieces: options, line ends, character sets and the login.</summary>
internal sealed class TelnetTarget : ClusterTarget
{
    private static readonly string[] Sessions =
    [
        "\u0001ÿý\u0001ÿû\u0018ÿú\u0018\0vt100ÿðg4aaa\r\0echo ÿÿ aÿ÷b\r\nbye\n",
        "@G4AAA-2\r\nset/name J\u00FCrgen\n\rset/charset ibm\nann gr\u0081\u00E1e\b\b\u007F\r\n",
        "@\r\nnonsense\r\ng4ccc\r\nset/password\r\nsecret word\r\nsecret word\r\n",
        "\u0003g4ccc\r\nwrong\r\nsecret word\r\nset/page 5\nhelp\n\na\n",
        "@GET / HTTP/1.1\r\nHost: x\r\n\r\n",
        "\u0007EA8/G4AAA/P\nset/echo\nset/prompt \\call %T>\n\u001B[A\u0004",
    ];

    public override IEnumerable<byte[]> Seeds => Sessions.Select(Encoding.Latin1.GetBytes);

    protected override void Run(Cluster cluster, char way, byte[] bytes)
    {
        _ = cluster.Bystander;
        var (client, options) = (cluster.Node.Telnet($"198.51.100.{way % 256}"), new TelnetOptions());
        foreach (var part in bytes.Chunk(Math.Max(1, (int)way)))
        {
            client.Send(part[..options.Filter(part, client.Connection)]);
        }

        cluster.Finish(client);
    }
}
