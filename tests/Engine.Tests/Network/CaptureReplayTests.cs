using System.Text;
using System.Text.RegularExpressions;
using DxNode.Engine.Network;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Network;

/// <summary>Takes DXSpider's place in transcripts of it, and compares what comes out.</summary>
[TestClass]
public sealed partial class CaptureReplayTests : NodeTest
{
    [TestMethod]
    public void EdgeCasesAreTakenAndPassedOnAsDXSpiderDoes()
    {
        // Where this node differs on purpose, by the note above the case.
        var differences = new Dictionary<string, string>
        {
            ["same, 200 kHz higher"] = "+K1AAA", // Newer DXSpider compares whole kHz too,
            ["same, other origin node"] = "-K1AAA", // and ignores the origin.
            ["no comment, then the same from another origin node"] = "-K1AAB",
            ["address: empty, IPv6 with colons, IPv6 with commas, private"] = "~K4AAD", // A private address goes on as PC11.
            ["percent escape, Latin-1, UTF-8 e-acute, UTF-8 euro sign"] = "+K6AAD", // Any UTF-8 is text.
            ["PC11 from a user whose address is known"] = "~K7BBB", // It is passed on unchanged.
            ["PC92 with one hop left"] = "-G3HOP", // H0 would only be dropped.
            ["PC41 twice"] = "+Frederick", // A correction is no duplicate.
            ["PC92 C, K with address and build text, F, D"] = "-^F^", // We answer for our own user.
        };
        var node = AddNode("GB7SPI", "GB7FED", "GB7DUT");
        var ends = new Dictionary<string,
        Client>
        { ["G4AAA"] = node.LogIn("G4AAA"), ["FED"] = node.Telnet(), ["DUT"] = node.Telnet() };
        var cases = File.ReadAllText(Repository.Capture("dxspider/link-edge-cases.txt")).Split("\n# ")
            .TakeWhile(text => !text.StartsWith("second login", StringComparison.Ordinal));
        World.Advance(36);
        var compared = 0;
        foreach (var lines in cases.Skip(1).Select(text => text.Split('\n')))
        {
            var steps = lines[1..].Select(line => line.Split(' ', 3)).Where(step => step.Length == 3).ToList();
            foreach (var step in steps.Where(step => step[1] == ">"))
            {
                ends[step[0]].Send(Bytes(step[2]));
            }

            foreach (var name in (string[])["G4AAA", "DUT"])
            {
                var expected = steps.Where(step => step[0] == name && step[1] == "<")
                    .Select(step => Readable(Bytes(step[2])[..^2]));
                var (theirs, ours) = (Traffic(expected), Traffic(ends[name].ReadBytes().Select(Readable)));
                if (differences.TryGetValue(lines[0], out var difference))
                {
                    var (before, after) = (theirs.RemoveAll(line => line.Contains(difference[1..])), ours.RemoveAll(
                        line => line.Contains(difference[1..])));
                    Assert.AreEqual(
                        name == "DUT" || difference[1] == 'K' ? "-~+".IndexOf(difference[0]) - 1 : 0, after - before, lines[0]);
                }

                Assert.AreEqual(string.Join('\n', theirs), string.Join('\n', ours), $"{name}: {lines[0]}");
                compared += theirs.Count;
            }
        }

        Assert.IsGreaterThan(50, compared);
    }

    [TestMethod]
    public void ACallingDXSpidersWholeSessionIsUnderstood()
    {
        var node = AddNode("GB7SPI", "GB7TWO");
        var (user, link) = (node.LogIn("G4AAA"), node.Telnet());
        World.Advance(18);
        Replay("dxspider/link-pc9x.txt", "> ", link);
        Assert.AreEqual(
            "DX de DL1BBB:     7012.0  VK3ABC       tnx ~ 100o                     0317Z\nG4AAA de DL1BBB: Hello Alan",
            user.Text());
        Assert.EndsWith("GB7SPI       G4AAA\nGB7TWO       DL1BBB       G0TWO", user.Run("sh/c"));
        Assert.DoesNotContain("malformed", node.Sysop.Run("sh/drops"));
    }

