using System.Net;
using DxNode.Appliance.Telnet;
using DxNode.Engine;

namespace DxNode.Appliance.Tests.Telnet;

[TestClass]
public sealed class SessionQuotaTests
{
    [TestMethod]
    [DataRow("192.0.2.1", "192.0.2.1", true)]
    [DataRow("192.0.2.1", "192.0.2.2", false)]
    [DataRow("2001:db8::1", "2001:db8::2", true)]
    [DataRow("2001:db8::1", "2001:db8:0:1::1", false)]
    [DataRow("127.0.0.1", "127.0.0.1", false)]
    public async Task AnAddressHasItsQuotaOnlyWhileItsSessionsLast(string first, string second, bool refused)
    {
        var (quota, session) = (new SessionQuota(new Limits { SessionsPerAddress = 1 }), new TaskCompletionSource());
        var held = quota.HoldAsync(IPAddress.Parse(first), session.Task);
        Assert.AreEqual(refused ? "the limit is 1 connections from one address" : null, quota.Refusal(IPAddress.Parse(second)));
        session.SetResult();
        await held;
        Assert.IsNull(quota.Refusal(IPAddress.Parse(second)));
    }
}
