using DxNode.Engine.Network;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Network;

[TestClass]
public sealed class ReconfigurationTests : LinkTest
{
    private static readonly FeedSettings Feed = new("FEED1", new TelnetTarget("feed.example.org", 7300), "GB7DUT");

    [TestMethod]
    public void OnlyThePartnerThatHasGoneIsDropped()
    {
        var (kept, removed) = (LinkPc9x("GB7FED"), LinkPc9x("GB7TWO"));
        var changed = Network.Partners[0] with { Obscount = 5 };
        ApplyNetwork(new() { Partners = [changed, changed with { Call = "GB7NEW" }] });

        Assert.AreEqual((false, true), (kept.IsClosed, removed.IsClosed));
        Assert.IsFalse(LinkPc9x("GB7NEW").IsClosed);
    }

    [TestMethod]
    public void ANewWayToCallEndsTheCallThatIsUnderWayAndIsTriedAtOnce()
    {
        NetworkSettings Calling(string host) => new() { Partners = [new("GB7FED") { Connect = new TelnetTarget(host, 7300) }] };
        ApplyNetwork(Calling("wrong.example.org"));
        var first = Node.Dialler.Far;
        ApplyNetwork(Calling("wrong.example.org"));
        Assert.IsFalse(first.Connection.IsClosed);

        ApplyNetwork(Calling("right.example.org"));
        Assert.IsTrue(first.Connection.IsClosed);
        ApplyNetwork(new());
        World.Advance(TimeSpan.FromHours(1));
        Assert.AreEqual("wrong right", string.Join(' ', Node.Dialler.Calls.Select(call => $"{call.Target}"[9..14])));
    }

    [TestMethod]
    public void AFeedIsCalledAgainOnlyIfItHasChanged()
    {
        ApplyNetwork(new() { Feeds = [Feed with { Commands = ["set/ft8"] }] });
        ApplyNetwork(new() { Feeds = [Feed with { Commands = ["set/ft8"] }] });
        var first = Node.Dialler.Far;
        Assert.AreEqual((1, false), (Node.Dialler.Calls.Count, first.Connection.IsClosed));

        ApplyNetwork(new() { Feeds = [Feed] });
        Assert.AreEqual((2, true), (Node.Dialler.Calls.Count, first.Connection.IsClosed));
        ApplyNetwork(new());
        World.Advance(TimeSpan.FromHours(1));
        Assert.AreEqual((2, true), (Node.Dialler.Calls.Count, Node.Dialler.Far.Connection.IsClosed));
    }

    [TestMethod]
    public void NewLimitsHoldForThoseWhoAreOn()
    {
        User.Run("dx 14025 K1ABC");
        var limits = new Limits { SpotsPerMinute = 1, LineBytes = 80, FilterDepth = 1 };
        Apply(settings => settings with { Limits = limits, Prompt = "go>" });

        Assert.Contains("the limit is 1 spots a minute", User.Run("dx 7025 K1ABC"));
        Assert.Contains("limit of 80 bytes", User.Run(new string('x', 81)));
        Assert.Contains("deep", User.Run("acc/spots ((on hf))"));
        Assert.AreEqual("go>", User.Run(""));
    }

    [TestMethod]
    public void WhatACommandHasSetStandsUntilTheFilesValueChanges()
    {
        Node.Sysop.Run("set/var $Spot::maxspots = 20\r\nset/sys_qra JO01AA");
        Apply(settings => settings with { Qth = "Elsewhere", Locator = "IO80AA" });
        Assert.Contains("maxspots = 20", Node.Sysop.Run("show/var"));
        Assert.AreEqual("JO01AA", Node.Cluster.Settings.Locator);

        Apply(settings => settings with { Limits = new() { SpotsShown = 30 }, Locator = "IO80AA" });
        Assert.Contains("maxspots = 30", Node.Sysop.Run("show/var"));
        Assert.Contains("IO80AA", Node.Sysop.Run("unset/sys_qra"));
    }

    private void ApplyNetwork(NetworkSettings network) => Apply(settings => settings with { Network = network });

    private void Apply(Func<NodeSettings, NodeSettings> change)
    {
        var node = Node.Cluster;
        World.Loop.Spawn(() => node.ApplyAsync(change(node.Settings)));
        World.Advance(3);
    }
}
