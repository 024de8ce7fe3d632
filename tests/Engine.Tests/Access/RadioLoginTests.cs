using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Access;

/// <summary>Who a caller by radio is, and what their claim to a call is good for.</summary>
[TestClass]
public sealed class RadioLoginTests : NodeTest
{
    private const string Secret = "example-only";
    private const string Closed = "are closed by radio";

    [TestMethod]
    public void AUserOnADownlinkHasTheirOwnSettingsAndGetsTheirTalk()
    {
        Node.CallByRadio("G4RAD").Run(@"set/compact\nunset/announce\nset/prompt mine>");
        var again = Node.CallByRadio("G4RAD-15");
        Assert.MatchesRegex("(?s)^Hello G4RAD,.*mine>$", again.Text());

        User.Run("announce to all");
        User.Run("talk G4RAD there you are");
        Node.Spot(14025, "K1ABC");
        Assert.AreEqual("G4RAD de G4AAA: there you are\nDX de W6XYZ: 14025.0 K1ABC 0316Z", again.Text());
    }

    [TestMethod]
    [DataRow("", "G4RAD-8", "G4RAD-8")]
    [DataRow("G4RAD-7", "G4RAD-8", "G4RAD-7")]
    [DataRow("G4RAD-8 G4RAD-7", "G4RAD-8", "G4RAD-8")]
    [DataRow("G4RAD-8", "G4RAD-7", "G4RAD-7")]
    [DataRow("", "GB7DUT-15", "GB7DUT-15")]
    public void AnotherHighSsidIsMirroredOnlyIfItIsNewAndItsMirrorImageIsNot(string known, string caller, string user)
    {
        Array.ForEach(known.Split(' ', StringSplitOptions.RemoveEmptyEntries), call => Node.LogIn(call).Run("bye"));
        Assert.StartsWith($"Hello {user},", Node.CallByRadio(caller).Text());
    }

    [TestMethod]
    public void ADownlinkDoesNotStepRoundAPasswordAndTelnetIsNeverMirrored()
    {
        Node.Sysop.Run($"set/password G4RAD {Secret}");
        var owner = LogInWithPassword();
        Assert.StartsWith("Hello G4RAD-15,", Node.CallByRadio("G4RAD-15").Text());
        Assert.IsFalse(owner.Connection.IsClosed);
        Assert.Contains("Hello G4BBB-15,", Node.Telnet().Run("G4BBB-15"));
    }

    [TestMethod]
    public void AQuietRadioUserGetsThePromptBeforeLinBpqWouldDropThem()
    {
        var radio = Node.CallByRadio("G4RAD");
        radio.Read();
        World.Advance(TimeSpan.FromMinutes(13));
        Assert.EndsWith("dxnode >", Assert.ContainsSingle(radio.Read()));
    }

    [TestMethod]
    [DataRow("G4RAD")]
    [DataRow("G4RAD-3")]
    [DataRow("G4RAD-15")]
    public void AProtectedCallHasNoMailAndNoSayOverItsSettingsByRadio(string claimed)
    {
        Node.Sysop.Run($"set/password G4RAD {Secret}");
        User.Run("send G4RAD\r\nPrivate\r\nthe key is under the mat\r\n/ex\r\nsb ALL\r\nRally\r\non Sunday\r\n/ex");
        Assert.Contains(Closed, LogInWithPassword().Run(@"set/protect\nset/compact"));
        Node.Restart();

        var stranger = Node.CallByRadio(claimed);
        Assert.DoesNotContain("New mail", stranger.Text());
        foreach (var command in new[]
        {
            "read", "kill 1", "reply 1", "send G4AAA", "set/name Mallory", "set/nodx", "acc/spots on 6m", "clear/spots all",
            "join FOC", "sh/talk", "show/email", "set/startup", "unset/protect",
        })
        {
            Assert.Contains(Closed, stranger.Run(command), command);
        }

        Assert.DoesNotContain("mat", stranger.Run("read 1"));
        Assert.DoesNotContain("Private", stranger.Run("dir all"));
        Assert.Contains("on Sunday", stranger.Run("read 2"));
        Assert.Contains("K1ABC", stranger.Run("dx 14025 K1ABC"));
        Assert.Contains("under the mat", LogInWithPassword().Run("read"));
    }

    [TestMethod]
    public void OnlyThePasswordOrTheSysopSwitchesProtection()
    {
        Assert.Contains("has no password", User.Run("set/protect"));
        Node.Sysop.Run($"set/password G4RAD {Secret}");
        var radio = Node.CallByRadio("G4RAD");
        Assert.Contains("with your password", radio.Run("set/protect"));
        Assert.AreEqual("Not Allowed", User.Run("set/protect G4RAD"));

        Node.Sysop.Run("set/protect G4RAD");
        Assert.Contains(Closed, radio.Run("set/name Mallory"));
        Node.Sysop.Run("unset/protect G4RAD");
        Assert.Contains("Your name is now", radio.Run("set/name Roy"));
    }

    [TestMethod]
    public void TheSysopCanProtectEveryCallThatHasAPassword()
    {
        Configure(settings => settings with { Access = settings.Access with { ProtectsAll = true } });
        Node.Sysop.Run($"set/password G4RAD {Secret}");
        Assert.Contains(Closed, Node.CallByRadio("G4RAD").Run("set/name Mallory"));
        Assert.Contains("Your name is now", Node.CallByRadio("G4BBB").Run("set/name Bob"));
    }

    private Client LogInWithPassword()
    {
        var client = Node.Telnet();
        Assert.Contains("Hello", client.Run($"G4RAD\r\n{Secret}"));
        return client;
    }
}
