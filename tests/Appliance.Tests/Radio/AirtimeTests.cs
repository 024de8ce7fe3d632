using System.Net;
using System.Text;
using DxNode.Appliance.Tests.Radio.Simulation;
using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Tests.Simulation;
using DxNode.Engine.Connections;
using Medium = DxNode.Ax25.Tests.Simulation.Medium;

namespace DxNode.Appliance.Tests.Radio;

/// <summary>How a port shares out its channel when more is on offer than it can carry.</summary>
[TestClass]
public sealed class AirtimeTests : SlowChannelTest
{
    private const string NetRom = "[netrom]\nalias = \"DUTDX\"";
    private const string Partners = "[[link]]\ncall = 'GB7FED'\n[[link]]\ncall = 'GB7BIG'\nfrom = ['192.0.2.1']";

    [TestMethod]
    [DataRow("")]
    [DataRow("paclen = 256\nmaxframe = 7")]
    public void AUserGetsFreshSpotsAndAQuickAnswerAndIsToldOfEveryOtherSpot(string settings)
    {
        Start(settings);
        var user = Connect("G9AAA");
        var flood = Flood(100);
        World.Run(50);
        user.Ask();
        World.Run(50);
        Assert.IsGreaterThanOrEqualTo(60, user.Spots.Count);
        Assert.IsLessThan(15, user.ReplyTimes.Single());
        World.Run(100);
        Assert.IsLessThan(30, flood.AgesAt(user).Max());
        Assert.AreEqual(flood.Offered, user.Spots.Count + user.Skipped.Sum());
        Assert.IsInRange(2, 4, user.Skipped.Count);
    }

    [TestMethod]
    [DataRow("", 0.6)]
    [DataRow("spot_percent = 25", 0.25)]
    public void SpotsTakeTheirPartOfTheChannel(string settings, double part)
    {
        Start(settings);
        Connect("G9AAA");
        var before = Air.BusyTime;
        Flood(600);
        World.Run(600);
        Assert.AreEqual(part, (Air.BusyTime - before).TotalSeconds / 600, 0.02);
        Assert.Contains($"spots may take {part * 100}% of the channel", Node.Sysop("show/ports"));
    }

    [TestMethod]
    public void SpotsTakeTheirPartOfOnlyWhatOtherStationsLeave()
    {
        Start();
        Connect("G9AAA");
        var other = Air.Add(_ => { }, _ => { });
        var beacon = new Frame(Address.Parse("CQ"), Address.Parse("G9ZZZ"), FrameKind.UI) { Info = new byte[250] };
        for (var second = 0; second < 600; second += 6)
        {
            World.After(TimeSpan.FromSeconds(second), () => Air.Send(other, FrameCodec.Encode(beacon), null));
        }

        var before = Air.BusyTime;
        Flood(600);
        World.Run(600);
        var left = 600 - other.OnAir.TotalSeconds;
        Assert.IsInRange(0.4 * left, 0.63 * left, (Air.BusyTime - before - other.OnAir).TotalSeconds);
    }

    [TestMethod]
    public void TheDutyCycleCapsRepliesAndSpotsTogetherAndKeepsRoomForAnAnswer()
    {
        Start("duty_percent = 10");
        var user = Connect("G9AAA");
        Flood(1800);
        Assert.IsLessThan(15, KeepAsking(user, 600));
        Assert.IsGreaterThan(20, user.Spots.Count);
        for (var i = 0; i < 30; i++)
        {
            user.Stream.Send("help filtering");
        }

        World.Run(1200);
        Assert.IsInRange(0, 30, Node.Tnc.OnAir.TotalSeconds - (0.1 * World.Now.TotalSeconds));
        Assert.IsFalse(user.Stream.HasClosed);
    }

