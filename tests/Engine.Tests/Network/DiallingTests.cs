using DxNode.Engine.Network.Dialling;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Network;

[TestClass]
public sealed class DiallingTests : LinkTest
{
    private Client Far => Node.Dialler.Far;

    [TestMethod]
    [DataRow("TELNET://Host.example.org:7300/", "telnet://host.example.org:7300")]
    [DataRow("telnet://[2001:db8::1]", "telnet://[2001:db8::1]:23")]
    [DataRow("ax25://2m/gb7fed-2?via=mb7aa,gb7bb-1", "ax25://2m/GB7FED-2?via=MB7AA,GB7BB-1")]
    [DataRow("netrom://feddx", "netrom://FEDDX")]
    [DataRow("wampes://localhost/db0aab", "wampes://localhost:4718/DB0AAB")]
    [DataRow("program:/usr/local/bin/dial a b", "program:/usr/local/bin/dial")]
    [DataRow("script:gb7fed", "script:gb7fed")]
    [DataRow("host:7300", null)]
    [DataRow("telnet://host:99999", null)]
    [DataRow("ax25://GB7FED", null)]
    [DataRow("ax25://2m/GB7FED-16", null)]
    [DataRow("script:..", null)]
    public void ATargetIsReadOrRefused(string text, string? meaning)
    {
        if (meaning is null)
        {
            Assert.ThrowsExactly<RefusalException>(() => DialTarget.Parse(text));
            return;
        }

        Assert.AreEqual(meaning, DialTarget.Parse(text).ToString());
    }

    [TestMethod]
    public void AnOldStylePartnerHearsOfAUserWhoComesDuringTheHandshake()
    {
        Dial("telnet://fed:7300");
        Far.Send("login: ");
        Assert.EndsWith("PC20^", Far.Run("PC18^Example node 1.0^5447^"));
        Node.LogIn("G4NEW");
        World.Advance(5);
        Far.Send("PC22^\r\n");
        Assert.Contains("PC16^GB7DUT^G4NEW - 1^", Far.Text());
    }

    [TestMethod]
    public void WeAnswerThePromptsSendNoBannerAndSpeakOldStyleToAnOldBanner()
    {
        Dial("telnet://fed:7300", "Secret");
        Far.Send("Welcome\r\nlog");
        Far.Send("in: ");
        Far.Send("password: ");
        Assert.AreEqual("GB7DUT\nSecret", Far.Text());
        Far.Send("PC38^GB7FED^~\r\nPC18^Example node 1.0^5447^\r\n");
        Assert.AreEqual("PC19^1^GB7DUT^0^5457^H15^\nPC20^", Far.Text());
        Far.Send("PC22^\r\n");
        Assert.Contains("The link with GB7FED is up: old style, to far", Node.Log);
    }

    [TestMethod]
    [DataRow("Hello\r\nGB7DUT de GB7FED 21-Dec-2026 0316Z dxspider >\r\n", "it takes this node for a user. Its sysop must")]
    [DataRow("PC18^x pc9x^5457^\r\nPC92^GB7AAA^11762^K^5GB7AAA^1^0^H99^\r\nPC22^\r\n", "it calls itself GB7AAA")]
    public void ALinkThatIsSetUpWronglyAtEitherEndFailsAtOnceWithTheRemedy(string heard, string remedy)
    {
        Dial("telnet://fed:7300");
        Far.Send(heard);
        Assert.IsTrue(Far.Connection.IsClosed);
        Assert.Contains(remedy, Node.Log[^1]);
        Assert.StartsWith("Nodes: 0/1 ", Node.Sysop.Run("sh/cl"));
    }

    [TestMethod]
    public void ACcClusterThatWeCallNeedsNoPc22()
    {
        Dial("telnet://fed:7300");
        Far.Send("PC18^CCCluster Version: 3.397^5457^\r\nPC92^GB7FED^11762^K^5GB7FED:5457^1^0^H99^\r\n");
        Assert.Contains("The link with GB7FED is up: pc9x, to far", Node.Log);
    }

