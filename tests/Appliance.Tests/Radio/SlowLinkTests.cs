using DxNode.Appliance.Tests.Radio.Simulation;

namespace DxNode.Appliance.Tests.Radio;

/// <summary>Two nodes on one radio channel, one of which has the network's traffic.</summary>
[TestClass]
public sealed class SlowLinkTests
{
    private const string Packed = "packed = true\n";

    [TestMethod]
    [DataRow(1200, 2, 20)]
    [DataRow(300, 0.2, 60)]
    public void APackedLinkCarriesEverySpotInTime(int baud, double rate, int seconds)
    {
        using var hill = new Hilltop(Packed, Packed, baud).Link();
        long BytesOnAir() => new[] { hill.Node, hill.Upstream }.Sum(node => node.Radio.Stack.Ports[0].Port.Counters.BytesSent);
        var before = BytesOnAir();
        hill.Feed.Play(rate, 200);
        hill.World.Run(seconds);

        Assert.AreEqual(hill.Feed.Sent.Count, hill.Delays.Count(delay => delay <= seconds));
        Assert.IsLessThan(baud == 300 ? 40 : 14, (BytesOnAir() - before) / hill.Feed.Sent.Count);
        Assert.Contains("GB7HIL is packed", hill.Upstream.Sysop("links"));
        var (packed, text) = hill.Upstream.Cluster.Network.Health.Report().Single(link => link.Name == "GB7HIL").Packing!.Value;
        Assert.IsInRange(1, text / 2, packed);
        Assert.DoesNotContain("behind", hill.Upstream.Sysop("links"));
    }

    [TestMethod]
    [DataRow("ax25://2m/GB7UPS", "")]
    [DataRow("netrom://UPSDX", "[netrom]\nalias = \"{0}\"\nnodes_minutes = 1")]
    public void APackedSpotArrivesAsItWasSent(string way, string netRom)
    {
        string Keys(string alias) => Packed + netRom.Replace("{0}", alias);
        using var hill = new Hilltop(Keys("HILDX"), Keys("UPSDX"), way: way).Link();
        hill.Feed.Spot("VP2E/K1AB", "Grüße из Москвы 東京", "14025.25");
        hill.World.Run(30);

        Assert.Contains(line => line.Contains("is up: pc9x, packed"), hill.Node.Log);
        var (sent, arrived) = (hill.Upstream.Cluster.Finder.Recent.Single(), hill.Node.Cluster.Finder.Recent.Single());
        Assert.AreEqual(
            (14_025_250, "VP2E/K1AB", sent.Spotter, "Grüße из Москвы 東京", sent.Time, "GB7FED"),
            ((int)arrived.Frequency.Hertz, arrived.Dx.Call, arrived.Spotter, arrived.Comment, arrived.Time, arrived.Origin));
    }

    [TestMethod]
    [DataRow(Packed, "", "it has not offered to pack")]
    [DataRow("", Packed, "it has not agreed to pack")]
    public void IfOneEndDoesNotPackTheLinkWorksInTextAndTheLogSaysWhy(string hilltop, string upstream, string reason)
    {
        using var hill = new Hilltop(hilltop, upstream).Link();
        hill.Feed.Spot("K1ABC");
        hill.World.Run(20);

        Assert.ContainsSingle(hill.Delays);
        Assert.ContainsSingle(line => line.Contains($"works in text: {reason}"), hill.Node.Log.Concat(hill.Upstream.Log));
    }

    [TestMethod]
    [DataRow("")]
    [DataRow(Packed)]
    public void UnderTheNetworksTrafficSpotsAreFreshAndTalkCrossesBothWays(string keys)
    {
        using var hill = new Hilltop(keys, keys).Link();
        hill.Feed.Play(2, 100);
        hill.User.Send("talk G3FAR hello from the hill");
        hill.User.Send("dx 7005 JA1XYZ");
        hill.Feed.SendStamped(93, "GB7FED", "G4HIL^G3FAR^*^hello from afar");
        hill.Feed.Play(2, 25);

        Assert.IsGreaterThan(50, hill.Delays.Count);
        Assert.IsLessThan(30, hill.Delays.Max());
        Assert.Contains("G4HIL de G3FAR: hello from afar", hill.User.Text);
        Assert.MatchesRegex(@"(?s)PC92\^GB7HIL[^\n]*1G4HIL.*hello from the hill.*JA1XYZ", hill.Feed.Terminal.Text);
        Assert.AreEqual(2, hill.Node.Cluster.Network.View.Size.Nodes - 1, "Only the partner and its own neighbour are known.");
    }

    [TestMethod]
    public void TheMapCrossesIfTheSysopAsksAndTheBacklogIsReportedButNotTakenForAWrongClock()
    {
        using var hill = new Hilltop("ping_seconds = 0", "routes = true\nping_seconds = 0").Link();
        hill.Feed.Play(1, 1300);

        const string Behind = @"GB7HIL is behind by \d{3} s, with \d+ routing records.*spots skipped in the last minute";
        Assert.MatchesRegex(Behind, hill.Upstream.Sysop("links"));
        Assert.MatchesRegex(Behind, hill.Upstream.Sysop("show/drops"));
        var health = hill.Upstream.Cluster.Network.Health.Report().Single(link => link.Name == "GB7HIL");
        Assert.StartsWith($"by {health.Delay!.Value.TotalSeconds:0} s, with ", health.Behind);
        Assert.ContainsSingle(line => line.Contains("The link with GB7HIL is behind"), hill.Upstream.Log);
        Assert.IsGreaterThan(50, hill.Node.Cluster.Network.View.Size.Nodes);
        Assert.MatchesRegex(@"GB7UPS is behind by \d{3} s in what it sends us, lately routing records", hill.Node.Sysop("links"));
        Assert.IsFalse(hill.Node.Parts.Loop.Clock.IsInDoubt);
    }