    [TestMethod]
    public void AWeakStationsRepeatsComeOutOfItsOwnShare()
    {
        Start();
        var (good, weak) = (Connect("G9AAA"), Connect("G9BBB"));
        Air.Drop = bytes => FrameCodec.TryDecode(bytes, false, out var frame) && frame.Destination.Call == "G9BBB"
            && World.Random.NextDouble() < 0.3;
        Flood(900);
        World.Run(900);

        // Alone on a clean channel a user gets 0.78 a second.
        Assert.IsGreaterThan(0.38, good.Spots.Count / 900.0);

        // A link shrinks its frames and bursts on loss, which gains nothing here, where a short frame is lost as often as a long.
        Assert.IsInRange(good.Spots.Count / 8, good.Spots.Count * 3 / 4, weak.Spots.Count);
    }

    [TestMethod]
    public void AUserWithANarrowFilterMissesNothingBesideFiveWithNone()
    {
        Start();
        var greedy = "ABCDE".Select(letter => Connect($"G9AA{letter}")).ToList();
        var choosy = Connect("G9BBB");
        choosy.Stream.Send("accept/spots on 40m");
        World.Run(10);
        Flood(700);
        World.Run(100);
        for (var n = 0; n < 30; n++)
        {
            Node.Spot($"VK{n}ZZ", "", 7010);
            World.Run(20);
        }

        Assert.HasCount(30, choosy.Spots);
        Assert.IsLessThanOrEqualTo(7, greedy.Max(user => user.Spots.Count) - greedy.Min(user => user.Spots.Count));
        Assert.IsTrue(greedy.TrueForAll(user => user.Spots.TrueForAll(spot => spot.Text.Length == 75)));
    }

    [TestMethod]
    public void ALongListingArrivesWholeAndStopsNeitherTheSpotsNorTheAnswersOfOthers()
    {
        Start("maxframe = 7\npaclen = 256");
        var (reader, other) = (Connect("G9AAA"), Connect("G9BBB"));
        Flood(400);
        World.Run(20);
        reader.Stream.Send("show/dx 100");
        reader.Stream.Send("show/dx 100");
        var before = other.Spots.Count;
        Assert.IsLessThan(25, KeepAsking(other, 120));
        Assert.IsGreaterThan(15, other.Spots.Count - before);
        World.Run(300);
        Assert.HasCount(200, reader.Lines.FindAll(line => line.Text.EndsWith("<W6XYZ>", StringComparison.Ordinal)));
    }

    [TestMethod]
    public void ANodeLinksRoutingRecordsTakeOneShareAndItsPingsGoFirst()
    {
        Start(Partners.Replace("'GB7FED'", "'GB7FED'\nroutes = true"));
        var user = Connect("G9AAA");
        var partner = LinkByRadio();
        var big = LinkByTelnet();
        var records = Enumerable.Range(0, 1000).Select(n => $"PC92^GB7BIG^{43200 + (n / 10.0)}^A^^1G{n}XYZ^H99^\r");
        Node.Run(() => big.Receive(Encoding.ASCII.GetBytes(string.Concat(records))));

        var before = Air.BusyTime;
        Flood(500);
        World.Run(500);
        Assert.AreEqual(0.6, (Air.BusyTime - before).TotalSeconds / 500, 0.02);
        Assert.AreEqual(0.39, user.Spots.Count / 500.0, 0.03);
        var got = partner.Lines.Where(line => line.Text.Contains("XYZ")).Select(line => line.Text.Split('^')[5]).ToList();
        Assert.IsInRange(300, 600, got.Count);
        CollectionAssert.AreEqual(Enumerable.Range(0, got.Count).Select(n => $"1G{n}XYZ").ToList(), got);
        partner.Stream.Send("PC51^GB7DUT^GB7FED^1^");
        Assert.IsTrue(World.RunUntil(() => partner.Lines.Exists(line => line.Text == "PC51^GB7FED^GB7DUT^0^"), 15));
    }

