using System.Formats.Tar;
using System.IO.Compression;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Storage;

/// <summary>Opens what released binaries really wrote. <c>tests/Released/write-data</c> says what that is.</summary>
[TestClass]
public sealed class ReleasedDataTests
{
    [TestMethod]
    [DataRow("e221b34", "2026-12-25")]
    public void TheDataOfAReleaseOpensWhole(string release, string dayAfter)
    {
        using var world = new World(DateTime.Parse($"{dayAfter}Z").ToUniversalTime());
        var node = world.AddNode();
        node.Restart(() =>
        {
            Array.ForEach(Directory.GetFiles(node.Files.Path), File.Delete);
            using var archive = File.OpenRead(Path.Combine(Repository.Root, "tests", "Released", $"{release}.tar.gz"));
            TarFile.ExtractToDirectory(new GZipStream(archive, CompressionMode.Decompress), node.Files.Path, true);
        });

        // A schema that the migrations no longer make is taken for damage, and logged.
        Assert.AreEqual("The locator is JO01AA, as set by command, and not IO91WM; unset/sys_qra undoes that", node.Log.Single());
        var user = node.LogIn("G4AAA");
        Assert.MatchesRegex("^Hello Jürgen(?s:.*)Dec-2026", user.Run("example-only"));
        Assert.AreEqual("F1ABC K1ABC", Client.CallsIn(user.Run("sh/dx")));
        Assert.AreEqual("K1ABC", Client.CallsIn(user.Run("sh/mydx")));
        Assert.AreEqual("DX de G4AAA: 7005.0 JA1XYZ 0000Z", user.Run("dx 7005 JA1XYZ"));
        Assert.Contains("3Y0K", user.Run("show/watch"));
        Assert.Contains("CLUB", user.Run("leave club"));
        Assert.Contains("First line", node.LogIn("G4BBB").Run("read"));
        (string Command, string Answer)[] kept =
        [
            ("read 2", "News"), ("show/announce", "hello all"), ("show/dxqsl K1ABC", "W1AW"), ("show/wwv", "Quiet"),
            ("show/registered", "G4AAA"), ("show/lockout", "G4BAD"), ("show/badip", "192.0.2.64/26"), ("show/baddx", "FR0G"),
            ("show/badword", "RUBBISH"), ("links", "GB7FED"), ("stat/msg", "GB7BBS"), ("show/usdb K1ABC", "Derry"),
            ("dbavail", "qsl"), ("show/log G4BAD", "set/lockout"), ("show/station G4AAA", "IO91WM"),
        ];
        Array.ForEach(kept, entry => Assert.Contains(entry.Answer, node.Sysop.Run(entry.Command)));
    }
}
