using System.Text;
using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Propagation;

[TestClass]
public sealed class SatelliteTests : NodeTest
{
    private static readonly string Bulletin = $"""
        SB KEPS @ AMSAT  $ORB26354.N
        2Line Orbital Elements 26354.AMSAT

        DECODE 2-LINE ELSETS WITH THE FOLLOWING KEY:
        1 AAAAAU 00  0  0 BBBBB.BBBBBBBB  .CCCCCCCC  00000-0  00000-0 0  DDDZ
        2 AAAAA EEE.EEEE FFF.FFFF GGGGGGG HHH.HHHH III.IIII JJ.JJJJJJJJKKKKKZ

        {Tle.Low}{Tle.Station}{Tle.Molniya}{Tle.Geostationary}/EX
        """;

    /// <summary>No Molniya orbit is here: PyEphem's deep-space model parts from python-sgp4's on those.</summary>
    [TestMethod]
    [DataRow("ao7", 0)]
    [DataRow("iss", 1)]
    [DataRow("43700", 2)]
    public async Task TheTablePointsWherePyEphemDoes(string name, int index)
    {
        var tle = new[] { Tle.Low, Tle.Station, Tle.Geostationary }[index];
        Node.Files.Write("keps", Bulletin);
        User.Run("set/location 52 30 N 1 0 E");
        var rows = User.Run($"sh/sat {name} 20 5").Split('\n').Skip(2).Where(row => row != "-----").Select(UserText.Words)
            .ToList();
        var answers = await Python.AskAsync(
            "ask_ephem_satellite.py", [.. rows.Select(row => $"{tle.First}|{tle.Second}|52.5|1|2026/12/21 {row[1]}")]);
        Assert.IsGreaterThan(5, rows.Count);
        foreach (var (row, answer) in rows.Zip(answers))
        {
            double Off(int ours, int theirs) => Math.IEEERemainder(double.Parse(row[ours]) - double.Parse(answer[theirs]), 360);

            var sideways = Off(5, 1) * double.CosPi(double.Parse(row[6]) / 180);
            Assert.IsLessThan(0.2, new[] { Off(3, 0), sideways, Off(6, 2) }.Max(Math.Abs), string.Join(' ', [.. row, .. answer]));
            Assert.AreEqual(1, double.Parse(row[7]) / double.Parse(answer[3]), 0.002);
            Assert.IsTrue(row[0] == "Now" || double.Parse(row[6]) >= -5);
        }
    }

    [TestMethod]
    public void ElementsAreListedAndOutliveTheirFile()
    {
        Assert.StartsWith("This node has no satellite elements", User.Run("sh/sat"));
        Assert.EndsWith("keps does not exist", Node.Sysop.Run("load/keps"));
        File.WriteAllText(Node.Files.File("keps"), Bulletin.Replace("\n", " \r\n"), Encoding.Unicode);
        Assert.AreEqual("Not Allowed", User.Run("load/keps"));
        Assert.AreEqual("Satellites read: 4; new or changed: 4", Node.Sysop.Run("load/keps"));
        Assert.AreEqual("Satellites read: 4; new or changed: 0", Node.Sysop.Run("load/keps"));
        Node.Restart(() => Node.Files.Write("keps", "<html>Not found</html>"));
        Assert.EndsWith("\nAO-07:0  ISS (ZARYA):0  MOLNIYA 1:0  QO-100:0", Node.Sysop.Run("sh/sat"));
        Assert.ContainsSingle(line => line.EndsWith("keps holds no two-line elements", StringComparison.Ordinal), Node.Log);
    }

    [TestMethod]
    public void TheHoursAreNotTakenForPartOfTheName()
    {
        Node.Files.Write("keps", $"{Tle.Low}{Tle.Low with { Name = "FUNCUBE-1 (AO-73)", Number = 39444 }}");
        User.Run("set/qra IO91");
        Assert.MatchesRegex("^AO-07 from .* for 3 h ", User.Run("sh/sat ao-7 3"));
        Assert.MatchesRegex("^FUNCUBE-1 .* for 2 h ", User.Run("sh/sat ao 73 2"));
    }

