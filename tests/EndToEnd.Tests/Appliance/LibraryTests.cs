using System.Diagnostics;

namespace DxNode.EndToEnd.Tests.Appliance;

[TestClass]
public sealed class LibraryTests
{
    private const string Sqlite = "libe_sqlite3.so";
    private const string SerialPorts = "libSystem.IO.Ports.Native.so";

    [TestMethod]
    public async Task ALibraryThatIsNotBesideTheBinaryIsNamedAndIsAFaultOnlyIfItIsNeeded()
    {
        using var place = new ScratchDirectory();
        async Task ExpectAsync(string command, int status, string missing)
        {
            using var process = new ChildProcess(new ProcessStartInfo(place.File("dxnode"), [command, "--data", place.Path]));
            Assert.AreEqual(status, await process.WaitForExitAsync(), process.Output);
            Assert.Contains($"{place.File(missing)} is missing", process.Output);
        }

        var binary = NodeProcess.Binary("linux-x64");
        File.Copy(binary, place.File("dxnode"));
        var configuration = place.Write("dxnode.toml", "[node]\ncall = \"GB7DUT\"\n");
        foreach (var command in new[] { "run", "check", "doctor" })
        {
            await ExpectAsync(command, 1, Sqlite);
        }

        File.Copy(Path.Combine(Path.GetDirectoryName(binary)!, Sqlite), place.File(Sqlite));
        await ExpectAsync("check", 0, SerialPorts);
        File.AppendAllText(configuration, $"[[port]]\nname = \"2m\"\nkiss = \"{place.File("tnc")}\"\n");
        await ExpectAsync("check", 1, SerialPorts);
        await ExpectAsync("run", 1, SerialPorts);
    }
}
