using DxNode.Appliance.Tests.Radio.Simulation;
using DxNode.Ax25.Monitoring;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Appliance.Tests.Radio;

/// <summary>The node as the only one on its site: users connect onward, and ports have calls of their own.</summary>
[TestClass]
public sealed class SwitchTests : SlowChannelTest
{
    private const string On = "[switch]\nenabled = true\n";
    private const string NetRom = "[netrom]\nalias = \"DUTDX\"\n";
    private const string Secret = "example-only";

    private string Traffic => string.Join('\n', Air.Log.Select(entry => FrameText.Describe(entry.Bytes)));

    [TestMethod]
    [DataRow("c 1 GB7XYZ")]
    [DataRow("C 2m gb7xyz s")]
    [DataRow("connect GB7XYZ")]
    public void AUserTalksToAnotherStationWithNoSpotsMixedInAndIsThenBackAtThePrompt(string command)
    {
        Start(On);
        var (far, user) = (new Station(World, "GB7XYZ").Join(Air), Connect("G4AAA"));
        Air.BitErrorRate = 1 / 5000.0;
        Flood(400);
        Type(user, command, "*** Connected to GB7XYZ");
        var start = user.Lines.Count;

        new FastTerminal(World, Node, "G4BBB").Send("talk G4AAA are you there");
        far.Callers[0].Send("Welcome\rbbs> ");
        Type(user, "l 5", "Welcome");
        World.Run(60);
        Assert.AreEqual(("l 5\r", "bbs> "), (far.Callers[0].Text, user.Stream.Unfinished));
        Assert.Contains("G4AAA-15>GB7XYZ SABM", Traffic);

        far.Callers[0].Stream.Close();
        World.Run(90);
        Assert.MatchesRegex(
            @"^Welcome\nbbs> \n\*\*\* Disconnected from GB7XYZ: the station hung up\n.* dxnode >\nG4AAA de G4BBB: are you there\n"
                + "(.*\n)?DX de",
            Text(user, start));
    }

    [TestMethod]
    public void AUserCanGoToANodeByItsAliasAndComeBackToThisOneThroughIt()
    {
        Start(NetRom + On);
        World.Run(60);
        Start($"[netrom]\nalias = \"TWODX\"\n{On}", "GB7TWO");
        World.Run(120);
        var user = Connect("G4AAA");
        Type(user, "c twodx", "Hello G4AAA, this is GB7TWO");
        Type(user, "routes", "> 1 GB7DUT    192 1");
        Type(user, "c dutdx", "Hello G4AAA, this is GB7DUT");
        Type(user, "bye", "*** Disconnected from GB7DUT");
        Type(user, "bye", "*** Disconnected from GB7TWO");
        Type(user, "info", "GB7DUT");
        Assert.ContainsSingle(Node.Cluster.Roster.SessionsOf("G4AAA"));
    }

    [TestMethod]
    public void ACallGoesThroughDigipeatersAndOneThatFailsSaysWhy()
    {
        Start(On);
        new Station(World, "GB7DIG").Join(Air, options => options with { Digipeat = true });
        new Station(World, "GB7XYZ").Join(Air);
        var user = Connect("G4AAA-2");
        Type(user, "c 2 GB7XYZ", "There is no port '2', only 2m");
        Type(user, "c 1 GB7DUT", "GB7DUT is this node");
        Type(user, "c GB7OFF", "*** Disconnected from GB7OFF: the station does not answer");
        Type(user, "c 1 GB7XYZ v GB7DIG", "*** Connected to GB7XYZ");
        Assert.Contains("G4AAA-13>GB7XYZ,GB7DIG*", Traffic);
        Type(user, "~.", "*** Disconnected from GB7XYZ: we hung up");
    }

    [TestMethod]
    public void AReaderWhoIsBusyHoldsBackTheOtherStationAndLosesNothing()
    {
        var (user, far) = ConnectThrough();
        var text = string.Concat(Enumerable.Range(0, 1000).Select(n => $"line {n:000}.\r"));
        user.CanReceive = false;
        far.Send(text);
        World.Run(300);
        Assert.IsGreaterThan(text.Length - 4096, far.Unsent);

        user.CanReceive = true;
        Assert.IsTrue(World.RunUntil(() => user.Text.EndsWith(text, StringComparison.Ordinal), 900));
    }