    [TestMethod]
    public void AChangeBehindALinkIsNoticed()
    {
        File.CreateSymbolicLink(Node.Files.File("keps"), Node.Files.Write("download", $"{Tle.Low}"));
        Assert.EndsWith("\nAO-07:0", User.Run("sh/sat"));
        File.SetLastWriteTimeUtc(Node.Files.Write("download", $"{Tle.Geostationary}"), DateTime.UtcNow.AddMinutes(1));
        Assert.EndsWith("\nQO-100:0", User.Run("sh/sat"));
    }

    [TestMethod]
    public void ElementsAreReadOutOfABulletin()
    {
        Assert.AreEqual("There is no message 1", Node.Sysop.Run("load/keps 1"));
        User.Run($"sb all\nOrbital elements\n{Bulletin}");
        Assert.AreEqual("Satellites read: 4; new or changed: 4", Node.Sysop.Run("load/keps 1"));
        Assert.Contains("\nISS (ZARYA) from", User.Run("sh/sat zarya"));
    }

    [TestMethod]
    public void ADamagedSetIsNamedAndItsSatelliteKeepsTheOldElements()
    {
        Node.Files.Write("keps", Bulletin);
        var before = User.Run("sh/sat iss");
        var path = Node.Files.Write(
            "keps", $"{(Tle.Station with { Epoch = 26355 }).ToString().Replace("51.63", "51.68")}{Tle.Low with { Epoch = 26355 }}"
                + $"QO-100\n{Tle.Geostationary.First[..60]}\n{Tle.Geostationary.Second}\nLONE\n{Tle.Molniya.First}");
        Assert.AreEqual(
            $"""
            Satellites read: 1; new or changed: 1
            {path}:3: ISS (ZARYA): line 2 fails its checksum
            {path}:8: QO-100: line 1 has 60 characters, not 69
            {path}:11: LONE: line 2 is missing
            Damaged sets left out: 3
            """,
            Node.Sysop.Run("load/keps"));
        Assert.AreEqual(before, User.Run("sh/sat iss"));
    }

    [TestMethod]
    public void OlderElementsDoNotReplaceNewerAndStaleOnesAreSaidToBe()
    {
        Node.Files.Write("keps", Bulletin);
        Node.Sysop.Run("load/keps");
        Node.Files.Write(
            "old.txt", $"{Tle.Low with { Epoch = 26300 }}{Tle.Low with { Name = "FO-29", Number = 24278, Epoch = 26300 }}");
        Assert.AreEqual(
            "Satellites read: 2; new or changed: 1\nStale, being dated more than 14 days from now: 2\n"
                + "  AO-07 (55 d) FO-29 (55 d)",
            Node.Sysop.Run("load/keps old.txt"));
        Assert.Contains("The elements are stale, being of 27-Oct-2026", User.Run("sh/sat fo29"));

        // What the file no longer lists goes; what came from elsewhere stays.
        Node.Files.Write("keps", $"{Tle.Low}");
        Node.Sysop.Run("load/keps");
        Assert.EndsWith("\nAO-07:0  FO-29:55*", User.Run("sh/sat"));
    }

    [TestMethod]
    public void WhatCannotBeTrackedIsRefusedWithTheReason()
    {
        Node.Files.Write(
            "keps", Bulletin + $"\n{Tle.Station with { Name = "FALLEN", Number = 1, Epoch = 20001, Drag = " 90000-2" }}");
        User.Run("set/qra IO91");
        Assert.AreEqual("By its elements, FALLEN is no longer in orbit", User.Run("sh/sat fallen"));
        Assert.AreEqual("Satellite rs44 is unknown; show/satellite lists them", User.Run("sh/sat rs44 3"));
        Assert.StartsWith("That fits several satellites: AO-07 = 07530, ", User.Run("sh/sat o"));
        Assert.StartsWith("The hours run from 1 to 24", User.Run("sh/sat iss 25"));
        Assert.StartsWith("The hours run from 1 to 24", User.Run("sh/sat iss 3 0"));
        Assert.StartsWith("AO-07 from", User.Run("sh/sat ao 7"));
        Assert.EndsWith("limit of 300 lines", User.Run("sh/sat molniya 1 24 1"));
    }
}
