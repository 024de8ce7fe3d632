using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Lookups;

[TestClass]
public sealed class CountryDownloadTests : OnlineTest
{
    private static readonly string BuiltIn = TextFile.Embedded("cty.dat").Text;

    [TestMethod]
    public async Task ANewerFileIsPutInForceAndKept()
    {
        using var server = new WebServer(
            _ => BuiltIn.Replace("=3Y0K,", "=3Y0K,=3Y0ZZ,=VER20991231,").Replace("=VER202", "=XYZ202"));
        User.Run("acc/spots call_dxcc 3y/b");
        Assert.EndsWith("dated 31-Dec-2099", await GetAsync(server));
        Node.Spot(14025, "3Y0ZZ");
        Assert.AreEqual("3Y0ZZ", Client.CallsIn(User.Text()));
        Node.Restart();
        Assert.Contains("Bouvet", Node.Sysop.Run("sh/prefix 3y0zz"));
    }

    [TestMethod]
    [DataRow("page", "the downloaded cty.dat:1: expected a country's line")]
    [DataRow("short", "being incomplete")]
    [DataRow("old", "being older than the file in use")]
    [DataRow("missing", "HTTP status 404")]
    public async Task AnyOtherChangesNothing(string kind, string answer)
    {
        using var server = new WebServer(_ => kind switch
        {
            "page" => "<html>Moved</html>",
            "short" => BuiltIn[..(BuiltIn.IndexOf(';', 5000) + 1)],
            "old" => BuiltIn.Replace("=VER202", "=VER201"),
            _ => new WebServer.Answer("", 404),
        });
        Assert.Contains(answer, await GetAsync(server));
        Assert.IsFalse(File.Exists(Node.Files.File("cty.dat")));
        Assert.Contains("Bouvet", Node.Sysop.Run("sh/prefix 3y0k"));
    }

    private async Task<string> GetAsync(WebServer server) =>
        Node.Sysop.Run($"get/prefixes {server.Address}") is [_, ..] text ? text : await AnswerAsync(Node.Sysop);
}
