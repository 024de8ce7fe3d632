using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Appliance.Tests.Radio;

[TestClass]
public sealed class ReloadTests : SlowChannelTest
{
    private const string NetRom = "[netrom]\nalias = \"DUTDX\"\n";

    [TestMethod]
    public void AUserStaysOnWhileTheirOwnPortChanges()
    {
        Start();
        var user = Connect("G4AAA");

        Assert.AreEqual("Changed: port 2m (txdelay_ms, broadcast)", Reload("txdelay_ms = 200\nbroadcast = true"));
        Assert.AreEqual(200, Node.Radio.Stack.Ports[0].Port.Options.Timing.TxDelay.TotalMilliseconds);
        Assert.AreEqual("Added: netrom|Changed: port 2m (txdelay_ms, broadcast)", Reload(NetRom));
        Assert.AreEqual("Removed: netrom", Reload(""));
        Assert.AreEqual("The configuration has not changed", Reload(""));

        Node.Spot("K1ABC", "up");
        Assert.IsLessThan(10, KeepAsking(user, 30));
        Assert.ContainsSingle(user.Spots);
    }

    [TestMethod]
    public void AFaultyFileChangesNothing()
    {
        Start();
        Assert.Contains("dxnode.toml:9: 'nonsense' is not known", Reload("paclen = 64\n[limits]\nnonsense = 1"));
        Assert.AreNotEqual(64, Node.Radio.Stack.Ports[0].Port.Options.Link.Paclen);
    }

    [TestMethod]
    public void ANewCallAndThePanelWaitForARestartAndTheRestDoesNot()
    {
        Start();
        var path = Node.WriteConfiguration("[panel]\nbutton = 26\n[limits]\nline_bytes = 100");
        File.WriteAllText(path, File.ReadAllText(path).Replace("GB7DUT", "GB7NEW"));

        const string Restart = "These changes to the configuration need a restart: node.call, panel.button";
        Assert.AreEqual($"Added: limits|{Restart}", Reload());
        Assert.AreEqual(Restart, Reload());
        Assert.AreEqual(100, Node.Cluster.Settings.Limits.LineBytes);
        Assert.StartsWith("Hello G4AAA, this is GB7DUT", Connect("G4AAA").Lines[0].Text);
    }

    [TestMethod]
    public void APortThatIsRemovedHangsUpAndTakesItsRoutesWithIt()
    {
        const string Second = "[[port]]\nname = \"70cm\"\nkiss = \"/dev/tnc\"\nchannel = 1\n";
        Start(Second + NetRom);
        World.Run(10);
        Start("[netrom]\nalias = \"TWODX\"", "GB7TWO");
        var user = Connect("G4AAA");
        World.Run(120);
        Assert.Contains("TWODX", Node.Sysop("show/netrom"));

        Node.WriteFile("dxnode.toml", $"[node]\ncall = \"GB7DUT\"\n{Second}{NetRom}");
        Assert.AreEqual("Removed: port 2m", Reload());
        World.Run(10);
        Assert.AreEqual(0, Node.Cluster.Roster.UserCount);
        Assert.DoesNotContain("TWODX", Node.Sysop("show/netrom"));
        Assert.IsTrue(user.Stream.HasClosed);
    }

    private string Reload(string? settings = null)
    {
        _ = settings is null ? null : Node.WriteConfiguration(settings);
        var lines = Node.Sysop("load/all").Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return string.Join('|', lines.Where(line => !line.StartsWith("load/", StringComparison.Ordinal)));
    }
}
