using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Spots;

[TestClass]
public sealed class DxCommandTests : NodeTest
{
    [TestMethod]
    [DataRow("14025.5 vk2aaa", "14025.5")]
    [DataRow("vk2aaa 14.026", "14026.0")]
    [DataRow("14025,5 vk2aaa", "14025.5")]
    [DataRow("14,025 vk2aaa", "14025.0")]
    [DataRow("3500.06 vk2aaa", "3500.1")]
    [DataRow("14025 kHz vk2aaa", "14025.0")]
    [DataRow("14.195 MHz vk2aaa", "14195.0")]
    [DataRow("10120 mhz vk2aaa", "10120000.0")]
    [DataRow("7 vk2aaa", "7000.0")]
    [DataRow("136 vk2aaa", "136.0")]
    [DataRow("144.3 vk2aaa", "144300.0")]
    [DataRow("474.2 vk2aaa", "474.2")]
    [DataRow("1296.2 vk2aaa", "1296200.0")]
    [DataRow("2320.2 vk2aaa", "2320200.0")]
    [DataRow("10368.1 vk2aaa", "10368100.0")]
    [DataRow("by g4aaa 10120 vk2aaa", "10120.0")]
    public void AFrequencyIsReadAsItsTypistMeantIt(string arguments, string kilohertz) =>
        Assert.AreEqual($"DX de G4AAA: {kilohertz} VK2AAA 0316Z", string.Join(' ', UserText.Words(User.Run("dx " + arguments))));

    [TestMethod]
    [DataRow("14025", "needs a frequency")]
    [DataRow("14025 kHz", "needs a frequency")]
    [DataRow("K1ABC up", "needs a frequency")]
    [DataRow("14025 7005", "'7005' is not a callsign")]
    [DataRow("14025 K1^BC", "is not a callsign")]
    [DataRow("12345 K1ABC", "12345 is not in a band")]
    [DataRow("by G3XYZ 14025 K1ABC", "Not Allowed")]
    [DataRow("14025 FR0G", "not sent: FR0G is barred")]
    [DataRow("14025 K1ABC what grunge", "not sent: the word GRUNGE is barred")]
    public void ARefusedSpotSaysWhyAndReachesNobody(string arguments, string reason)
    {
        Node.Sysop.Run(@"set/baddx FR0G\nset/badword grunge");
        var listener = Node.LogIn("G4BBB");
        Assert.Contains(reason, User.Run("dx " + arguments));
        Assert.IsEmpty(listener.Read());
        Assert.AreEqual("sh/dx: no spots yet", listener.Run("sh/dx"));
    }

    [TestMethod]
    public void ARepeatIsADuplicateForTenMinutesEvenAcrossARestart()
    {
        User.Run("dx 14025 K1ABC up 2");
        Assert.StartsWith("DX de", User.Run("dx 14027 K1ABC up 2"));
        Assert.AreEqual("K2ABC K2ABC", Client.CallsIn(User.Run("dx 14020 K2ABC Привет\rdx 14020 K2ABC Спасибо")));
        World.Advance(TimeSpan.FromMinutes(9));
        Node.Restart();
        var again = Node.LogIn("G4AAA-2");
        Assert.AreEqual("Sorry, this is a duplicate", again.Run("dx 14025.2 k1abc UP2"));
        World.Advance(TimeSpan.FromMinutes(1));
        Assert.StartsWith("DX de", again.Run("dx 14025 K1ABC up 2"));
    }

    [TestMethod]
    public void OneCallMayPostThirtySpotsAMinuteUnderAllItsSsids()
    {
        for (var n = 0; n < 30; n++)
        {
            Assert.StartsWith("DX de", User.Run($"dx {14000 + n} K1ABC"));
        }

        Assert.EndsWith("the limit is 30 spots a minute", Node.LogIn("G4AAA-2").Run("dx 7005 K1ABC"));
        World.Advance(60);
        Assert.StartsWith("DX de", User.Run("dx 7005 K1ABC"));
    }

    [TestMethod]
    public void ThePosterSeesTheirSpotWithSpotsOffButNoOther()
    {
        User.Run("unset/dx");
        Node.Spot(7005, "JA1XYZ");
        Assert.IsEmpty(User.Read());
        Assert.AreEqual("K1ABC", Client.CallsIn(User.Run("dx 14025 K1ABC")));
    }

    [TestMethod]
    public void ASysopMayCreditAnotherSpotter() => Assert.StartsWith("DX de G3XYZ: ", Node.Sysop.Run("dx by g3xyz 14032 VK2PPP"));
}
