using System.Net;
using System.Text.Json;

namespace DxNode.EndToEnd.Tests.Web;

[TestClass]
public sealed class LogApiTests
{
    private const string Japan = "<call:6>JA1ABC <band:3>20m <mode:3>SSB <eor>\n";

    [TestMethod]
    public async Task ALogIsOnlyItsOwnersAndAUsersTokenIsNotASysops()
    {
        using var web = await WebNode.StartAsync();
        await web.GetAsync("api/log", 403);
        await PostAsync(web, "api/log", Japan, 403);

        await LogInAsync(web, "G0SYS");
        Assert.AreEqual(JsonValueKind.Null, (await web.GetAsync("api/status")).GetProperty("sysop").ValueKind);
        await PostAsync(web, "api/log", Japan);
        Assert.AreEqual(2, Worked(await PostAsync(web, "api/log", LogPageTests.Contact)));
        Assert.AreEqual(1, Worked(await PostAsync(web, "api/log?replace=true", LogPageTests.Contact)));
        await PostAsync(web, "api/log?replace=true", "", 400);
        Assert.AreEqual(1, Worked(await web.GetAsync("api/log")));

        await LogInAsync(web, "G4ABC");
        Assert.AreEqual(0, Worked(await web.GetAsync("api/log")));
        await web.Node.ConsoleAsync("set/lockout G4ABC");
        await web.GetAsync("api/log", 403);
    }

    [TestMethod]
    public async Task AnUploadThatIsTooLargeOrBreaksOffChangesNothing()
    {
        using var web = await WebNode.StartAsync();
        var token = await LogInAsync(web, "G4ABC");
        async Task<TelnetUser> BeginAsync(long length)
        {
            var upload = await TelnetUser.ConnectAsync(IPEndPoint.Parse(web.Page.Authority));
            await upload.SendAsync("POST /api/log HTTP/1.1\r\nHost: node\r\nExpect: 100-continue\r\n"
                + $"Dxnode-Token: {token}\r\nContent-Length: {length}\r\n\r\n");
            return upload;
        }

        using var huge = await BeginAsync(1L << 30);
        Assert.StartsWith("HTTP/1.1 413", await huge.ReadUntilAsync("512 MiB"));

        using var broken = await BeginAsync(1 << 20);
        await broken.ReadUntilAsync("100 Continue");
        await broken.SendAsync(string.Concat(Enumerable.Repeat(Japan, 3000)));
        Assert.Contains("one for each call", (await PostAsync(web, "api/log", Japan, 503)).ToString());
        broken.Dispose();

        // The node notices in its own time that the caller has gone.
        using var patience = new CancellationTokenSource(ChildProcess.Patience);
        while (!(await web.Client.PostAsync("api/log", new StringContent(LogPageTests.Contact))).IsSuccessStatusCode)
        {
            await Task.Delay(100, patience.Token);
        }

        Assert.AreEqual(1, Worked(await web.GetAsync("api/log")));
    }

    private static int Worked(JsonElement record) => record.GetProperty("worked").GetInt32();

    private static async Task<string> LogInAsync(WebNode web, string call)
    {
        await web.Node.ConsoleAsync($"set/password {call} {WebNode.Password}");
        var answer = await PostAsync(web, "api/login", $"call={call}&password={WebNode.Password}&role=user");
        var token = answer.GetProperty("token").GetString()!;
        web.Client.DefaultRequestHeaders.Clear();
        web.Client.DefaultRequestHeaders.Add("Dxnode-Token", token);
        return token;
    }

    private static async Task<JsonElement> PostAsync(WebNode web, string path, string body, int status = 200)
    {
        using var response = await web.Client.PostAsync(path, new StringContent(body));
        var answer = await response.Content.ReadAsStringAsync();
        Assert.AreEqual(status, (int)response.StatusCode, answer);
        return JsonElement.Parse(answer);
    }
}
