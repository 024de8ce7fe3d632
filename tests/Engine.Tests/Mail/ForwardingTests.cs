using DxNode.Engine.Network.Partners;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Mail;

/// <summary>Whole nodes, with wires between them that are cut.</summary>
[TestClass]
public sealed class ForwardingTests : IDisposable
{
    private static readonly string[] Calls = ["GB7AAA", "GB7BBB", "GB7CCC"];
    private static readonly string[] Text = ["one", "  two €", "", "four", "five", "six", "seven"];

    private readonly World world = new();
    private readonly Dictionary<string, TestNode> nodes = [];
    private Action<Wire, string>? tap;

    private TestNode A => Node(Calls[0]);

    private TestNode B => Node(Calls[1]);

    private TestNode C => Node(Calls[2]);

    [TestMethod]
    [DataRow("send G4BBB", false)]
    [DataRow("send G4BBB", true)]
    [DataRow("sb ALL", false)]
    [DataRow("sb ALL", true)]
    public void ALinkThatDropsAtAnySentenceLosesAndDoublesNothing(string command, bool bothRestart)
    {
        // PC28, PC30, five PC29, PC31, two PC29, PC32, PC33; and once with the whole transfer through.
        const int Sentences = 12;
        A.Table("forward", "B T ALL F");
        B.Table("forward", "B T ALL F");
        for (var dropped = 1; dropped <= Sentences + 1; dropped++)
        {
            var (subject, seen) = ($"Drop {dropped}", 0);
            B.LogIn("G4BBB");
            A.Sysop.Mail(command, subject, Text);
            tap = (wire, line) => CutIf(wire, IsMail(line) && ++seen == dropped);
            var first = Link(A, B);
            Assert.AreEqual((dropped <= Sentences, Math.Min(dropped, Sentences)), (first.IsCut, seen));
            Assert.AreEqual(dropped >= Sentences ? 1 : 0, B.Live(subject));
            first.Cut();
            tap = null;
            if (bothRestart)
            {
                A.Restart();
                B.Restart();
                B.LogIn("G4BBB");
            }

            Link(A, B).Cut();
            Assert.AreEqual((command == "sb ALL" ? 1 : 0, 1), (A.Live(subject), B.Live(subject)), subject);
            Assert.EndsWith($"{subject}\none\n  two EUR\n\nfour\nfive\nsix\nseven", B.Sysop.Run($"read {dropped}"));
            B.Sysop.Run("disconnect G4BBB");
        }
    }

    [TestMethod]
    public void AMessageThatMayHaveArrivedGoesToNoOtherNeighbour()
    {
        var reader = B.LogIn("G4BBB");
        A.Sysop.Mail("send G4BBB");
        tap = (wire, line) => CutIf(wire, line.StartsWith("PC33", StringComparison.Ordinal));
        Link(A, B);
        tap = null;
        reader.Run("bye");
        C.LogIn("G4BBB");
        Link(A, C);
        Assert.AreEqual((1, 1, 0), Copies());
        Link(A, B);
        Assert.AreEqual((0, 1, 0), Copies());
        Link(B, C);
        Assert.AreEqual((0, 0, 1), Copies());
    }

    [TestMethod]
    public void MailFollowsItsRecipientRoundARingAndAReceiptComesBack()
    {
        Link(A, B);
        Link(B, C);
        Link(C, A);
        var writer = A.LogIn("G4AAA");
        writer.Mail("send rr G4BBB");
        foreach (var node in new[] { B, C, A, B, A, C, B, C, A, B, C })
        {
            var visit = node.LogIn("G4BBB");
            world.Advance(600);
            Assert.AreEqual((node == A ? 1 : 0, node == B ? 1 : 0, node == C ? 1 : 0), Copies());
            visit.Run("bye");
            world.Advance(300);
        }

        var reader = C.LogIn("G4BBB");
        world.Advance(600);
        reader.Run("read");
        world.Advance(30);
        Assert.Contains("G4BBB read your message on GB7CCC", writer.Run("read"));
    }

    [TestMethod]
    public void MailGoesToTheHomeNodeAndDoesNotBounceWhenNodesDisagree()
    {
        A.LogIn("G4BBB").Run("set/homenode GB7CCC\r\nbye");
        B.LogIn("G4BBB").Run("set/homenode GB7CCC\r\nbye");
        C.LogIn("G4BBB").Run("set/homenode GB7AAA\r\nbye");
        Link(A, B);
        Link(B, C);
        A.Sysop.Mail("send G4BBB");
        world.Advance(1800);
        Assert.AreEqual(((0, 0, 1), "1"), (Copies(), B.Sysop.Listed()));
    }

    [TestMethod]
    public void BulletinsThatCrossInARingArriveOnce()
    {
        Array.ForEach([A, B, C], node => node.Table("forward", "B T * F"));
        Link(A, B);
        Link(B, C);
        Link(C, A);
        Array.ForEach([A, B, C], node => node.Sysop.Mail("sb ALL", $"Grüße € {node.Cluster.Settings.Call}", Text));
        world.Advance(60);
        Array.ForEach([A, B, C], node => Assert.AreEqual("1 2 3", node.Sysop.Listed()));
        A.Sysop.Run("kill full 1");
        world.Advance(5);
        Array.ForEach([A, B, C], node => Assert.Contains("Killed       : 1", node.Sysop.Run("stat/msg")));
    }

    public void Dispose() => world.Dispose();

    private static bool IsMail(string line) => line is ['P', 'C', '2', '8' or '9', ..] or ['P', 'C', '3', >= '0' and <= '3', ..];

    private static void CutIf(Wire wire, bool isTime)
    {
        if (isTime)
        {
            wire.Cut();
        }
    }

    private (int, int, int) Copies() => (A.Live("Sked"), B.Live("Sked"), C.Live("Sked"));

    private TestNode Node(string call)
    {
        var partners = Calls.Except([call]).Select(other => new Partner(other) { FromNetworks = LinkTest.Address }).ToList();
        return nodes.GetValueOrDefault(call)
            ?? (nodes[call] = world.AddNode(call, settings => settings with { Network = new() { Partners = partners } }));
    }

    private Wire Link(TestNode caller, TestNode called)
    {
        Wire? wire = null;
        var call = called.Cluster.Settings.Call;
        caller.Files.Write($"connect/{call}", "connect telnet far 7300");
        caller.Dialler.Answer = _ =>
        {
            wire = new Wire(caller, called, TimeSpan.FromMilliseconds(50));
            wire.Tap = line => tap?.Invoke(wire, line);
            return wire.CallersEnd;
        };
        world.Settle();
        caller.Sysop.Run($"connect {call}");
        world.Advance(1200);
        return wire!;
    }
}