    [TestMethod]
    [DataRow(true)]
    [DataRow(false)]
    public void ADXSpiderThatWeHaveCalledIsCalledAgainAndNeverSentABanner(bool byInit)
    {
        const string Banner = "PC18^DXSpider Version: 1.57 Build: 633 pc9x^5457^\r\n";
        var built = World.Loop.UtcNow.AddDays(-10);
        Configure(settings => settings with { Network = Network, Clock = new() { Built = built } });
        Dial("telnet://fed:7300");
        World.StepClock(TimeSpan.FromDays(byInit ? 0 : -9000));
        var first = Far;
        first.Send(Banner + "PC22^\r\n");
        World.StepClock(TimeSpan.FromDays(byInit ? 0 : 9000));
        Node.Sysop.Run(byInit ? "init gb7fed" : "links");
        Assert.MatchesRegex(@"(?s)^(?!.*PC18).*PC39\^GB7DUT\^", first.Text());
        World.Advance(3);
        Far.Send(Banner + "PC22^\r\n");
        Assert.AreEqual("The link with GB7FED is up: pc9x, to far", Node.Log.Last(line => line.Contains("The link")));
        World.Advance(200);
        Assert.HasCount(2, Node.Dialler.Calls);
    }

    [TestMethod]
    public void NoPasswordCrossesTheAir()
    {
        Dial("ax25://2m/GB7FED", "Secret");
        Far.Send("password: ");
        Assert.AreEqual("", Far.Text());
        Assert.Contains("it asks for a password", Node.Log[^1]);
    }

    [TestMethod]
    public void FailedCallsBackOffWithJitterAndAStableLinkStartsAfresh()
    {
        Network =
            Network with { Partners = [new("GB7FED") { Connect = new TelnetTarget("fed", 7300), PingInterval = TimeSpan.Zero }] };
        Node.Dialler.Answer = FakeDialler.Refuse;
        World.Advance(TimeSpan.FromHours(2));
        var gaps = Node.Dialler.Calls.Zip(Node.Dialler.Calls.Skip(1), (one, next) => (next.At - one.At).TotalSeconds).ToList();
        double[] least = [60, 120, 240, 480, 960, 1800, 1800];
        Assert.IsTrue(
            gaps.Zip(least).All(gap => gap.First > gap.Second && gap.First <= gap.Second * 1.25) && gaps.Count >= 7,
            string.Join(' ', gaps));
        Assert.MatchesRegex(
            "GB7FED DXSP down: next call in .*; last time: telnet://fed:7300: connection refused", Node.Sysop.Run("links"));

        Node.Dialler.Answer = null;
        Node.Sysop.Run("connect gb7fed");
        Far.Send("PC18^x^5457^\r\nPC22^\r\n");
        World.Advance(600);
        Far.Connection.Lose("reset");
        Node.Dialler.Calls.Clear();
        World.Advance(75);
        Assert.HasCount(1, Node.Dialler.Calls);
    }

    [TestMethod]
    public void ADisconnectedLinkIsLeftDownUntilConnect()
    {
        Dial("telnet://fed:7300");
        Far.Send("PC18^x^5457^\r\nPC22^\r\n");
        Assert.Contains("not called again until connect GB7FED", Node.Sysop.Run("disconnect gb7fed"));
        World.Advance(3600);
        Assert.HasCount(1, Node.Dialler.Calls);
        Assert.AreEqual("connection to GB7FED started", Node.Sysop.Run("connect gb7fed"));
        Assert.HasCount(2, Node.Dialler.Calls);
    }

    [TestMethod]
    [DataRow("wampes://localhost/GB7FED-3", "connect ax25 gb7fed-3 gb7dut")]
    [DataRow("program:dial 2m", "connect ax25 gb7fed gb7dut")]
    public void WampesAndAClxProgramAreToldWhomToCall(string target, string request)
    {
        Dial(target);
        Assert.AreEqual(request, Far.Text());
        Far.Send("*** connected to GB7FED\nPC18^x pc9x^5457^\n");
        Assert.EndsWith("PC20^", Far.Text());
    }

