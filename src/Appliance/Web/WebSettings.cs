using System.Net;
using DxNode.Appliance.Config;
using DxNode.Appliance.Telnet;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Web;

/// <summary>The <c>[web]</c> table.</summary>
internal sealed record WebSettings(IPEndPoint Listen)
{
    private const int UsualPort = 8080;
    private const int UsualViewers = 200;

    /// <summary>The public addresses of the page, as a browser names them in <c>Origin</c>.</summary>
    public IReadOnlyList<string> Origins { get; init; } = [];

    /// <summary>Those whose <c>X-Forwarded-For</c> is believed.</summary>
    public IReadOnlyList<IPNetwork> Proxies { get; init; } = [];

    /// <summary>Event streams that may be open at once.</summary>
    public int Viewers { get; init; } = UsualViewers;

    public static WebSettings? Read(TomlSection root)
    {
        var table = root.Table("web");
        var listen = table.Text("listen", text => TelnetSettings.ParseEndPoint(text, UsualPort));
        var (origins, proxies) = (table.TextList("url", Origin), table.TextList("proxy", Network));
        var viewers = table.Integer("viewers", 1, 10_000);
        if (root.Has("web"))
        {
            table.Require("listen", $"\"127.0.0.1:{UsualPort}\"");
        }

        return listen is null
            ? null
            : new WebSettings(listen) { Origins = origins ?? [], Proxies = proxies ?? [], Viewers = viewers ?? UsualViewers };
    }

    public bool IsProxy(IPAddress address) => Proxies.Any(network => network.Contains(address));

    private static string Origin(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme is "http" or "https" && url.UserInfo.Length == 0
            ? url.GetLeftPart(UriPartial.Authority)
            : throw new RefusalException("write the page's address as a browser shows it, such as \"https://dx.example.org\"");

    private static IPNetwork Network(string text) =>
        AddressRange.TryParse(text, out var network)
            ? network
            : throw new RefusalException("write an address or a network, such as \"127.0.0.1\" or \"10.0.0.0/8\"");
}
