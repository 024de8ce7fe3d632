using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;

namespace DxNode.EndToEnd.Tests.Web;

[TestClass]
public sealed class ApiTests
{
    private const string Radio = """
        [[port]]
        name = "2m"
        kiss = "/nowhere/tnc"

        [netrom]
        alias = "DUTDX"
        """;

    [TestMethod]
    public async Task SpotsComeLatestFirstFromMemoryAndFromTheDisk()
    {
        using var web = await WebNode.StartAsync(WebNode.Partner);
        using var partner = await web.FloodAsync(3100);
        async Task<string> CommentsAsync(string query) => string.Join(' ', (await web.GetAsync($"api/spots?{query}"))
            .GetProperty("spots").EnumerateArray().Select(spot => spot.GetProperty("comment")));

        Assert.AreEqual("3099 3098 3097", await CommentsAsync("limit=3"));
        Assert.AreEqual("3097 3096", await CommentsAsync("limit=2&skip=2"));
        Assert.AreEqual("26 1", await CommentsAsync("filter=call+K1AAB,K1ABA"));
        Assert.AreEqual("1", await CommentsAsync("filter=call+K1AAB,K1ABA&search=*B"));
        Assert.AreEqual("", await CommentsAsync("filter=on+40m"));
        Assert.AreEqual("", await CommentsAsync("until=2020-01-01"));
        Assert.AreEqual("", await CommentsAsync("since=2200-01-01T00:00Z"));
        Assert.AreEqual("3099", await CommentsAsync("since=2020-01-01T00:00:00Z&until=2200-01-01T00:00:00.000Z&limit=1"));

        var fault = await web.GetAsync("api/spots?filter=on+21m", 400);
        Assert.AreEqual(3, fault.GetProperty("position").GetInt32());
        Assert.Contains("from 1 to 1000", (await web.GetAsync("api/spots?limit=1001", 400)).ToString());
        Assert.Contains("is not a parameter", (await web.GetAsync("api/spots?band=20m", 400)).ToString());
        Assert.Contains("4096 bytes", (await web.GetAsync($"api/spots?filter={new string('(', 5000)}", 400)).ToString());
        await web.GetAsync("dxnode.toml", 404);
        await web.GetAsync("api/login", 405);
    }

    [TestMethod]
    public async Task ACursorGivesEverySpotOnceWhileMoreArrive()
    {
        using var busy = await BusyNode.StartAsync();
        busy.IsFeeding = false;
        await busy.SpotAsync(7001, "K1LATE", minutesAgo: 20);
        var stored = (await busy.Web.GetAsync("api/status")).GetProperty("spots").GetInt32();
        var calls = new List<string>();
        for (var cursor = "start"; cursor is not null;)
        {
            var page = await busy.Web.GetAsync($"api/spots?limit=700&cursor={cursor}");
            calls.AddRange(page.GetProperty("spots").EnumerateArray().Select(spot => $"{spot.GetProperty("dx")}"));
            cursor = page.GetProperty("next").GetString();
            await busy.SpotAsync(7001, $"K{calls.Count}NEW");
        }

        Assert.HasCount(calls.Count, calls.Distinct());
        Assert.IsGreaterThanOrEqualTo(stored, calls.Count);
        Assert.AreEqual(("K1LATE", "VP8NEAR"), (calls[699], calls[^1]));
        Assert.DoesNotContain(call => call.EndsWith("NEW", StringComparison.Ordinal) && call.Length > 5, calls);
        Assert.Contains("cursor must be", (await busy.Web.GetAsync("api/spots?cursor=-1", 400)).ToString());
        Assert.Contains("not both", (await busy.Web.GetAsync("api/spots?cursor=start&skip=1", 400)).ToString());
    }