    [TestMethod]
    public void AScriptThatNamesNetromCallRunsOnOurOwnStack()
    {
        Node.Files.Write("connect/hops", """
            timeout 60
            abort (Busy|Sorry|Fail)
            # two nodes on the way
            connect ax25 /usr/sbin/netrom_call bbs gb7dut g1tlh
            'Connect' ''
            'Connect' 'c np7'
            '*** connected' 'c gb7fed'
            'to GB7[F-G]ED' ''
            client gb7fed ax25
            """);
        Assert.AreEqual("connection to GB7FED started", Node.Sysop.Run("connect hops"));
        Assert.AreEqual(("netrom://G1TLH", "c np7"), (Node.Dialler.Calls[0].Target.ToString(), Far.Text()));
        Assert.AreEqual("c gb7fed", Far.Run("*** Connected to NP7"));
        Assert.EndsWith("PC20^", Far.Run("Connected to GB7FED\rPC18^DXSpider Version: 1.57 pc9x^5457^"));
    }

    [TestMethod]
    [DataRow("Sorry, busy\r\n", "the script's abort pattern matched; its last words were 'Sorry, busy'")]
    [DataRow("Who?\r\n", "it did not send 'ogin:' in time; its last words were 'Who?'")]
    public void AScriptThatFailsSaysWhy(string heard, string reason)
    {
        Node.Files.Write(
            "connect/GB7FED", "timeout 15\r\nabort sorry\r\nconnect telnet fed.example.org 7300\r\n'ogin:' 'gb7dut'\r\n");
        Node.Sysop.Run("connect gb7fed");
        Far.Send(heard);
        World.Advance(15);
        Assert.AreEqual($"The call to GB7FED failed: telnet://fed.example.org:7300: {reason}", Node.Log[^1]);
    }

    [TestMethod]
    [DataRow("connect telnet host", "telnet://host:23")]
    [DataRow("connect agw 1 g1tlh", "ax25://1/G1TLH")]
    [DataRow("co ax25 /usr/sbin/ax25_call -i 128 ax0 gb7dut gb7fed via mb7aa", "ax25://ax0/GB7FED?via=MB7AA")]
    [DataRow("connect prog /usr/bin/ssh -T far", "program:/usr/bin/ssh")]
    [DataRow("timeout soon", "f:1: expected timeout SECONDS")]
    [DataRow("\nconnect ax25 ax25_call ax0", "f:2: connect takes telnet HOST PORT")]
    [DataRow("connect telnet host\n'unclosed", "f:2: expected")]
    [DataRow("# nothing", "f has no connect line")]
    public void AScriptsConnectLineNamesItsTargetOrItsFault(string text, string outcome)
    {
        string Outcome()
        {
            try
            {
                return ConnectScript.Parse(new TextFile("f", text)).Target.ToString();
            }
            catch (RefusalException fault)
            {
                return fault.Message;
            }
        }

        Assert.StartsWith(outcome, Outcome());
    }

    [TestMethod]
    public void ConnectReadsNothingOutsideItsFolder()
    {
        Assert.AreEqual("That is not a call or a script's name", Node.Sysop.Run("connect ../dxnode.db"));
        Assert.EndsWith("connect/gb7two does not exist", Node.Sysop.Run("connect GB7TWO"));
        Assert.StartsWith("GB7XXX is no partner or feed, and ", Node.Sysop.Run("connect gb7xxx"));
    }

    private void Dial(string target, string? password = null)
    {
        Network = Network with { Partners = [new("GB7FED") { Connect = DialTarget.Parse(target), Password = password }] };
        Assert.IsEmpty(Node.Dialler.Calls);
        World.Advance(2);
    }
}
