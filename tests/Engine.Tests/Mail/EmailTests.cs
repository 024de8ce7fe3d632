using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Mail;

[TestClass]
public sealed class EmailTests : NodeTest, IEmailCarrier
{
    private readonly List<string> sent = [];
    private Func<string, EmailFailure?> answer = _ => null;

    public EmailTests() => Configure(settings => settings with { Mail = new() { Email = this, EmailsPerHour = 5 } });

    public Task<EmailFailure?> SendAsync(string address, Letter letter, IReadOnlyList<string> lines)
    {
        var failure = answer(address);
        sent.AddRange(failure is null ? [$"{letter.Number}:{address}"] : []);
        return Task.FromResult(failure);
    }

    [TestMethod]
    public void PersonalMailIsCopiedAtTheRateUntilUnset()
    {
        User.Run("set/email <a@example.org>, b@example.org");
        Enumerable.Range(1, 3).ToList().ForEach(_ => Node.Sysop.Mail("send G4AAA-2"));
        Node.Sysop.Mail("sb ALL");
        User.Run("unset/email");
        Node.Sysop.Mail("send G4AAA");
        World.Advance(3500);
        Assert.HasCount(5, sent);
        World.Advance(7200);
        Assert.AreEqual((6, "3:b@example.org"), (sent.Count, sent[^1]));
    }

    [TestMethod]
    public void ACopyWaitsThroughAnOutageAndARestartButNotForAnUnknownAddress()
    {
        answer = address => new EmailFailure("no", IsFinal: address[0] == 'b');
        User.Run("set/email a@example.org b@example.org");
        Node.Sysop.Mail("send G4AAA");
        World.Advance(600);
        Assert.Contains("E-mail       : 1 waiting", Node.Sysop.Run("stat/msg"));
        answer = _ => null;
        Node.Restart();
        World.Advance(7200);
        Assert.AreEqual("1:a@example.org", string.Join(' ', sent));
    }

    [TestMethod]
    public void ARefusedLoginKeepsTheCopiesPastTheFiveDays()
    {
        answer = _ => new EmailFailure("login refused", IsFinal: false) { WaitsForSysop = true };
        User.Run("set/email a@example.org");
        Node.Sysop.Mail("send G4AAA");
        World.Advance(TimeSpan.FromDays(7));
        Assert.MatchesRegex("1 waiting\nE-mail fault : login refused", Node.Sysop.Run("stat/msg"));
        answer = _ => null;
        World.Advance(3601);
        Assert.HasCount(1, sent);
    }

    [TestMethod]
    public void AnSsidWithAPasswordOfItsOwnKeepsItsMailToItself()
    {
        Node.Sysop.Run("set/password G4AAA-2 opensesame");
        User.Run("set/email a@example.org");
        Node.Sysop.Mail("send G4AAA-2 G4AAA-3");
        World.Advance(1);
        Assert.AreEqual(("2", "2:a@example.org"), (User.Listed(), string.Join(' ', sent)));
        var owner = Node.LogIn("G4AAA-2");
        Assert.Contains("(2 unread)", owner.Run("opensesame"));
    }

    [TestMethod]
    [DataRow("nobody")]
    [DataRow("a@example.org;b@example.org")]
    [DataRow("\"a\"@example.org")]
    [DataRow("a%elsewhere@example.org")]
    public void OnlyAPlainAddressIsTaken(string address) =>
        Assert.EndsWith("is not an e-mail address", User.Run($"set/email {address}"));
}