    [TestMethod]
    public async Task RecentSpotsAndStationsComeFromTheWholeHalfHour()
    {
        using var busy = await BusyNode.StartAsync();
        using var viewer = await TelnetUser.ConnectAsync(IPEndPoint.Parse(busy.Web.Page.Authority));
        await viewer.SendAsync("GET /api/events?filter=call+VP8&recent=5&stations=true HTTP/1.0\r\n\r\n");
        Assert.MatchesRegex(
            "event: spot\n.*VP8NEAR.*\n\nevent: stations\n"
            + @"data: {""stations"":\[\[""[^""]+Z"",14025,""20m"",""cw"",""VP8NEAR"",""Falkland Islands"",""W6XYZ"",""""",
            await viewer.ReadUntilAsync("\"minutes\":30"));
    }

    [TestMethod]
    public async Task AStalledViewerLosesOldSpotsAndHoldsUpNobody()
    {
        const int Count = 3000;
        using var web = await WebNode.StartAsync($"viewers = 1\n{WebNode.Partner}");
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { ReceiveBufferSize = 16384 };
        await socket.ConnectAsync(IPEndPoint.Parse(web.Page.Authority));
        using var stalled = new TelnetUser(socket);
        await stalled.SendAsync("GET /api/events HTTP/1.0\r\n\r\n");
        await stalled.ReadUntilAsync("event: ready");
        Assert.Contains("limit of 1 live viewers", (await web.GetAsync("api/events", 503)).ToString());

        using var user = await web.Node.LogInAsync("G4ABC");
        using var partner = await web.FloodAsync(Count);
        Assert.HasCount(Count + 1, (await user.ReadUntilAsync($" {Count - 1} ")).Split("DX de W6XYZ"));

        var lines = (await stalled.ReadUntilAsync($"\"comment\":\"{Count - 1}\"")).Split('\n');
        var skipped = lines.Where(line => line.StartsWith("data: {\"count\"", StringComparison.Ordinal))
            .Sum(line => JsonElement.Parse(line[6..]).GetProperty("count").GetInt32());
        Assert.IsGreaterThan(Count / 2, skipped);
        Assert.AreEqual(Count, skipped + lines.Count(line => line == "event: spot"));
    }

    [TestMethod]
    public async Task PromtoolAcceptsTheMetrics()
    {
        using var web = await WebNode.StartAsync($"{WebNode.Partner}\n{Radio}");
        using var partner = await web.FloodAsync(2);
        await partner.SendAsync("nonsense\nPC51^GB7DUT^GB7FED^1^\n");
        await partner.ReadUntilAsync("PC51^GB7FED^GB7DUT^0^");
        var metrics = await web.Client.GetStringAsync("metrics");
        Assert.Contains("dxnode_spots_total{range=\"hf\"} 2\n", metrics);
        Assert.Contains("dxnode_link_drops_total{link=\"GB7FED\",direction=\"in\",reason=\"malformed\"} 1\n", metrics);
        Assert.Contains("dxnode_port_up{port=\"2m\"} 0\n", metrics);
        Assert.DoesNotMatchRegex("(?m)^(?!# |dxnode_).", metrics);

        using var promtool = new ChildProcess(new ProcessStartInfo("promtool", ["check", "metrics"]));
        await promtool.Input.WriteAsync(metrics);
        promtool.Input.Close();
        Assert.AreEqual(0, await promtool.WaitForExitAsync(), promtool.Output);
    }

    [TestMethod]
    public async Task AddressesAndPeopleAreOnlyForASysopWhoStillIsOne()
    {
        using var web = await WebNode.StartAsync($"{WebNode.Partner}\n{Radio}");
        using var partner = await web.FloodAsync(0);
        using var user = await web.Node.LogInAsync("G4XYZ");
        await user.RunAsync("set/name Hermione");
        await web.Node.ConsoleAsync($"set/password G4ABC {WebNode.Password}");
        const string Private = @"127\.0\.0\.1|G4XYZ|Hermione|nowhere";
        Assert.DoesNotMatchRegex(
            Private, await web.Client.GetStringAsync("api/status") + await web.Client.GetStringAsync("metrics"));
        Assert.Contains("is not a sysop", (await LogInAsync(web, WebNode.Password)).ToString());

        await web.Node.ConsoleAsync("set/privilege 5 G4ABC");
        web.Client.DefaultRequestHeaders.Add(
            "Dxnode-Token", (await LogInAsync(web, WebNode.Password)).GetProperty("token").GetString());
        Assert.MatchesRegex(@"G4XYZ.*Hermione.*127\.0\.0\.1.*nowhere", await web.Client.GetStringAsync("api/status"));

        await web.Node.ConsoleAsync("set/password G4ABC another-example-456");
        Assert.DoesNotMatchRegex(Private, await web.Client.GetStringAsync("api/status"));
        Assert.Contains("is not right", (await LogInAsync(web, WebNode.Password)).ToString());
        await web.Node.Process.WaitForOutputAsync("G4ABC from 127.0.0.1 gave a wrong password");
    }

    [TestMethod]
    public async Task TheWholePageIsInTheBinaryAndUnder150Kilobytes()
    {
        using var web = await WebNode.StartAsync();
        var total = 0;
        foreach (var file in new DirectoryInfo(Path.Combine(Repository.Root, "src", "Appliance", "Web", "Page")).GetFiles())
        {
            using var response = await web.Client.GetAsync(file.Name);
            total += (await response.EnsureSuccessStatusCode().Content.ReadAsByteArrayAsync()).Length;
            Assert.StartsWith(
                "default-src 'none'; script-src 'self';", response.Headers.GetValues("Content-Security-Policy").Single());

            using var again =
                new HttpRequestMessage(HttpMethod.Get, file.Name) { Headers = { IfNoneMatch = { response.Headers.ETag! } } };
            Assert.AreEqual(HttpStatusCode.NotModified, (await web.Client.SendAsync(again)).StatusCode);
        }

        Assert.IsInRange(10_000, 150_000, total);
    }

    [TestMethod]
    public async Task ATakenPortStopsTheStartAndIsNamed()
    {
        using var web = await WebNode.StartAsync();
        using var second = new NodeProcess($"[web]\nlisten = \"{web.Page.Authority}\"");
        var (exitCode, output) = await NodeProcess.RunAsync("run", "--data", second.DataDirectory);
        Assert.AreEqual(1, exitCode);
        Assert.MatchesRegex($@"cannot listen on {web.Page.Authority}: .* choose another under \[web\]", output);
    }

    private static async Task<JsonElement> LogInAsync(WebNode web, string password)
    {
        using var response = await web.Client.PostAsync(
            "api/login", new FormUrlEncodedContent([new("call", "G4ABC"), new("password", password)]));
        return JsonElement.Parse(await response.Content.ReadAsStringAsync());
    }
}
