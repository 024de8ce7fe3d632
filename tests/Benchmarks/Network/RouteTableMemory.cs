using DxNode.Benchmarks.Load;
using DxNode.EndToEnd.Tests;

namespace DxNode.Benchmarks.Network;

/// <summary>What a map of 500 nodes and 10,000 users adds to the native binary's private memory, garbage included.</summary>
internal static class RouteTableMemory
{
    private const int Nodes = 500;
    private const int UsersPerNode = 20;

    public static async Task RunAsync()
    {
        using var node = await new NodeProcess("[[link]]\ncall = \"GB7FED\"\nfrom = \"127.0.0.1\"").StartAsync();
        using var partner = await TelnetUser.ConnectAsync(node.Listeners[0]);
        static int Stamp() => (int)DateTime.UtcNow.TimeOfDay.TotalSeconds;

        await partner.SendAsync($"GB7FED\nPC92^GB7FED^{Stamp()}^A^^5{Call("DB", 0)}^H99^\nPC20^\n");
        await partner.ReadUntilAsync("PC22^");
        await node.ConsoleAsync("show/cluster");
        var before = node.Process.PrivateMiB;
        var random = new Random(1);
        foreach (var n in Enumerable.Range(0, Nodes))
        {
            // A ring, and from each node chords that both ends know of.
            var links = new[] { 1, -1, 37, -37, 101, -101 }.Select(step => $"5{Call("DB", (n + step + Nodes) % Nodes)}");
            var users = Enumerable.Range(n * UsersPerNode, UsersPerNode)
                .Select(user => $"1{Call("DL", user)}:198.51.100.{random.Next(256)}");
            var entries = string.Join('^', links.Concat(users).Concat(n == 0 ? ["5GB7FED"] : []));
            await partner.SendAsync($"PC92^{Call("DB", n)}^{Stamp()}^C^5{Call("DB", n)}:5457^{entries}^H99^\n");
        }

        await partner.SendAsync("PC51^GB7DUT^GB7FED^1^\n");
        await partner.ReadUntilAsync("PC51^GB7FED^GB7DUT^0^");
        Console.Write(await node.ConsoleAsync("show/cluster"));
        var after = node.Process.PrivateMiB;
        Console.WriteLine(
            $"Private memory: {before:0.0} MiB before, {after:0.0} MiB after, {after - before:0.0} MiB for the map");
    }

    public static string Call(string prefix, int n) =>
        $"{prefix}{n % 10}{(char)('A' + (n / 10 % 26))}{(char)('A' + (n / 260 % 26))}{(char)('A' + (n / 6760 % 26))}";
}