    [TestMethod]
    public void ABusyStationHoldsBackTheUserWhoseLinesAreNotTakenForCommandsWhenItHangsUp()
    {
        var (user, far) = ConnectThrough();
        var text = string.Concat(Enumerable.Range(0, 500).Select(n => $"echo {n:000} of a message\r"));
        far.CanReceive = false;
        user.Send(text);
        World.Run(300);
        Assert.IsGreaterThan(text.Length - 5000, user.Unsent);
        far.CanReceive = true;
        Assert.IsTrue(World.RunUntil(() => far.Text == text, 900));

        far.CanReceive = false;
        user.Send(text[..3300]);
        World.Run(120);
        far.Stream.Abort();
        World.Run(90);
        Assert.MatchesRegex("Disconnected from GB7XYZ.*dxnode >\r$", user.Text);
        Assert.DoesNotContain("of a message", user.Text);
    }

    [TestMethod]
    public void AUserWhoLeavesTakesTheirCallWithThem()
    {
        var (user, far) = ConnectThrough();
        user.Stream.Abort();
        Assert.IsTrue(World.RunUntil(() => far.Closed is not null, 60));
    }

    [TestMethod]
    public void ACallerFromTheInternetKeysTheTransmitterOnlyIfAllowedAndWithAPassword()
    {
        const string Access = "[access]\npassword_rounds = 10000\n";
        Start(Access + On + "allow = [\"G4CCC\"]");
        new Station(World, "GB7XYZ").Join(Air);
        Node.Sysop($"set/password G4BBB {Secret}");
        Assert.Contains("Only callers by radio", TryByTelnet("G4BBB", Secret));
        Assert.Contains("Only callers by radio", TryByTelnet("G4CCC", ""));
        Assert.Contains("needs someone at the keyboard", Node.Sysop("spoof G4CCC c 1 GB7XYZ"));
        Assert.IsEmpty(Air.Log);

        Node.WriteConfiguration(Access + On + "allow = [\"G4BBB\"]");
        Node.Sysop("load/all");
        Assert.Contains("*** Connected to GB7XYZ", TryByTelnet("G4BBB-2", Secret));
    }

    [TestMethod]
    public void WithTheSwitchOffAConnectIsExplainedAndIsNoChat()
    {
        Start("description = \"144.950 MHz\"");
        var user = Connect("G4AAA");
        Type(user, "c 2 GB7XYZ", "does not connect its users onward");
        Type(user, "ports", "does not connect its users onward");
        Type(user, "connect GB7XYZ", "Not Allowed");
        Assert.AreEqual("There is none on record\n", Node.Sysop("show/chat"));

        Node.WriteConfiguration("description = \"144.950 MHz\"\n" + On);
        Node.Sysop("load/all");
        Type(user, "p", "  1 2m 144.950 MHz");
        Type(user, "?", "This is a packet node too");
    }

    [TestMethod]
    public void APortAnswersAndIdentifiesWithItsOwnCallAndAliasAsTheFileNowSays()
    {
        Start("call = \"GB7DUT-2\"\nalias = \"DUT2M\"\n" + NetRom);
        Assert.AreEqual("GB7DUT-2 DUT2M GB7DUT DUTDX", Answering());
        World.Run(600);
        Assert.Contains("GB7DUT-2>ID", Traffic);
        Assert.Contains("GB7DUT>NODES", Traffic);

        Node.WriteConfiguration("call = \"MB7NDX\"\n" + NetRom);
        Node.Sysop("load/all");
        Assert.AreEqual("MB7NDX GB7DUT DUTDX", Answering());
    }

    private static string Text(SimulatedUser user, int start) =>
        string.Join('\n', user.Lines.Skip(start).Select(line => line.Text));

    private void Type(SimulatedUser user, string command, string expected)
    {
        var start = user.Lines.Count;
        user.Stream.Send(command);
        Assert.IsTrue(World.RunUntil(() => Text(user, start).Contains(expected), 400), $"{command}: {Text(user, start)}");
    }

    private (Talker User, Talker Far) ConnectThrough()
    {
        Start(On);
        var (far, user) = (new Station(World, "GB7XYZ").Join(Air), new Station(World, "G4AAA").Join(Air).Connect("GB7DUT"));
        user.Send("c GB7XYZ\r");
        Assert.IsTrue(World.RunUntil(() => user.Text.Contains("*** Connected"), 120));
        return (user, far.Callers[0]);
    }

    private string TryByTelnet(string call, string password)
    {
        var terminal = new FastTerminal(World, Node, call);
        terminal.Send(password);
        terminal.Send("c 1 GB7XYZ");
        World.Run(20);
        return terminal.Text;
    }

    private string Answering()
    {
        var caller = new Station(World, "G4AAA").Join(Air);
        var answering = "GB7DUT-2 DUT2M MB7NDX GB7DUT DUTDX".Split(' ').Where(called =>
        {
            var link = caller.Connect(called);
            World.Run(20);
            link.Stream.Abort();
            World.Run(20);
            return link.Text.StartsWith("Hello G4AAA", StringComparison.Ordinal);
        }).ToList();
        caller.Leave();
        return string.Join(' ', answering);
    }
}
