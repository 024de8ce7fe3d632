using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace DxNode.EndToEnd.Tests.Libraries;

/// <summary>The packages as another program gets them.</summary>
[TestClass]
public sealed class SampleTests
{
    [TestMethod]
    public async Task TheSampleBuildsFromThePackagesOutsideTheCheckoutAndRunsACommandOnTheNode()
    {
        using var place = new ScratchDirectory();
        var sample = await BuildSampleAsync(place);

        // Two KISS TNCs on TCP, each of which hears what the other is given.
        using TcpListener nodeTnc = new(IPAddress.Loopback, 0), sampleTnc = new(IPAddress.Loopback, 0);
        nodeTnc.Start();
        sampleTnc.Start();
        using var node =
            await new NodeProcess($"[[port]]\nname = \"2m\"\nkiss = \"tcp://{nodeTnc.LocalEndpoint}\"").StartAsync();
        using var nodeLine = await nodeTnc.AcceptTcpClientAsync().WaitAsync(ChildProcess.Patience);
        await node.ConsoleAsync("dx 14025 VK9AAA up 2");
        var port = ((IPEndPoint)sampleTnc.LocalEndpoint).Port;
        using var program =
            new ChildProcess(new ProcessStartInfo("dotnet", [sample, "127.0.0.1", $"{port}", "G9LIB-3", "GB7DUT", "show/dx"]));
        using var sampleLine = await sampleTnc.AcceptTcpClientAsync().WaitAsync(ChildProcess.Patience);
        _ = nodeLine.GetStream().CopyToAsync(sampleLine.GetStream());
        _ = sampleLine.GetStream().CopyToAsync(nodeLine.GetStream());

        Assert.AreEqual(0, await program.WaitForExitAsync(), program.Output);
        Assert.Contains("G9LIB-3 de GB7DUT", program.Output);
        Assert.MatchesRegex(@"14025\.0 +VK9AAA .* up 2", program.Output);
    }

    [TestMethod]
    public void TheManualShowsTheSampleAsItIs()
    {
        var program = File.ReadAllText(Path.Combine(Repository.Root, "samples", "Connect", "Program.cs"));
        Assert.Contains(program.Split("\n\n", 2)[1], File.ReadAllText(Path.Combine(Repository.Root, "docs", "library.md")));
    }

    /// <summary>
    /// Nothing is fetched: what the libraries depend on comes from the packages that the checkout's own build restored. Ours get
    /// a version that no cache can hold, and are unpacked beside the sample.
    /// </summary>
    private static async Task<string> BuildSampleAsync(ScratchDirectory place)
    {
        var (feed, project) = (place.File("feed"), place.File("Connect"));
        var cache = (await DotNetAsync("nuget", "locals", "global-packages", "--list")).Split(": ", 2)[1].Trim();
        var version = $"0.{DateTime.UtcNow.Year}.{Random.Shared.Next(60_000)}";
        foreach (var library in new[] { "Kiss", "Ax25" })
        {
            await DotNetAsync(
                "pack", Path.Combine(Repository.Root, "src", library), "--no-build", "--configuration", "Debug",
                "--output", feed, $"-p:PackageVersion={version}");
        }

        foreach (var file in Directory.GetFiles(Path.Combine(Repository.Root, "samples", "Connect")))
        {
            place.Write($"Connect/{Path.GetFileName(file)}", File.ReadAllText(file));
        }

        await DotNetAsync(
            "build", project, "--output", place.File("out"), "--source", feed, "--disable-build-servers", "-warnaserror",
            $"-p:RestorePackagesPath={place.File("packages")}", $"-p:RestoreFallbackFolders={cache}", "-p:NuGetAudit=false");
        Assert.IsTrue(Directory.Exists(place.File($"packages/dxnode.ax25/{version}")), "The sample took another package.");
        return place.File("out/Connect.dll");
    }

    private static async Task<string> DotNetAsync(params string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", arguments) { Environment = { ["MSBUILDDISABLENODEREUSE"] = "1" } };
        using var process = new ChildProcess(start);
        Assert.AreEqual(0, await process.WaitForExitAsync(), process.Output);
        return process.Output;
    }
}
