using DxNode.Appliance.Tests.Radio.Simulation;
using DxNode.Ax25.Channel;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Appliance.Tests.Radio;

/// <summary>What a user gets, and is spared, on a path that fades or crawls.</summary>
[TestClass]
public sealed class FadeTests : SlowChannelTest
{
    private const string Talk = "G4AAA de G4BBB: sked at nine";

    private FastTerminal Sender => field ??= new(World, Node, "G4BBB");

    // Sent while the node still tries the link, or once it has given up; and reconnecting before or after that.
    [TestMethod]
    [DataRow(1, 30)]
    [DataRow(1, 110)]
    [DataRow(105, 110)]
    [DataRow(400, 420)]
    public void WhatWasSentDuringAFadeComesAtTheNextLoginAndOnlyThen(int sentAt, int fadeSeconds)
    {
        var station = BeginFade();
        World.Run(sentAt);
        Sender.Send("talk G4AAA sked at nine");
        Sender.Send("announce the beacon is back");
        Node.Spot("3Y0J", "up 5");
        Node.Spot("3Y0J", "up 1", 7005);
        World.Run(fadeSeconds - sentAt);

        Air.BitErrorRate = 1 / 5000.0;
        var (back, user) = (World.Now, Connect("G4AAA", station));
        foreach (var expected in new[] { Talk, "the beacon is back", "14025.0  3Y0J", "7005.0  3Y0J" })
        {
            var arrival = Assert.ContainsSingle(line => line.Text.Contains(expected), user.Lines, expected);
            Assert.IsLessThan(30, (arrival.Time - back).TotalSeconds);
        }

        World.Run(900);
        Assert.MatchesRegex("(?s)link to G4AAA is down.*G4AAA is back, and has your talk 'sked at nine'", Sender.Text);
        Assert.DoesNotContain("never reached", Sender.Text);
        Assert.DoesNotContain(line => line.Text.StartsWith("Kept", StringComparison.Ordinal), Connect("G4AAA", station).Lines);
    }

    [TestMethod]
    public void TheSenderIsToldOfATalkThatNeverArrives()
    {
        var station = BeginFade("[limits]\nradio_keep_minutes = 2");
        Sender.Send("talk G4AAA sked at nine");
        Assert.IsTrue(World.RunUntil(() => Sender.Text.Contains("Your talk 'sked at nine' never reached G4AAA"), 500));
        Sender.Send("talk G4AAA hello?");
        Assert.Contains("G4AAA not visible", Sender.Text);

        Air.BitErrorRate = 0;
        Assert.DoesNotContain(line => line.Text == Talk, Connect("G4AAA", station).Lines);
    }

    [TestMethod]
    public void ALoginByAnotherWayGetsWhatTheFadedLinkStillHolds()
    {
        BeginFade();
        Sender.Send("talk G4AAA sked at nine");
        World.Run(20);
        Assert.Contains(Talk, new FastTerminal(World, Node, "G4AAA").Text);
        World.Run(900);
        Assert.DoesNotContain("your talk", Sender.Text, StringComparison.OrdinalIgnoreCase);
    }

    [TestMethod]
    public void NothingIsKeptForSomeoneWhoHasHadItAllAndLeft()
    {
        Start();
        var user = Connect("G4AAA");
        Sender.Send("talk G4AAA sked at nine");
        World.Run(15);
        user.Stream.Send("bye");
        World.Run(30);
        Sender.Send("talk G4AAA and another thing");
        Assert.Contains("G4AAA not visible", Sender.Text);
        Assert.DoesNotContain("your talk", Sender.Text, StringComparison.OrdinalIgnoreCase);
    }

    [TestMethod]
    [DataRow("bye", 100)]
    [DataRow("bye", 300)]
    [DataRow("abort", 100)]
    [DataRow("abort", 300)]
    public void AListingAt300BaudStopsButATalkBehindItStillComes(string command, int rows)
    {
        var air = new Medium(World, ChannelTiming.ForBaud(300));
        Start("[limits]\nspots_shown = 300", air: air);
        Flood(30);
        World.Run(31);
        var user = Connect("G4AAA", new Station(World, "G4AAA").Join(air));
        air.BitErrorRate = 1 / 10_000.0;
        user.Stream.Send($"sh/dx {rows}");
        World.Run(30);

        Sender.Send("talk G4AAA sked at nine");
        user.Stream.Send(command);
        Assert.IsTrue(World.RunUntil(() => user.Stream.HasClosed || user.Lines.Exists(line => line.Text == "Aborted"), 60));
        World.Run(120);
        Assert.AreEqual(command == "bye", user.Stream.HasClosed);
        Assert.ContainsSingle(line => line.Text == Talk, user.Lines);
        Assert.IsInRange(1, 15, user.Lines.Count(line => line.Text.EndsWith("<W6XYZ>", StringComparison.Ordinal)));
    }

    [TestMethod]
    public void AScriptThatTypesByeAheadStillGetsAShortReply()
    {
        Start();
        Flood(2);
        World.Run(3);
        var user = Connect("G4AAA");
        user.Stream.Send("sh/dx\rbye");
        Assert.IsTrue(World.RunUntil(() => user.Stream.HasClosed, 60));
        Assert.AreEqual(10, user.Lines.Count(line => line.Text.EndsWith("<W6XYZ>", StringComparison.Ordinal)));
    }

    [TestMethod]
    public void AbortWorksOnACircuitToo()
    {
        Start("[netrom]\nalias = \"DUTDX\"");
        Flood(10);
        World.Run(60);
        var neighbour = new Station(World, "GB7FAR", options => options).Join(Air);
        World.Run(60);
        var user = Connect("G4AAA", neighbour);
        user.Stream.Send("sh/dx 100");
        World.Run(15);
        Sender.Send("talk G4AAA sked at nine");
        user.Stream.Send("abort");
        World.Run(45);
        Assert.MatchesRegex($"\n{Talk}\nAborted\n.*dxnode >$", string.Join('\n', user.Lines.Select(line => line.Text)));
        Assert.IsLessThan(50, user.Lines.Count);
    }

    private Station BeginFade(string settings = "")
    {
        Start(settings);
        var station = new Station(World, "G4AAA").Join(Air);
        Connect("G4AAA", station).Stream.Send("set/watch 3Y0J");
        World.Run(20);
        Air.BitErrorRate = 0.5;
        Node.Spot("K1ABC", "keeps the link busy");
        return station;
    }
}
