namespace DxNode.EndToEnd.Tests.Web;

/// <summary>
/// A node whose history has let go of its first spots, and to which a partner sends five more a second. Its first spot is of
/// VP8NEAR on 14025; then come 400 stations between 14001 and 14201, and the rest on 40 m.
/// </summary>
internal sealed class BusyNode : IDisposable
{
    public const int Stored = 2400;

    private const int OnTwenty = 400;

    private readonly TelnetUser partner;
    private readonly Timer feed;
    private readonly Lock feeding = new();
    private int sent;

    private BusyNode(WebNode web, TelnetUser partner) =>
        (Web, this.partner, feed) = (web, partner, new Timer(_ => Feed()));

    public WebNode Web { get; }

    public NodeProcess Node => Web.Node;

    public bool IsFeeding
    {
        set => feed.Change(value ? 0 : Timeout.Infinite, 200);
    }

    public static async Task<BusyNode> StartAsync(string more = "", string listen = "127.0.0.1:0")
    {
        var web = await WebNode.StartAsync($"{more}\n{WebNode.Partner}", listen);
        var busy = new BusyNode(web, await web.FloodAsync(0));
        await busy.SendAsync(Sentence(14025, "VP8NEAR") + string.Concat(Enumerable.Range(0, Stored).Select(_ => busy.Next())));
        busy.IsFeeding = true;
        return busy;
    }

    /// <summary>The call of the spot of this number.</summary>
    public static string Call(int n) => $"K{n / 676 % 10}{(char)('A' + (n / 26 % 26))}{(char)('A' + (n % 26))}";

    public Uri Page(string hash = "") => new(Web.Page, hash);

    /// <summary>Returns when the node has it.</summary>
    public Task SpotAsync(double kilohertz, string dx, int minutesAgo = 0, string comment = "") =>
        SendAsync(Sentence(kilohertz, dx, minutesAgo, comment));

    public void Dispose()
    {
        feed.Dispose();
        partner.Dispose();
        Web.Dispose();
    }

    private static string Sentence(double kilohertz, string dx, int minutesAgo = 0, string comment = "")
    {
        var time = DateTime.UtcNow.AddMinutes(-minutesAgo);
        return $"PC11^{kilohertz:0.0}^{dx}^{time:dd-MMM-yyyy}^{time:HHmm}Z^{comment} ^W6XYZ^GB7FED^H20^~\n";
    }

    // On a loaded machine the timer's calls overlap, and would send out of order.
    private void Feed()
    {
        lock (feeding)
        {
            _ = partner.SendAsync(Next());
        }
    }

    // Every other live spot is of a new station on 20 m, but never near VP8NEAR, however long a test takes.
    private string Next()
    {
        var n = sent++;
        var kilohertz = n < OnTwenty ? 14001 + (n * 37 % OnTwenty / 2.0)
            : n >= Stored && n % 2 == 0 ? 14030 + (n * 37 % 340 / 2.0)
            : 7000 + (n % 200);
        return Sentence(kilohertz, Call(n));
    }

    private async Task SendAsync(string sentences)
    {
        await partner.SendAsync($"{sentences}PC51^GB7DUT^GB7FED^1^\n");
        await partner.ReadUntilAsync("PC51^GB7FED^GB7DUT^0^");
    }
}
