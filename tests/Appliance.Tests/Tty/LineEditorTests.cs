using System.Text;
using DxNode.Appliance.Tests.Radio;
using DxNode.Appliance.Tty;
using DxNode.Engine.Connections;

namespace DxNode.Appliance.Tests.Tty;

[TestClass]
public sealed class LineEditorTests : SlowChannelTest, ITransport
{
    private readonly CommandHistory history = new();
    private readonly LineEditor editor;
    private readonly Connection connection;

    public LineEditorTests()
    {
        var node = Start().Cluster;
        connection = node.Accept(new Peer(Medium.Console, "test") { Call = "G0SYS" }, this);
        var completer = new Completer(node.Commands, node.Roster, node.Network.View) { Connection = connection };
        editor = new LineEditor(history, completer, Palette.Usual, columns: 40, longest: 100);
        Node.Run(() => { });
    }

    [TestMethod]
    [DataRow("ac\e[Db\r\n", "abc")]
    [DataRow("ac\eODb\r\0", "abc")]
    [DataRow("abx\u007Fcy\b\n", "abc")]
    [DataRow("bc\u0001a\u0005d\r", "abcd")]
    [DataRow("xabc\e[H\e[3~\r", "abc")]
    [DataRow("one two  \u0017three\r", "one three")]
    [DataRow("one two\e[1;5D\u000Bsix\r", "one six")]
    [DataRow("wrong\u0003right\r", "right")]
    [DataRow("a\e[24~\e[1;2Pb\r", "ab")]
    [DataRow("grüß\u007Fße 😀\u007F!\r", "grüße !")]
    [DataRow("\u0004", "bye")]
    [DataRow("sh/ver\t\r", "show/version ")]
    [DataRow("sho\tvers\t\r", "show/version ")]
    [DataRow("help show/vers\t\r", "help show/version ")]
    [DataRow("talk g0\thello\r", "talk G0SYS hello")]
    [DataRow("zzz\t\r", "zzz")]
    public void KeysEditTheLineHoweverTheBytesAreSplit(string keys, string line)
    {
        Assert.AreEqual(line + "\n", Type(keys));
        Assert.AreEqual(
            line + "\n", Encoding.UTF8.GetString([.. Encoding.UTF8.GetBytes(keys).SelectMany(key => editor.Type([key]))]));
    }

    [TestMethod]
    public void ALatin1TerminalIsUnderstood() =>
        Assert.AreEqual("grüße Ärger é\n", Encoding.UTF8.GetString(editor.Type(Encoding.Latin1.GetBytes("grüße Ärger é\r"))));

    [TestMethod]
    public void TheHistoryKeepsTheDraftAndNoPassword()
    {
        string[] typed = ["who", "who", "set/pass G4ABC hidden", "spoof G4ABC set/password x", "set/password\rhidden", "sh/dx"];
        Array.ForEach(typed, line => Type(line + "\r"));
        Assert.AreEqual("who|sh/dx", string.Join('|', history.Lines));
        Assert.AreEqual("draft\n", Type("draft\e[A\e[A\e[A\e[B\e[B\e[B\r"));
        Assert.AreEqual("sh/dx\n", Type("\e[A\e[A\r"));
    }

    [TestMethod]
    public void NoAnswerToAQuestionForAPasswordIsShownOrRemembered()
    {
        connection.Dialogue = new SecretQuestion();
        editor.Show(new OutboxItem(Lane.Reply, [.. "Kennwort: "u8], EndsLine: false));
        Type("hidden");
        Assert.AreEqual("Kennwort: ", Output());
        Assert.AreEqual("hidden\n", Type("\r"));
        Assert.AreEqual("\r\n", Output());
        Assert.IsEmpty(history.Lines);
    }

    [TestMethod]
    public void TypingCostsAByteAKeyAndASpotGoesInAboveIt()
    {
        Assert.AreEqual("s,h,x,\b \b", string.Join(',', "shx\b".Select(key => Type($"{key}") + Output())));
        editor.Show(OutboxItem.Line(Lane.Spot, "DX de W6XYZ: 14025.0 K1ABC"));
        Assert.AreEqual("\r\e[K\e[36mDX de W6XYZ: 14025.0 K1ABC\e[m\r\nsh", Output());
        Type(KeyReader.NoColour + "\e[D");
        editor.Show(OutboxItem.Line(Lane.Spot, "DX de"));
        Assert.AreEqual("\r\e[KDX de\r\nsh\e[1D", Output());
    }

    [TestMethod]
    [DataRow("To ALL de G4ABC: hello", "33")]
    [DataRow("G0SYS de G4ABC: hello >", "1;35")]
    [DataRow("WWV de W0MU <18>: SFI=70", "32")]
    [DataRow("G0SYS de GB7DUT  1-Mar-2026 1200Z dxnode >", "1")]
    [DataRow("Your name is now Alan", null)]
    public void EachKindOfLineHasItsColour(string line, string? colour) =>
        Assert.AreEqual(colour, Palette.Usual.ColourOf(OutboxItem.Line(Lane.Reply, line)));

    [TestMethod]
    public void NoKeysMakeTheLineWiderThanItsRowOrLongerThanTheLimit()
    {
        string[] keys = ["a", "word ", "語", "é", "\e[D", "\e[C", "\e[H", "\e[F", "\b", "\e[3~", "\u0017", "\eb", "\ef"];
        var (random, line) = (new Random(1), new TypedLine(100));
        var reader = new KeyReader();
        for (var step = 0; step < 5000; step++)
        {
            foreach (var key in reader.Read(Encoding.UTF8.GetBytes(keys[random.Next(step % 1000 < 500 ? 4 : keys.Length)])))
            {
                line.Insert(key.Kind == KeyKind.Text ? char.ConvertFromUtf32(key.Value) : "");
                line.Edit(key.Kind);
            }

            var (text, back) = line.View(39);
            Assert.IsInRange(back, 39, TypedLine.Width(text));
            Assert.Contains(text, line.Text);
            Assert.IsLessThanOrEqualTo(101, line.Text.Length);
        }
    }

    public void Wake()
    {
    }

    private string Type(string keys) => Encoding.UTF8.GetString(editor.Type(Encoding.UTF8.GetBytes(keys)));

    private string Output() => Encoding.UTF8.GetString(editor.TakeOutput());

    private sealed class SecretQuestion : IDialogue
    {
        public int LineLimit => 100;

        public bool AwaitsSecret => true;

        public Task HandleLineAsync(byte[] line) => Task.CompletedTask;

        public void HandleOverlongLine()
        {
        }
    }
}
