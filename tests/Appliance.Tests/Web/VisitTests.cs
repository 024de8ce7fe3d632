using System.Net;
using DxNode.Appliance.Web;
using DxNode.Appliance.Web.Http;
using DxNode.Engine.Text;
using Microsoft.AspNetCore.Http;

namespace DxNode.Appliance.Tests.Web;

[TestClass]
public sealed class VisitTests
{
    private static readonly WebSettings Settings = Read("""
        [web]
        listen = "[::]:8080"
        url = "HTTPS://DX.example.org:443/cluster/"
        proxy = ["127.0.0.1", "10.0.0.0/8"]
        """)!;

    [TestMethod]
    [DataRow("127.0.0.1:8080", "http://127.0.0.1:8080")]
    [DataRow("[::1]:8080", "http://[::1]:8080")]
    [DataRow("192.0.2.7", "http://192.0.2.7")]
    [DataRow("localhost:8080", "http://localhost:8080")]
    [DataRow("raspberrypi.local:8080", "http://raspberrypi.local:8080")]
    [DataRow("xn--bcher-kva.lan", "http://xn--bcher-kva.lan")]
    [DataRow("127.0.0.1:8080", "https://dx.example.org")]
    public void TheNodesOwnPageMayLogIn(string host, string origin) => Assert.IsNull(RefusalOf(host, origin));

    [TestMethod]
    [DataRow("127.0.0.1:8080", "https://other.example")]
    [DataRow("127.0.0.1:8080", "http://127.0.0.1:8081")]
    [DataRow("127.0.0.1:8080", "null")]
    [DataRow("127.0.0.1:8080", "")]
    [DataRow("dx.example.org", "http://dx.example.org")]
    [DataRow("dx.example.org", "https://dx.example.org.other.example")]
    [DataRow("xn--bcher-k.lan", "http://pi.lan")]
    [DataRow("rebound.example:8080", "http://rebound.example:8080")]
    public void AnotherSitesPageMayNot(string host, string origin) =>
        Assert.Contains("url in [web]", RefusalOf(host, origin) ?? "");

    [TestMethod]
    [DataRow("192.0.2.1", "198.51.100.1", "192.0.2.1")]
    [DataRow("::ffff:192.0.2.1", "", "192.0.2.1")]
    [DataRow("::ffff:127.0.0.1", "198.51.100.1", "198.51.100.1")]
    [DataRow("127.0.0.1", "203.0.113.9, 198.51.100.1, 10.1.2.3", "198.51.100.1")]
    [DataRow("127.0.0.1", "2001:db8::1", "2001:db8::1")]
    [DataRow("127.0.0.1", "198.51.100.1:4711", "198.51.100.1")]
    [DataRow("127.0.0.1", "198.51.100.1, unknown", "127.0.0.1")]
    public void OnlyAListedProxyIsBelieved(string socket, string forwarded, string expected)
    {
        var context = new DefaultHttpContext { Connection = { RemoteIpAddress = IPAddress.Parse(socket) } };
        context.Request.Headers["X-Forwarded-For"] = forwarded;
        var peer = new Visit(context, Settings).Peer;
        Assert.AreEqual((expected, true, false), (peer.Address!.ToString(), peer.IsProxied, peer.IsSysop));
    }

    [TestMethod]
    [DataRow("[web]", "[web] needs a line such as listen = \"127.0.0.1:8080\"")]
    [DataRow("[web]\nlisten = \"8080\"", "\"[::]:8080\" for everyone")]
    [DataRow("[web]\nlisten = \"[::]:80\"\nurl = \"dx.example.org\"", "as a browser shows it")]
    [DataRow("[web]\nlisten = \"[::]:80\"\nproxy = \"nginx\"", "write an address or a network")]
    [DataRow("[web]\nlisten = \"[::]:80\"\nproxi = \"::1\"", "the nearest is 'proxy'")]
    public void AFaultInTheTableIsExplained(string table, string remedy) =>
        Assert.Contains(remedy, Assert.ThrowsExactly<RefusalException>(() => Read(table)).Message);

    [TestMethod]
    public void WithoutTheTableThereIsNoPage() => Assert.IsNull(Read(""));

    private static WebSettings? Read(string table) =>
        Configuration.Parse(new TextFile("dxnode.toml", $"[node]\ncall = \"GB7DUT\"\n{table}"), "/nowhere").Web;

    private static string? RefusalOf(string host, string origin)
    {
        var context = new DefaultHttpContext();
        (context.Request.Headers.Host, context.Request.Headers.Origin) = (host, origin);
        try
        {
            new Visit(context, Settings).RequireOwnPage();
            return null;
        }
        catch (HttpRefusal refusal)
        {
            return refusal.Message;
        }
    }
}
