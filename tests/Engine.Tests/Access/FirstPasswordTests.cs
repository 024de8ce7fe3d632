using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Tests.Mail;

namespace DxNode.Engine.Tests.Access;

[TestClass]
public sealed class FirstPasswordTests : NodeTest, IEmailCarrier
{
    private const string Secret = "open sesame";

    private readonly List<string> sent = [];
    private bool isServerDown;

    public FirstPasswordTests() => Configure(settings => settings with { Mail = new() { Email = this } });

    public Task<EmailFailure?> SendAsync(string address, Letter letter, IReadOnlyList<string> lines)
    {
        sent.AddRange(isServerDown ? [] : [address]);
        return Task.FromResult(isServerDown ? new EmailFailure("down", IsFinal: false) : null);
    }

    [TestMethod]
    public void ItEndsUnprovenSessionsAndSuspendsWhatTheySetUp()
    {
        var (stranger, byRadio) = (Node.LogIn("G0SYS-7"), Node.CallByRadio("G0SYS-3"));
        stranger.Run("set/email thief@example.org\nset/startup\nset/email thief@example.org\n/ex");
        isServerDown = true;
        User.Mail("send G0SYS");

        var report = Node.Sysop.Run($"set/password G0SYS {Secret}");
        isServerDown = false;
        Assert.MatchesRegex(
            "(?s)G0SYS-7 from 192.0.2.1.*thief@example.org are suspended.*scripts/g0sys-7 no longer runs", report);
        Assert.IsTrue(stranger.Connection.IsClosed && byRadio.Connection.IsClosed);
        Assert.IsFalse(User.Connection.IsClosed || Node.Sysop.Connection.IsClosed);

        Node.Restart();
        var owner = Node.LogIn("G0SYS-7");
        Assert.Contains("Copies to thief@example.org are suspended", owner.Run(Secret));
        Node.LogIn("G4BBB").Mail("send G0SYS");
        World.Advance(7200);
        Assert.IsEmpty(sent);

        owner.Run("set/email own@example.org");
        Node.Sysop.Run("set/password G0SYS another one");
        Node.LogIn("G4CCC").Mail("send G0SYS");
        World.Advance(1);
        Assert.AreEqual("own@example.org", string.Join(' ', sent));
        Assert.AreEqual("Your e-mail address is now own@example.org", owner.Run("show/email"));
    }

    [TestMethod]
    public void NobodySendsTheMailElsewhereAfterwardsByRadioOrByAScript()
    {
        Node.Sysop.Run($"set/password G4ABC {Secret}");
        User.Mail("send G4ABC");
        var byRadio = Node.CallByRadio("G4ABC");
        Assert.Contains("by telnet", byRadio.Run("set/email thief@example.org"));
        byRadio.Run("set/startup\nset/email thief@example.org\nsend copy 1 G4BAD\n/ex");

        var owner = Node.LogIn("G4ABC");
        Assert.HasCount(3, owner.Run(Secret).Split("needs someone at the keyboard"));
        Assert.Contains("no e-mail address", owner.Run("show/email"));
    }

    [TestMethod]
    public void ALoginThatWasKeptWaitingDoesNotSlipIn()
    {
        var waiting = Enumerable.Range(0, 4).Select(_ => Node.LogIn("G4ABC")).ToList()[^1];
        Node.Sysop.Run($"set/password G4ABC {Secret}");
        World.Advance(30);

        Assert.Contains("you must connect again", waiting.Text());
        Assert.IsNull(Node.Cluster.Roster.Find("G4ABC"));
    }
}
