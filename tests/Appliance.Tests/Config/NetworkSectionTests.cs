using DxNode.Engine.Network;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Tests.Config;

[TestClass]
public sealed class NetworkSectionTests
{
    private const string Link = "[[link]]\ncall = \"GB7FED\"\n";
    private const string Port = "[[port]]\nname = \"2m\"\nkiss = \"/dev/ttyUSB0\"";

    [TestMethod]
    public void LinksFeedsAndLimitsAreRead()
    {
        var network = Parse(Link + """
            type = "AR-Cluster"
            from = ["192.0.2.1", "2001:db8::/32", "Fed.example.org", "RADIO"]
            isolate = true
            ping_seconds = 0

            [[feed]]
            connect = "telnet://far:7300"

            [[feed]]
            connect = "ax25://2m/GB7FAR"
            call = "g0sys-2"

            [network]
            exclude_zones = [3, 25]
            spot_age_minutes = 5
            """);
        var link = network.Partners.Single();
        Assert.AreEqual(
            (NodeType.ArCluster, true, true, TimeSpan.Zero), (link.Type, link.IsIsolated, link.FromRadio, link.PingInterval));
        Assert.AreEqual(
            "192.0.2.1/32 2001:db8::/32 fed.example.org", $"{string.Join(' ', link.FromNetworks)} {link.FromHosts.Single()}");
        Assert.AreEqual(
            "FEED1 GB7DUT FEED2 G0SYS-2", string.Join(' ', network.Feeds.Select(feed => $"{feed.Name} {feed.Login}")));
        Assert.AreEqual(("3 25", 5), (string.Join(' ', network.ExcludedZones), network.OldestSpot.TotalMinutes));
    }

    [TestMethod]
    [DataRow(Link + "type = \"2\"", "f:5: type = \"2\": write one of spider, ak1a, clx, dxnet, arcluster, ccluster")]
    [DataRow(Link + "from = [\"10.1\"]", "f:5: from = \"10.1\": write an address")]
    [DataRow(Link + "from = [\"192.0.2.300\"]", "write an address")]
    [DataRow(Link + "connect = \"fed:7300\"", "f:5: connect = \"fed:7300\": write telnet://HOST:PORT")]
    [DataRow(Link + "connect = \"ax25://70cm/GB7FED\"", "f:5: connect = \"ax25://70cm/GB7FED\": there is no [[port]] named 70cm")]
    [DataRow(Link + "connect = \"netrom://FED\"", "this needs a [netrom] table")]
    [DataRow(Link + "locator = \"IO91\"", "f:5: 'locator' is not known in [link]; it belongs in [node]")]
    [DataRow(Link + "privilege = 9", "f:5: privilege must be a whole number from 0 to 8")]
    [DataRow(Link + Link, "f:6: call GB7FED is already this node, its sysop, or another link or feed")]
    [DataRow("[[feed]]\nconnect = \"telnet://far\"\nname = \"info\"", "f:5: name = \"info\": write 2 to 10 letters")]
    [DataRow("[[feed]]", "f:3: [feed] needs a line such as connect =")]
    [DataRow("[network]\nexclude_zones = [41]", "f:4: exclude_zones must be a list of whole numbers from 1 to 40")]
    public void AFaultNamesItsLineAndRemedy(string text, string fault) =>
        Assert.Contains(fault, Assert.ThrowsExactly<RefusalException>(() => Parse(text)).Message);

    [TestMethod]
    public void TheManualsExamplesAreSound()
    {
        var page = File.ReadAllText(Path.Combine(Repository.Root, "docs", "network.md"));
        var examples = page.Split("```toml\n").Skip(1).Select(part => Parse(part.Split("```")[0])).ToList();
        Assert.IsGreaterThan(3, examples.Sum(network => network.Partners.Count + network.Feeds.Count));
    }

    private static NetworkSettings Parse(string text) =>
        Configuration.Parse(new TextFile("f", $"[node]\ncall = \"GB7DUT\"\n{text}\n{Port}"), "/data").Node.Network;
}
