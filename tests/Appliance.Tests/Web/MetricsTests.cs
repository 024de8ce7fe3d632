using System.Text;
using DxNode.Appliance.Hosting;
using DxNode.Appliance.Tests.Radio;
using DxNode.Appliance.Web.Health;

namespace DxNode.Appliance.Tests.Web;

[TestClass]
public sealed class MetricsTests
{
    [TestMethod]
    public void ASensorIsLeftOutUntilItAnswers()
    {
        using var bench = new RadioBench();
        var node = bench.AddNode();
        var vitals = new Vitals(bench.Loop, node.File("temp"));
        var metrics = new Metrics(new Gauges(node.Cluster, node.Radio.Stack, vitals, bench.Loop));
        Assert.DoesNotMatchRegex("celsius|volts", Encoding.UTF8.GetString(metrics.Render()));

        File.WriteAllText(node.File("temp"), "47236\n");
        vitals.SupplyVolts = 12.6;
        bench.Run(10);
        Assert.MatchesRegex(
            @"(?s)\ndxnode_temperature_celsius 47\.236\n.*\ndxnode_supply_volts 12\.6\n",
            Encoding.UTF8.GetString(metrics.Render()));
    }
}
