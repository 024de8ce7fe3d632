using DxNode.Engine.Filters;
using DxNode.Engine.Network;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Network;

[TestClass]
public sealed class FeedTests : LinkTest
{
    private const string Spot = "DX de W6XYZ:     14025.0  K1ABC        up 2                           0316Z";

    public FeedTests() => Network = Network with
    {
        Feeds = [new FeedSettings("FEED1", new TelnetTarget("far", 7300), "G0SYS-2") { Password = "pw", Commands = ["set/dx"] }],
    };

    private Client Far => Node.Dialler.Far;

    [TestMethod]
    [DataRow("login: ")]
    [DataRow("Please enter your call: ")]
    [DataRow("Please enter your callsign:\r\n")]
    public void AFeedLogsInAndSendsItsCommandsAtThePrompt(string prompt)
    {
        Connect();
        Far.Send("To log in you need a call: see the web\r\n" + prompt);
        Far.Send("password: ");
        Far.Send("Hello\r\n");
        Assert.AreEqual("G0SYS-2\npw", Far.Text());
        Far.Send("G0SYS-2 de W3NOD >\r\nSomeone's login: \r\n");
        Assert.AreEqual("set/dx", Far.Text());
    }

    [TestMethod]
    public void FedTrafficReachesUsersAndNeverAPartnerNotEvenByMerge()
    {
        var (user, fed) = (User, LinkPc9x("GB7FED"));
        Connect();
        string[] lines =
        [
            Spot,
            "DX de G3FED:  10368100.0  PA0ABC                                      0315Z",
            "WWV de W0MU <03>:   SFI=150, A=8, K=2, No Storms -> No Storms",
            "WCY de DK0WCY-1 <03> : K=2 expK=3 A=8 R=95 SFI=150 SA=qui GMF=qui Au=no",
        ];
        Far.Send($"{lines[0]} DM06\a\a\r\n{string.Join("\r\n", lines[1..])}\r\nTo ALL de K1ABC: hi\r\nDX de nonsense\r\n");
        Assert.AreEqual(string.Join('\n', lines), user.Text());
        fed.Send("PC25^GB7DUT^GB7FED^10^5^");
        Assert.AreEqual("", fed.Read());
        Assert.Contains("FEED1               1 in  malformed", Node.Sysop.Run("sh/drops"));
    }

    [TestMethod]
    [DataRow("tnx for the new one, 73 and gl", "0316Z")]
    [DataRow("QRV again tomorrow from 0900Z.", "0316Z JO92")]
    [DataRow("listening between 200 and 2100", "0316Z  8")]
    [DataRow("the last letters are a     WAS", "0316Z")]
    public void ACommentMayTouchTheTime(string comment, string end)
    {
        var user = User;
        Connect();
        Far.Send($"DX de W6XYZ:     14025.0  K1ABC         {comment}{end}\r\n");
        Assert.AreEqual($"DX de W6XYZ:     14025.0  K1ABC        {comment} 0316Z", user.Text());
    }

    [TestMethod]
    public void APartnersCopyOfAFedSpotIsPassedOnButNotShownAgain()
    {
        var (user, fed, two) = (User, LinkPc9x("GB7FED"), LinkPc9x("GB7TWO"));
        Connect();
        Far.Send(Spot.Replace("     0316Z", "FN42 0316Z DM06") + "\r\n");
        fed.Spot("K1ABC", "up 2", "W6XYZ-2");
        fed.Spot("K1ABC", "up 2", "W6XYZ-2");
        Assert.AreEqual(Spot, user.Text());
        Assert.MatchesRegex(@"^PC61\^14025.0\^K1ABC[^\n]*$", two.Read());
    }

    [TestMethod]
    public void AFeedHasAnInputFilterAndKnowsYesterdaysSpotsAtMidnight()
    {
        Network = Network with { OldestSpot = TimeSpan.FromHours(4) };
        var user = User;
        Node.Sysop.Run("rej/spots feed1 input call K");
        Connect();
        Far.Send($"{Spot}\r\n{Spot.Replace("K1ABC", "G1ABC").Replace("0316Z", "2359Z")}\r\n");
        Assert.MatchesRegex("^  14025.0 G1ABC +20-Dec-2026 2359Z[^\n]*$", user.Run("sh/dx"));
    }

    [TestMethod]
    public void ASilentFeedIsProbedDroppedAndCalledAgain()
    {
        Connect();
        Far.Send(Spot + "\r\n");
        var first = Far;
        World.Advance(TimeSpan.FromMinutes(34));
        Assert.AreEqual("set/dx\n\n", first.Text());
        Assert.StartsWith("The feed FEED1 is down: telnet://far:7300: silent for 3", Node.Log[^1]);
        Assert.HasCount(2, Node.Dialler.Calls);
    }

    [TestMethod]
    public void AFedSpotThatItsSpotterThenTypesHereGoesToThePartnersOnce()
    {
        var (user, spotter, fed) = (User, Node.LogIn("W6XYZ"), LinkPc9x("GB7FED"));
        Connect();
        Far.Send(Spot + "\r\n");
        Assert.AreEqual("Your spot goes to other nodes; users here have had it already", spotter.Run("dx 14025 K1ABC up 2"));
        Assert.AreEqual("Sorry, this is a duplicate", spotter.Run("dx 14025 K1ABC up 2"));
        Assert.MatchesRegex(@"^PC[16]1\^14025.0\^K1ABC[^\n]*$", fed.Read());
        Assert.AreEqual(Spot, user.Text());
    }

    [TestMethod]
    [DataRow("rej/spots feed1 input call K", Spot)]
    [DataRow("rej/wwv feed1 input by K", "WWV de W0MU <03>:   SFI=150, A=8, K=2, No Storms -> No Storms")]
    [DataRow("rej/wwv g4aaa by K", "WWV de W0MU <03>:   SFI=150, A=8, K=2, No Storms -> No Storms")]
    [DataRow("rej/ann g4aaa by K", "")]
    public void AFilterStaysParsedWhileItsFeedOrUserIsThere(string filter, string line)
    {
        int Parsed() => Retained.By<Filter>(Node.Cluster).Count(held => !held.IsEmpty);

        var user = User;
        Node.Sysop.Run(filter);
        Connect();
        Far.Send(line + "\r\n");
        Node.Sysop.Run("ann hello");
        Assert.AreEqual(1, Parsed());
        user.Run("bye");
        Assert.AreEqual(filter.Contains("feed1") ? 1 : 0, Parsed());
    }

    private void Connect()
    {
        Assert.IsEmpty(Node.Dialler.Calls);
        World.Advance(2);
    }
}
