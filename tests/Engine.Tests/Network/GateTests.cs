using DxNode.Engine.Network.Partners;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Network;

/// <summary>The one way in and the one way out, for every kind of station that is no user.</summary>
[TestClass]
public sealed class GateTests : NodeTest
{
    [TestMethod]
    [DataRow("set/spider", "PC18^")]
    [DataRow("set/bbs", "[DXNODE-")]
    public void ACommandAndAPasswordAdmitAStation(string command, string banner)
    {
        Node.Sysop.Run($"{command} GB7NEW\r\nset/password GB7NEW example-only");
        var guesser = Node.LogIn("GB7NEW");
        guesser.Send("wrong-guess\r\n");
        World.Advance(3);
        Assert.AreEqual("Sorry, that password is refused", guesser.Text());

        Assert.Contains(banner, Node.LogIn("GB7NEW").Run("example-only"));
    }

    [TestMethod]
    public void AUsersPasswordOpensNoLinkUnderAnotherSsid()
    {
        Node.Sysop.Run("set/spider G4ABC-2\r\nset/password G4ABC example-only");
        Assert.IsTrue(Node.LogIn("G4ABC-2").Connection.IsClosed);
    }

    [TestMethod]
    [DataRow("partner")]
    [DataRow("feed")]
    [DataRow("bbs")]
    public void AProgramIsToldBothCallsWhateverItIsToReach(string kind)
    {
        var target = DialTarget.Parse("program:/opt/call port2");
        Partner[] station = [new("GB7FAR") { Connect = target }];
        Configure(settings => settings with
        {
            Network = kind switch
            {
                "partner" => new() { Partners = station },
                "bbs" => new() { Bbses = station },
                _ => new() { Feeds = [new("GB7FAR", target, "GB7DUT")] },
            },
        });
        Node.Sysop.Run("msg queue");
        World.Advance(3);

        Assert.AreEqual("GB7DUT port2", string.Join(' ', ((ProgramTarget)Node.Dialler.Calls.Single().Target).Arguments));
        Assert.AreEqual("connect ax25 gb7far gb7dut", Node.Dialler.Far.Text());
    }
}
