using System.Net;
using System.Text;
using DxNode.Appliance.Hosting;
using DxNode.Appliance.Radio;
using DxNode.Appliance.Sockets;
using DxNode.Appliance.Telnet;
using DxNode.Appliance.Web;
using DxNode.Appliance.Web.Health;
using DxNode.Appliance.Web.Http;
using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Tests.Harness;
using Microsoft.AspNetCore.Http;

namespace DxNode.Appliance.Tests.Shares;

/// <summary>Twenty callers send what they like, all at once. The workers' jobs run on the loop here, so they count too.</summary>
[TestClass]
public sealed class GreedyCallerTests : IDisposable
{
    private const int Rounds = 30;

    // 100 ms and 4 ms, at 4 ns a step.
    private const long LongestWait = 25_000_000;
    private const long DearestSpot = 1_000_000;

    private readonly World world = new();
    private readonly CancellationTokenSource gone = new();
    private readonly TestNode node;
    private readonly RequestRouter router;

    public GreedyCallerTests()
    {
        var loop = world.Loop;
        node = world.AddNode(configure: settings => settings with { Limits = new() { WorkSteps = 40_000_000 } });
        var log = new Log(loop, (_, line) => node.Log.Add(line));
        var gauges = new Gauges(node.Cluster, new RadioStack(node.Cluster, loop, log), new Vitals(loop), loop);
        var web = new WebSettings(new IPEndPoint(IPAddress.Loopback, 0));
        router = new WebSite(() => web, gauges, new TelnetServer([], node.Cluster, loop, log), loop, loop, log).Router;
    }

    [TestMethod]
    public void EveryRouteIsTried() => CollectionAssert.AreEquivalent(
        GreedyCaller.Routes.ToList(), router.Cast<KeyValuePair<string, Func<Visit, Task>>>().Select(route => route.Key).ToList());

    [TestMethod]
    [DataRow(1)]
    [DataRow(2)]
    public void TheyNeitherHoldABystanderNorGrowTheNode(int seed)
    {
        node.Sysop.Send($"sb all\nShort lines\n{string.Concat(Enumerable.Repeat("x\n", 20_000))}/ex\n");
        node.Sysop.Send($"sb all\nLong lines\n{string.Concat(Enumerable.Repeat(new string('x', 3999) + "\n", 64))}/ex\n");
        Enumerable.Range(0, 2100).ToList()
            .ForEach(n => node.Spot(14025, $"K{n}ABC", comment: $"FT8 -{n % 25} dB from the east {n}"));
        var (greedy, servedAt) = (new GreedyCaller(seed, node.Cluster.Commands.All), 0L);
        node.Cluster.Commands.Add("General", new Command("probe", "Notes the work so far.", _ => servedAt = Work.Done));
        var bystander = node.LogIn("G4BYS", "198.51.100.1");
        var callers = Enumerable.Range(0, 16).Select(n => node.LogIn($"G{n}GRD", $"192.0.2.{1 + (n / 2)}")).ToList();
        var (memory, start) = (Retained.Bytes(node.Cluster), Work.Done);

        for (var round = 0; round < Rounds; round++)
        {
            callers.ForEach(caller => caller.Connection.Receive(Encoding.UTF8.GetBytes(greedy.NextLines() + "\n")));
            Enumerable.Range(0, 4).ToList().ForEach(n => Request(greedy.NextRequest(), $"192.0.2.{100 + n}"));
            var asked = Work.Done;
            Assert.DoesNotContain("Sorry", bystander.Run("probe"));
            Assert.IsInRange(0, LongestWait, servedAt - asked, $"Round {round}");

            world.Advance(1);
            var before = Work.Added;
            node.Spot(14025, $"W{round}XYZ", comment: "a comment of about the usual length");
            Assert.IsLessThan(DearestSpot, Work.Added - before, $"Round {round}");
            Assert.Contains($"W{round}XYZ", bystander.Text());
            callers.ForEach(caller => caller.ReadBytes());
        }

        Assert.IsLessThan(32 << 20, Retained.Bytes(node.Cluster) - memory);
        Assert.IsLessThan(Rounds * 50_000_000L, Work.Done - start);
        Assert.Contains(line => line.EndsWith("share of the node's time", StringComparison.Ordinal), node.Log);
        Assert.Contains(line => line.EndsWith("share of filtering", StringComparison.Ordinal), node.Log);
        Assert.AreEqual("", string.Concat(node.Log.Where(line => line.Contains("Exception"))));
    }

    [TestMethod]
    public void TheWebLeavesDescriptorsForTelnetAndBothLeaveTheSpareOnes()
    {
        static List<Action> TakeAll(Func<Action?> take) =>
            [.. Enumerable.Range(0, 999).Select(_ => take()).OfType<Action>()];
        var descriptors = new Descriptors();
        descriptors.SetLimit(300);

        var web = TakeAll(descriptors.TryTakeForWeb);
        var telnet = TakeAll(() => descriptors.TryTakeForTelnet(isSysopPort: false));
        Assert.AreEqual((50, 50), (web.Count, telnet.Count));
        web[0]();
        Assert.HasCount(21, TakeAll(() => descriptors.TryTakeForTelnet(isSysopPort: true)));
    }

    public void Dispose()
    {
        world.Loop.Post(gone.Cancel);
        world.Settle();
        gone.Dispose();
        world.Dispose();
    }

    private void Request(string request, string address)
    {
        var (context, parts) = (new DefaultHttpContext { RequestAborted = gone.Token }, request.Split(' ', '?'));
        (context.Request.Method, context.Request.Path) = (parts[0], parts[1]);
        context.Request.QueryString = parts.Length > 2 ? new QueryString("?" + parts[2]) : default;
        context.Connection.RemoteIpAddress = IPAddress.Parse(address);
        world.Loop.Post(() => router.AnswerAsync(context));
    }
}
