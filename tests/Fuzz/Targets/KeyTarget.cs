using System.Text;
using System.Text.RegularExpressions;
using DxNode.Appliance.Tty;

namespace DxNode.Fuzz.Targets;

/// <summary>A terminal's bytes, in pieces: through the key reader and the line editor into a login and a session.</summary>
internal sealed partial class KeyTarget : ClusterTarget
{
    private static readonly string[] Sessions =
    [
        "\u0001g4aaa\r\nsh/ver\t\rsh/\t\t\u0003talk g4\thello\r\e[A\e[A\e[B\u0017\r\u0004",
        "\u0005g4aaa\recho one two\e[1;5D\eb\ef\eOC\e[3~\u000B\u0001\u0005\u0015\u000C\e[H\e[F\b\u007F\r\u0010\u000E",
        "\u0002g4aaa\r\e[8;24;20t\e[0mannounce grüße 語語語語語語語語語 😀 e\u0301\u200B\e[D\e[D\e[1~x\e[4~\r",
        "\u0001g4ccc\rset/password\rsecret word\rsecret word\r\e[A\rbye\r",
        "\u0001g4ccc\rwrong\e[A\t\rsecret word\rset/page 5\rhelp\r\r\e[24~a\r",
        "\u0004g4aaa\rsp g4bbb\rSubject\rtext\t\e[A\r/ex\rhelp set/\t\rspoof \"a\",b\\nc\r",
    ];

    public override IEnumerable<byte[]> Seeds =>
        [.. Sessions.Select(Encoding.UTF8.GetBytes), Encoding.Latin1.GetBytes("\u0001g4aaa\recho grüße Ärger é\u009B\r")];

    protected override void Run(Cluster cluster, char way, byte[] bytes)
    {
        var (parts, reader) = (bytes.Chunk(Math.Max(1, (int)way)).ToList(), new KeyReader());
        CollectionAssert.AreEqual(new KeyReader().Read(bytes), parts.SelectMany(part => reader.Read(part)).ToList());

        _ = cluster.Bystander;
        var (node, client) = (cluster.Node.Cluster, cluster.Node.Telnet($"198.51.100.{way % 256}"));
        var completer = new Completer(node.Commands, node.Roster, node.Network.View) { Connection = client.Connection };
        var editor = new LineEditor(new CommandHistory(), completer, Palette.Usual, columns: 40, node.Settings.Limits.LineBytes);
        client.IsStalled = true;
        foreach (var part in parts)
        {
            var entered = editor.Type(part);
            Assert.IsFalse(Encoding.UTF8.GetString(entered).Replace("\n", "").Any(char.IsControl), "It passes on a control key.");
            client.Send(entered);
            while (client.Connection.Outbox.TryTake(out var item))
            {
                editor.Show(item);
            }

            var screen = Encoding.Latin1.GetString(editor.TakeOutput());
            Assert.IsFalse(ForeignEscape().IsMatch(screen), screen);
        }

        cluster.Finish(client);
    }

    [GeneratedRegex(@"\e(?!\[(K|H|2J|\d+D|[\d;]*m))")]
    private static partial Regex ForeignEscape();
}
