using System.Text;
using DxNode.Ax25.Frames;

namespace DxNode.Appliance.Tests.Radio;

/// <summary>Spots in UI frames, and spots taken from other stations' frames.</summary>
[TestClass]
public sealed class BroadcastTests : SlowChannelTest
{
    private const string First = "DX de W6XYZ:     14025.0  K1ABC        up 2                           1200Z\a\a\r";
    private const string Second = "DX de G9XYZ:      7005.0  JA1XYZ       loud                           1200Z\r";

    private List<Frame> Broadcasts =>
    [
        .. Air.Log.Select(sent => FrameCodec.TryDecode(sent.Bytes, false, out var frame) ? frame : null!)
            .Where(frame => frame is { Kind: FrameKind.UI, Source.Call: "GB7DUT", Destination.Call: not "ID" }),
    ];

    [TestMethod]
    public void APortBroadcastsWhatItsOwnFilterPasses()
    {
        Start("broadcast = true\nbroadcast_to = \"QST\"\nbroadcast_via = [\"GB7DIG\"]");
        Node.Sysop("reject/spots node_default all");
        Node.Spot("K1AAA", "", 7025);
        Assert.Contains("updated for PORT-2M", Node.Sysop("accept/spots port-2m on 20m"));
        Node.Spot("K2BBB", "", 7025);
        Node.Spot("K3CCC", "up 2");
        World.Run(20);
        Assert.AreEqual("K1AAA K3CCC", string.Join(' ', Broadcasts.Select(frame => TextOf(frame)[26..31])));
        Assert.AreEqual("DX de W6XYZ:     14025.0  K3CCC        up 2                           1200Z\r", TextOf(Broadcasts[1]));
        Assert.AreEqual("QST GB7DIG", $"{Broadcasts[1].Destination} {Broadcasts[1].Path.Single().Address}");
    }

    [TestMethod]
    [DataRow(64)]
    [DataRow(256)]
    public void ABroadcastTakesOneShareInWholeLinesAndSaysWhatItSkips(int paclen)
    {
        Start($"broadcast = true\npaclen = {paclen}");
        var user = Connect("G9AAA");
        var (flood, before) = (Flood(600), Air.BusyTime);
        World.Run(600);
        Assert.AreEqual(0.6, (Air.BusyTime - before).TotalSeconds / 600, 0.03);
        World.Run(100);
        var frames = Broadcasts.ConvertAll(TextOf);
        var lines = frames.SelectMany(text => text.Split('\r')[..^1]).ToLookup(line => line.Length == 75 && line[0] == 'D');
        Assert.IsInRange(user.Spots.Count, user.Spots.Count * 3 / 2, lines[true].Count());
        Assert.AreEqual(flood.Offered, lines[true].Count() + lines[false].Sum(notice => int.Parse(notice.Split(' ')[0])));
        Assert.IsTrue(frames.TrueForAll(text => text.EndsWith('\r') && text.Length <= Math.Max(paclen, 76)));
    }

    [TestMethod]
    [DataRow("broadcast = true", "K2BBB 3Y0J")]
    [DataRow("", "K1AAA K2BBB 3Y0J")]
    public void AUserWithoutCopiesStillGetsWhatIsNotBroadcastAndWhatTheyWatch(string settings, string calls)
    {
        Start(settings).Sysop("accept/spots port-2m on 20m");
        var (user, other) = (Connect("G9AAA"), Connect("G9BBB"));
        user.Stream.Send("unset/copies\rset/watch 3Y0J");
        foreach (var (dx, kilohertz) in new[] { ("K1AAA", 14025), ("K2BBB", 7025), ("3Y0J", 14025) })
        {
            World.Run(20);
            Node.Spot(dx, "", kilohertz);
        }

        World.Run(20);
        Assert.AreEqual(calls, string.Join(' ', user.Spots.Select(spot => spot.Text[26..32].Trim())));
        Assert.HasCount(3, other.Spots);
    }

    [TestMethod]
    public void AListeningNodeTakesTheBroadcastOfAnotherAndDoesNotSendItBack()
    {
        Start("broadcast = true");
        var listener = Start("overhear = true\nbroadcast = true\nid_minutes = 0", "GB7EAR");
        var deaf = Start(call: "GB7DEF");
        Node.Spot("K1ABC", "up 2");
        World.Run(20);
        Assert.MatchesRegex(@"14025\.0 K1ABC .* up 2 +<W6XYZ>", listener.Sysop("show/dx channel port-2m"));
        Assert.AreEqual(TimeSpan.Zero, listener.Tnc.OnAir);
        Assert.DoesNotContain("K1ABC", deaf.Sysop("show/dx"));
    }

    [TestMethod]
    [DataRow("0 1 2 3", false, "JA1XYZ K1ABC", DisplayName = "every frame")]
    [DataRow("0 1 2 3", true, "JA1XYZ K1ABC", DisplayName = "modulo 128")]
    [DataRow("0 0 1 1 2 2 3 3", false, "JA1XYZ K1ABC", DisplayName = "with a digipeater's copies")]
    [DataRow("0 1 3 2 3", false, "K1ABC", DisplayName = "out of order")]
    [DataRow("1 2 3", false, "JA1XYZ", DisplayName = "from the middle of a line")]
    [DataRow("0 3", false, "", DisplayName = "the halves of two spots")]
    public void SpotsOnTheLinkOfOthersAreTakenOnlyFromFramesInSequence(string heard, bool extended, string calls)
    {
        Start("overhear = true");
        var parts = (First + Second).Chunk(40).Select(part => Encoding.ASCII.GetBytes(part)).ToList();
        foreach (var number in heard.Split(' ').Select(int.Parse))
        {
            Send("G9AAA", FrameKind.I, frame =>
                frame with { Extended = extended, SendNumber = (number + 126) % (extended ? 128 : 8), Info = parts[number] });
        }

        var rows = Node.Sysop("show/dx").Split('\n').Where(row => row.EndsWith('>'));
        Assert.AreEqual(calls, string.Join(' ', rows.Select(row => row[10..21].Trim())));
    }

    [TestMethod]
    public void OverheardSpotsPassThePortsInputFilterAndWhatIsDroppedIsCounted()
    {
        Start("overhear = true").Sysop("reject/spots port-2m input on 40m");
        Send("DX", FrameKind.UI, frame => frame with { Info = Encoding.ASCII.GetBytes(Second + "DX de nobody\rhi\r" + First) });
        Assert.MatchesRegex("^[^\n]*K1ABC[^\n]*\n$", Node.Sysop("show/dx"));
        Assert.MatchesRegex("(?s)PORT-2M +1 in +malformed.*PORT-2M +1 in +input filter", Node.Sysop("show/drops"));
    }

    private static string TextOf(Frame frame) => Encoding.ASCII.GetString(frame.Info.Span);

    private void Send(string destination, FrameKind kind, Func<Frame, Frame> adjust)
    {
        var frame = adjust(new Frame(Address.Parse(destination), Address.Parse("GB7OLD"), kind));
        Air.Send(Air.Add(_ => { }, _ => { }), FrameCodec.Encode(frame), null);
        World.Run(4);
    }
}
