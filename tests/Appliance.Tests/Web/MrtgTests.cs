using DxNode.Appliance.Tests.Radio;
using DxNode.Engine.Connections;

namespace DxNode.Appliance.Tests.Web;

[TestClass]
public sealed class MrtgTests : IDisposable
{
    private readonly RadioBench bench = new();
    private readonly RadioBench.BenchNode node;
    private readonly RadioBench.Terminal sysop;

    public MrtgTests()
    {
        node = bench.AddNode();
        sysop = node.LogIn(medium: Medium.Batch);
    }

    [TestMethod]
    public void ATargetIsFourLines()
    {
        var user = node.LogIn("G4ABC", Medium.Telnet);
        user.Type("dx 14025 K1ABC");
        user.Type("dx 7025 K1ABC");
        user.Type("dx 144300 F1ABC", seconds: 64);
        Assert.AreEqual("1\n0\n1m 5s\nGB7DUT: users and links\n", sysop.Type("mrtg"));
        Assert.StartsWith("2\n1\n", sysop.Type("mrtg HFVHF nomrtg"));
        Assert.StartsWith("3\n3\n", sysop.Type("mrtg totalspots"));
        Assert.Contains("Not Allowed", user.Type("mrtg"));
    }

    [TestMethod]
    public void OnlyTheFirstPollIsLogged()
    {
        sysop.Type("mrtg users");
        sysop.Type("mrtg proc");
        Assert.AreEqual(1, node.Log.Split('\n').Count(line => line.Contains("privilege 9: mrtg")));
    }

    [TestMethod]
    public void BytesStayCountedWhenTheirConnectionHasGone()
    {
        var user = node.LogIn("G4ABC", Medium.Telnet);
        user.Type("show/users");
        user.Type("bye");
        var lines = sysop.Type("mrtg msg").Split('\n');
        Assert.AreEqual($"{"show/users\nbye\nmrtg msg\n".Length}", lines[0]);
        Assert.IsGreaterThan(200, int.Parse(lines[1]));
    }

    [TestMethod]
    public void AReportThatHasNotComeIsZeroAndAnUnknownTargetRefused()
    {
        Assert.StartsWith("0\n0\n", sysop.Type("mrtg wcy"));
        Assert.Contains("'spots' is not a target; there are users totalusers", sysop.Type("mrtg spots"));
    }

    [TestMethod]
    public void AllSavesTheConfigurationOnlyWhenItHasChanged()
    {
        var path = node.File("mrtg/mrtg.cfg");
        Assert.HasCount(40, sysop.Type("mrtg all").TrimEnd().Split('\n'));
        Assert.AreEqual(File.ReadAllText(path), sysop.Type("mrtg config"));
        Assert.Contains("-c 'mrtg air-2m'`", File.ReadAllText(path));

        File.SetLastWriteTimeUtc(path, DateTime.UnixEpoch);
        sysop.Type("mrtg all");
        Assert.AreEqual(DateTime.UnixEpoch, File.GetLastWriteTimeUtc(path));
    }

    public void Dispose() => bench.Dispose();
}
