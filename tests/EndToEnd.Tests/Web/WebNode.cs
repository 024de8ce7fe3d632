using System.Text.Json;
using System.Text.RegularExpressions;

namespace DxNode.EndToEnd.Tests.Web;

/// <summary>The native binary with a web page, and a client for it.</summary>
internal sealed partial class WebNode : IDisposable
{
    public const string Password = "example-only-123";
    // Its floods are one spotter's.
    public const string Partner = "[network]\nspotter_spots_per_minute = 0\n[[link]]\ncall = \"GB7FED\"\nfrom = \"127.0.0.1\"";

    private WebNode(NodeProcess node)
    {
        (Node, Page) = (node, new Uri(Listening().Match(node.Process.Output).Groups[1].Value));
        Client = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = Page, Timeout = ChildProcess.Patience };
    }

    public NodeProcess Node { get; }

    public Uri Page { get; }

    public HttpClient Client { get; }

    /// <param name="more">More keys for [web], and further tables.</param>
    public static async Task<WebNode> StartAsync(string more = "", string listen = "127.0.0.1:0") =>
        new(await new NodeProcess($"[web]\nlisten = \"{listen}\"\n{more}").StartAsync());

    public async Task<JsonElement> GetAsync(string path, int status = 200)
    {
        using var response = await Client.GetAsync(path);
        var body = await response.Content.ReadAsStringAsync();
        Assert.AreEqual(status, (int)response.StatusCode, body);
        return JsonElement.Parse(body);
    }

    /// <summary>Links as <see cref="Partner"/>, and sends spots of K1AAA upwards with the comments 0, 1, 2 and so on.</summary>
    public async Task<TelnetUser> FloodAsync(int count)
    {
        var (partner, now) = (await TelnetUser.ConnectAsync(Node.Listeners[0]), DateTime.UtcNow);
        var spots = Enumerable.Range(0, count).Select(n =>
            $"PC11^14025.0^K1{(char)('A' + (n / 676 % 26))}{(char)('A' + (n / 26 % 26))}{(char)('A' + (n % 26))}"
            + $"^{now:dd-MMM-yyyy}^{now:HHmm}Z^{n}^W6XYZ^GB7FED^H20^~\n");
        await partner.SendAsync($"GB7FED\nPC20^\n{string.Concat(spots)}PC51^GB7DUT^GB7FED^1^\n");
        await partner.ReadUntilAsync("PC51^GB7FED^GB7DUT^0^");
        return partner;
    }

    public void Dispose()
    {
        var output = Node.Process.Output;
        Client.Dispose();
        Node.Dispose();
        Assert.DoesNotContain("Exception", output);
    }

    [GeneratedRegex(@"The web page is at (\S+)")]
    private static partial Regex Listening();
}