    [TestMethod]
    public void ALinkComesUpOnAFullChannelAndCarriesTheSpotsOfOurOwnUsersBeforeOthers()
    {
        Start(Partners);
        var users = "ABCDE".Select(letter => Connect($"G9AA{letter}")).ToList();
        Flood(400);
        World.Run(60);
        var partner = LinkByRadio();
        var big = LinkByTelnet();
        for (var n = 0; n < 900; n++)
        {
            if (n == 400)
            {
                users[0].Stream.Send("dx 7025 VK9OWN");
            }

            Node.Run(() => big.Receive(Encoding.ASCII.GetBytes($"PC11^21025.0^JA{n}X^14-Mar-2026^1203Z^ ^W{n}X^GB7BIG^H20^~\r")));
            World.Run(0.1);
        }

        Assert.ContainsSingle(partner.Lines.Where(line => line.Text.Contains("^VK9OWN^")));
        Assert.IsInRange(3, 40, partner.Lines.Count(line => line.Text.Contains("^JA")));
        Assert.MatchesRegex("GB7FED +[0-9]{3} out backlog", Node.Sysop("show/drops"));
    }

    [TestMethod]
    public void EachNetRomUserHasAShareLikeADirectOne()
    {
        Start(NetRom);
        var far = new Station(World, "GB7FAR", options => options).Join(Air);
        World.Run(3700);
        SimulatedUser[] users = [Connect("G9AAA", far), Connect("G9BBB", far), Connect("G9CCC")];
        var flood = Flood(900);
        Assert.IsLessThan(30, KeepAsking(users[0], 900));
        Assert.IsLessThan(30, users.Max(user => flood.AgesAt(user).Max()));

        // Replies take places in a circuit's window, and a second header in each frame takes airtime.
        Assert.IsInRange(0.75 * users[1].Spots.Count, 1.1 * users[1].Spots.Count, users[0].Spots.Count);

        // Whose turn comes last decides one burst of six.
        Assert.IsInRange(0.6 * users[2].Spots.Count, users[2].Spots.Count + 6, users[1].Spots.Count);
    }

    [TestMethod]
    public void ANetRomUserBeyondASlowHopElsewhereGetsFreshSpotsAndAnswers()
    {
        var (backbone, slow) = (new Medium(World, ChannelTiming.ForBaud(9600)), new Medium(World, ChannelTiming.ForBaud(300)));
        Start(NetRom, air: backbone);
        new Station(World, "GB7MID", options => options).Join(backbone).Join(slow);
        var far = new Station(World, "GB7FAR", options => options).Join(slow);
        World.Run(3700);
        var user = Connect("G9AAA", far);
        var flood = Flood(900);
        World.Run(60);
        Assert.IsLessThan(60, KeepAsking(user, 840));
        Assert.IsGreaterThan(60, user.Spots.Count);
        Assert.IsLessThan(45, flood.AgesAt(user).Max());
    }

    [TestMethod]
    public void SpotsReopenTheLinkToANetRomNeighbourThatHasClosedIt()
    {
        Start(NetRom);
        var far = new Station(World, "GB7FAR", options => options).Join(Air);
        World.Run(3700);
        var user = Connect("G9AAA", far);
        far.Port.Links.Single().Close();
        World.Run(30);
        Assert.IsEmpty(far.Port.Links);
        Node.Spot("K1ABC", "");
        World.Run(30);
        Assert.Contains("K1ABC", user.Spots.Single().Text);
    }

    private SimulatedUser LinkByRadio()
    {
        var partner = new SimulatedUser(World, new Station(World, "GB7FED").Join(Air));
        Assert.IsTrue(World.RunUntil(() => partner.Lines.Count > 0, 30), "No banner comes.");
        partner.Stream.Send("PC92^GB7FED^43000^K^5GB7FED:5457^0^0^H99^\rPC20^");
        Assert.IsTrue(World.RunUntil(() => partner.Lines.Exists(line => line.Text == "PC22^"), 30), "The link is not up.");
        return partner;
    }

    private Connection LinkByTelnet()
    {
        var peer = new Peer(Engine.Connections.Medium.Telnet, "192.0.2.1") { Address = IPAddress.Parse("192.0.2.1") };
        var connection = Node.Cluster.Accept(peer, Node);
        Node.Run(() => connection.Receive("GB7BIG\rPC92^GB7BIG^43000^K^5GB7BIG:5457^0^0^H99^\rPC20^\r"u8));
        return connection;
    }
}