    [TestMethod]
    public void ACalledDXSpidersWholeSessionIsUnderstood()
    {
        var node = World.AddNode("GB7TWO", settings => settings with
        {
            Network = new NetworkSettings { Partners = [new("GB7SPI") { Connect = new TelnetTarget("spider", 7300) }] },
        });
        var user = node.LogIn("DL1BBB");
        user.Run("join FOC");
        World.Advance(18);
        Replay("dxspider/link-pc9x.txt", "< ", node.Dialler.Far);
        Assert.AreEqual(
            """
            DX de G4AAA:     14025.0  JA1XYZ       up 2                           0316Z
            To ALL de G4AAA: Six metres is open
            WX de G4AAA: Gales on the coast
            DL1BBB de G4AAA: Good evening
            FOC de G4AAA: Anyone on 80
            WWV de G0SYS <03>:   SFI=150, A=8, K=2, No Storms -> No Storms
            WCY de G0SYS <03> : K=2 expK=3 A=8 R=95 SFI=150 SA=qui GMF=qui Au=no
            """,
            user.Text());
        Assert.MatchesRegex(
            @"^GB7TWO\nPC92\^GB7TWO\^11778\^A\^\^5GB7SPI\^H99\^\nPC92\^GB7TWO\^11778.01\^K\^5GB7TWO:5457:.*\nPC20\^\n",
            node.Dialler.Far.Text());
        Assert.Contains("Alan\nQTH          : Norwich\nLocation     : 52 39 N 1 17 E (JO02PP)", user.Run("sh/st G4AAA"));
        Assert.Contains("The link with GB7SPI is down: it said goodbye (Disconnected by System Op)", node.Log);
    }

    [TestMethod]
    public void AnOldStylePartnerGetsWhatDXSpiderSendsIt()
    {
        var node = AddNode("GB7SPI", "GB7OLD");
        node.Sysop.Run("set/node GB7OLD");
        var (user, sysop, link) = (node.LogIn("G4AAA", "192.0.2.138"), node.LogIn("G0SYS"), node.Telnet());
        var lines = File.ReadLines(Repository.Capture("dxspider/link-ak1a.txt"))
            .TakeWhile(line => !line.StartsWith("# WWV", StringComparison.Ordinal)).ToList();
        var shown = new List<string>();
        foreach (var line in lines.Where(line => !line.Contains("announce sysop")))
        {
            (line.StartsWith("> ", StringComparison.Ordinal)
                ? link
                : line.StartsWith("G4AAA > ", StringComparison.Ordinal) ? user : null)
                ?.Send(line[(line.IndexOf('>') + 2)..] + "\r\n");
            shown.AddRange(user.Text().Split('\n', StringSplitOptions.RemoveEmptyEntries));
        }

        static string Comparable(IEnumerable<string> sentences) => string.Join('\n', sentences
            .Where(sentence => sentence is ['P', 'C', ..] && sentence[2..4] is not ("18" or "51") && !sentence.Contains("sysops"))
            .Select(sentence => sentence.TrimEnd('^', '~').Replace("G4AAA - 1^G0SYS - 1", "G0SYS - 1^G4AAA - 1")));

        Assert.AreEqual(
            Comparable(lines.Where(line => line.StartsWith("< ", StringComparison.Ordinal)).Select(line => line[2..])),
            Comparable(link.Read()));
        CollectionAssert.AreEqual(
            lines.Where(line => line.StartsWith("G4AAA < ", StringComparison.Ordinal) && !line.EndsWith('>'))
                .Select(line => line[8..].Replace(@"\a", "")).ToList(),
            shown);
        Assert.Contains("GB7OLD       (G3AWY)      G3OLD", sysop.Run("sh/c"));
    }

    private static byte[] Bytes(string line) => Encoding.Latin1.GetBytes(
        Escape().Replace(line.Replace(" [no line end]", " "), code => $"{(char)Convert.ToByte(code.Value[2..], 16)}") + "\r\n");

    // Users get UTF-8 with padding by bytes, so only the words are compared.
    private static string Readable(byte[] line) =>
        line is [(byte)'P', (byte)'C', ..]
            ? Encoding.Latin1.GetString(line)
            : string.Join(' ', Engine.Text.UserText.Words(Engine.Text.UserText.Decode(line)));

    /// <summary>Leaves out what each program says of itself.</summary>
    private static List<string> Traffic(IEnumerable<string> lines) => [.. lines.Where(line => !OwnWords().IsMatch(line))];

    private static void Replay(string capture, string direction, Client link)
    {
        foreach (var line in File.ReadLines(Repository.Capture(capture))
            .Where(line => line.StartsWith(direction, StringComparison.Ordinal)))
        {
            link.Send(line.EndsWith("[no line end]", StringComparison.Ordinal) ? Bytes(line[2..])[..^2] : Bytes(line[2..]));
        }
    }

    private TestNode AddNode(string call, params string[] partners) => World.AddNode(call, settings => settings with
    {
        Network = new NetworkSettings
        {
            Partners = [.. partners.Select(
            partner => new Partner(partner) { FromNetworks = LinkTest.Address })]
        },
    });

    [GeneratedRegex(@"\\x[0-9a-f]{2}")]
    private static partial Regex Escape();

    [GeneratedRegex(@"^(login|PC18|PC22|PC92\^GB7SPI|PC51\^GB7DUT\^GB7SPI|$)")]
    private static partial Regex OwnWords();
}
