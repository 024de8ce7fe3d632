using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Access;

[TestClass]
public sealed class SysopChallengeTests : NodeTest
{
    private const string Phrase = "abcdefghijklmNOPQRSTUVWXYZ";

    [TestInitialize]
    public void Appoint() => Node.Sysop.Run($@"set/privilege 9 G4AAA\nset/passphrase G4AAA {Phrase}");

    [TestMethod]
    [DataRow("{0}{1}{2}{3}{4}")]
    [DataRow("{0} {1} {2} {3} {4}")]
    [DataRow("11{0}2222{1}333{2}444{3}555{4}6")]
    [DataRow("1234567890123456789012345678901234567890{0}{1}{2}{3}{4}12345678901234567890")]
    public void TheRightAnswerRaisesToTheStoredLevelButNotToNine(string layout)
    {
        var user = Node.CallByRadio("G4AAA-15");
        Assert.AreEqual("Not Allowed", user.Run("show/log"));
        Assert.AreEqual("Your privilege is now 8", user.Run(string.Format(null, layout, [.. Ask(user).Cast<object>()])));
        Assert.Contains("G4AAA from 2m has risen to privilege 8", user.Run("show/log"));
        Assert.AreEqual("Not Allowed", user.Run("show/debug"));
    }

    [TestMethod]
    public void TheWrongCaseOrTheWholeAlphabetIsRefused()
    {
        Func<string, string>[] answers =
        [
            right => string.Concat(right.Select(letter => (char)(letter ^ 0x20))),
            _ => string.Concat(Enumerable.Repeat(Phrase, 5)),
        ];
        foreach (var answer in answers)
        {
            Assert.AreEqual("", User.Run(answer(Ask(User))));
            World.Advance(3);
            Assert.AreEqual("Sorry", User.Text());
            Assert.AreEqual("Not Allowed", User.Run("show/baddx"));
        }
    }

    [TestMethod]
    public void ChallengesThatAreDodgedCountAsFailures()
    {
        for (var ssid = 1; ssid <= 3; ssid++)
        {
            Ask(Node.CallByRadio($"G4AAA-{ssid}"));
        }

        Assert.StartsWith("Too many tries", User.Run("sysop"));
        World.Advance(901);
        for (var again = 0; again < 5; again++)
        {
            Assert.AreEqual("Your privilege is now 8", User.Run(Ask(User)));
        }
    }

    [TestMethod]
    public void ACallWithNoPhraseIsAskedAllTheSame()
    {
        var stranger = Node.LogIn("G4XYZ");
        Assert.HasCount(5, stranger.Run("sysop").Split(' '));
        stranger.Run("");
        World.Advance(3);
        Assert.AreEqual("Sorry", stranger.Text());
    }

    [TestMethod]
    public void ALowerStoredLevelTakesEffectAtOnce()
    {
        User.Run(Ask(User));
        Node.Sysop.Run("set/privilege 1 G4AAA");
        Assert.AreEqual("Not Allowed", User.Run("show/program"));
    }

    [TestMethod]
    public void AWeakPhraseIsRefused() =>
        Assert.Contains("12 of them different", Node.Sysop.Run("set/passphrase G4AAA 012345678901234567890123456789"));

    private static string Ask(Client user) => string.Concat(user.Run("sysop").Split(' ').Select(at => Phrase[int.Parse(at)]));
}