    [TestMethod]
    [DataRow("")]
    [DataRow(Packed)]
    public void WhatBeganOnTheHilltopSurvivesAFadeAndARedial(string keys)
    {
        using var hill = new Hilltop(keys, keys).Link();
        hill.User.Send("talk G3FAR acknowledged");
        hill.World.Run(20);
        hill.Air.Loss = 1;
        hill.User.Send("dx 7005 JA1XYZ\ndx 7010 JA1XYZ\ntalk G3FAR in the fade");
        Assert.IsTrue(hill.World.RunUntil(() => !hill.IsLinked, 400));
        hill.User.Send("dx 7015 JA1XYZ\ntalk G3FAR while down");
        hill.Air.Loss = 0;
        hill.Link();

        var heard = hill.Feed.Terminal.Lines.Select(line => line.Text.Split('^'))
            .Select(fields => fields[0] switch { "PC11" or "PC61" => fields[1], "PC93" => fields[6], _ => null })
            .OfType<string>();
        Assert.AreEqual(
            "7005.0|7010.0|7015.0|acknowledged|in the fade|while down", string.Join('|', heard.Order(StringComparer.Ordinal)));
    }

    [TestMethod]
    public void TheSenderIsToldOfTalkThatNeverLeft()
    {
        using var hill = new Hilltop("", "").Link();
        hill.Air.Loss = 1;
        hill.User.Send("talk G3FAR hello");
        hill.World.Run(601);
        Assert.Contains("Your talk to G3FAR is lost: the link with GB7UPS is down", hill.User.Text);
    }

    [TestMethod]
    public void MailForAStrangerGoesUpstreamAndMailForALocalUserStays()
    {
        using var hill = new Hilltop("", "").Link();
        new FastTerminal(hill.World, hill.Node, "G4OWN").Send("bye");
        hill.User.Send("sp G4OWN\nStays\nText\n/ex\nsp VK2FAR\nTravels\nText\n/ex");
        hill.World.Run(120);

        Assert.Contains("Travels", hill.Upstream.Sysop("directory"));
        Assert.DoesNotContain("Stays", hill.Upstream.Sysop("directory"));
    }

    [TestMethod]
    [DataRow("", "set/watch H44 3Y0K")]
    [DataRow(Packed, "set/watch H44 3Y0K")]
    [DataRow("", @"set/worked all\nset/needed H44 3Y0K")]
    [DataRow(Packed, @"set/worked all 20m\nset/needed H44 3Y0K 20m\nset/worked all 40m 15m 10m 80m\nacc/spots need band or all")]
    public void WhatTheHilltopsUsersWatchForOrNeedCrossesALinkThatCannotCarryAll(string keys, string commands)
    {
        using var hill = new Hilltop(keys, keys, baud: 300).Link();
        hill.User.Send(commands);
        hill.World.Run(30);
        for (var round = 0; round < 10; round++)
        {
            hill.Feed.Spot(round % 2 == 0 ? "3Y0K" : "H44MS");
            hill.Feed.Play(8, 20);
        }

        Assert.IsLessThan(hill.Feed.Sent.Count / 3, hill.Delays.Count);
        Assert.AreEqual(10, hill.User.Lines.Count(line => line.Text.Contains("  3Y0K ") || line.Text.Contains("  H44MS ")));
    }

    [TestMethod]
    [DataRow("GB7UPS", -56 * 365, true)]
    [DataRow("GB7XYZ", -56 * 365, false)]
    [DataRow("GB7UPS", 0, true)]
    public void AClockInDoubtIsSetFromAPackedLinkThatTheSysopHasNamed(string source, int days, bool isRight)
    {
        using var hill = new Hilltop(Packed, Packed);
        var path = hill.Node.Parts.Configuration.Path!;
        File.WriteAllText(path, File.ReadAllText(path).Replace("[node]", $"[node]\ntime_from = \"{source}\""));
        hill.Node.Sysop("load/all\nset/name Al");
        hill.Node.StepClock(TimeSpan.FromDays(days));
        hill.Link().World.Run(60);

        var (own, other) = (hill.Node.Parts.Loop, hill.Upstream.Parts.Loop);
        Assert.AreEqual(isRight, !own.Clock.IsInDoubt && (own.UtcNow - other.UtcNow).Duration() < TimeSpan.FromSeconds(15));
        Assert.IsTrue(days != 0 || own.Clock.Offset == TimeSpan.Zero);
        hill.User.Send("dx 7005 JA1XYZ");
        hill.World.Run(120);
        Assert.AreEqual(isRight, hill.Feed.Terminal.Text.Contains("JA1XYZ"));
    }
}
