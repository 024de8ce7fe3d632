using DxNode.Engine.Geography;
using DxNode.Engine.Propagation.Ionosphere;
using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Propagation;

[TestClass]
public sealed class MufTests : NodeTest
{
    /// <summary>The sample run of NOSC TD 201: Hawaii to California on 17 October, with 110 sunspots.</summary>
    [TestMethod]
    [DataRow(3, 29.9)]
    [DataRow(4, 25.0)]
    [DataRow(6, 20.9)]
    [DataRow(12, 14.6)]
    [DataRow(14, 13.7)]
    [DataRow(16, 27.6)]
    public void GivesTheNavysSample(int hour, double mhz) => Assert.AreEqual(
        mhz, Minimuf.Of(new Circuit(new(21, -156.1), new(38, -122.1)), new DateTime(2026, 10, 17, hour, 0, 0), 110), 0.06);

    /// <summary>
    /// DXSpider's manual has Norfolk to Wisconsin with east and west exchanged, as its local time and sun height show.
    /// The last two rows are what DXSpider 1.57's own routine gives for the true path.
    /// </summary>
    [TestMethod]
    [DataRow("52 41 N 0 57 W", "43 0 N 87 54 E", 18, 11.5, -35)]
    [DataRow("52 41 N 0 57 W", "43 0 N 87 54 E", 19, 11.2, -41)]
    [DataRow("52 41 N 0 57 E", "43 0 N 87 54 W", 18, 22.7, 13)]
    [DataRow("52 41 N 0 57 E", "43 0 N 87 54 W", 19, 20.6, 7)]
    public void GivesTheManualsExampleOnceItsLongitudesAreMirrored(string from, string to, int hour, double mhz, int sun)
    {
        World.StepClock(new DateTime(2026, 10, 21, hour, 10, 0) - World.Loop.UtcNow);
        Node.LogIn("W9AAA").Run($"set/location {to}");
        User.Run($"set/location {from}");
        Node.Sysop.Run("wwv sf=159,a=8,k=2,Quiet");
        var lines = User.Run("sh/muf w9aaa").Split('\n');
        Console.WriteLine(string.Join('\n', lines));
        Assert.MatchesRegex(@"Distance:  628\d km    Delay: 22.4 ms", lines[1]);
        Assert.AreEqual(mhz, double.Parse(lines[6][5..10]), 0.25);
        Assert.AreEqual(sun, int.Parse(lines[6][10..14]), 1.0);
    }

    [TestMethod]
    public void TheLatestFluxIsUsedAndItsLackIsSaid()
    {
        User.Run("set/qra IO91");
        Assert.StartsWith("No solar flux has been reported, so 100 is assumed", User.Run("sh/mu W"));
        Node.Sysop.Run("wwv sf=159,a=8,k=2,Quiet");
        World.Advance(3600);
        Node.Sysop.Run("wcy k=2,expk=3,a=8,r=95,sf=201,sa=qui,gmf=qui,au=no");
        Assert.StartsWith("RxSens: -123 dBM SFI: 201   R: 158   Month: 12   Day: 21", User.Run("sh/muf W"));
        Assert.StartsWith("RxSens: -123 dBM SFI:  64   R:   0", User.Run("sh/muf W sfi=64"));
        World.StepClock(TimeSpan.FromDays(5));
        Assert.StartsWith("The latest solar flux is 5 days old", User.Run("sh/muf W"));
    }

    [TestMethod]
    public void LowBandsOpenByNightAndHighBandsByDay()
    {
        User.Run("set/qra IO91");
        var rows = User.Run("sh/muf W1 24 sfi=160")
            .Split('\n')[6..].ToDictionary(row => int.Parse(row[..2]), row => row.PadRight(70));
        Console.WriteLine(string.Join('\n', rows.Values));
        bool IsOpen(int hour, int column) => rows[hour].Substring(15 + (5 * column), 5).Contains('S');

        Assert.HasCount(24, rows);
        Assert.IsTrue(IsOpen(4, 1) && IsOpen(4, 2) && !IsOpen(4, 6), rows[4]);
        Assert.IsTrue(!IsOpen(15, 1) && IsOpen(15, 4) && IsOpen(15, 6) && !IsOpen(15, 9), rows[15]);
    }

    [TestMethod]
    public void TheLongPathGoesTheOtherWayRound()
    {
        User.Run("set/qra IO91");
        var (near, far) = (User.Run("sh/muf VK3 sfi=99").Split('\n'), User.Run("sh/muf VK3 L 3 sfi=99").Split('\n'));
        Assert.AreEqual(40030, int.Parse(near[1][29..35]) + int.Parse(far[1][29..35]), 1.0);
        Assert.AreEqual(180, Math.Abs(int.Parse(UserText.Words(near[3])[^1]) - int.Parse(UserText.Words(far[3])[^1])));
        Assert.AreEqual(-int.Parse(near[6][10..14]), int.Parse(far[6][10..14]), 1.0);
        Assert.HasCount(9, far);
        Assert.AreEqual("The hours run from 1 to 24", User.Run("sh/muf VK 25"));
        Assert.StartsWith("Usage: show/muf", User.Run("sh/muf VK sideways"));
    }

    [TestMethod]
    public void EveryPathHasAFigure()
    {
        Position[] ends =
            [new(90, 0), new(-90, 0), new(0, 0), new(0, 180), new(0, -180), new(78, 15), new(-78, -165), new(81.5, 0)];
        foreach (var circuit in ends.SelectMany(
            from => ends.SelectMany(to => new Circuit[] { new(from, to), new(from, to, true) })))
        {
            for (var month = 1; month <= 12; month++)
            {
                var wave = new SkyWave(circuit, new DateTime(2026, month, 21, month, 0, 0), 100);
                Assert.IsTrue(wave.Muf is > 2 and < 60 && double.IsFinite(wave.DelayMilliseconds), $"{circuit}: {wave.Muf}");
            }
        }
    }
}
