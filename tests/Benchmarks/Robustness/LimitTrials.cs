using DxNode.Benchmarks.Load;
using DxNode.Benchmarks.Network;
using DxNode.EndToEnd.Tests;
using static DxNode.Benchmarks.Robustness.CappedNode;

namespace DxNode.Benchmarks.Robustness;

/// <summary>Each limit at its default: just under it, and far over.</summary>
internal sealed class LimitTrials(CappedNode node)
{
    private const int MiB = 1 << 20;

    // Loopback is exempt from the limit for one address, so the namespace's lo needs this one too.
    private const string Stranger = "192.0.2.1";

    public static async Task RunAsync()
    {
        using (var node = await StartAsync())
        {
            var trials = new LimitTrials(node);
            var slow = trials.LoginTimeAsync();
            await trials.LinesAsync();
            await trials.FiltersAsync();
            await trials.MailAsync();
            await trials.PostingAsync();
            await trials.OutputAsync();
            await slow;
            await node.FinishAsync();
        }

        using (var node = await StartAsync())
        {
            await new LimitTrials(node).SessionsAsync();
            await node.FinishAsync();
        }

        await Nuisances.RunAsync();
    }

    private static async Task FloodAsync(TelnetUser user, string part, int bytes)
    {
        var block = string.Concat(Enumerable.Repeat(part, MiB / part.Length));
        for (var sent = 0; sent < bytes; sent += MiB)
        {
            await user.SendAsync(block);
        }
    }

    private async Task LinesAsync()
    {
        using var user = await node.LogInAsync();
        using var partner = await node.LinkAsync();
        var text = new string('x', 4096 - "echo ".Length);
        await TryAsync("A line of 4,096 bytes runs", async () => Assert.Contains(text, await user.RunAsync($"echo {text}")));
        await TryAsync("A line of 512 MiB is refused, and the session goes on", async () =>
        {
            await FloodAsync(user, "x", 512 * MiB);
            Assert.Contains("limit of 4096 bytes", await user.RunAsync(""));
            Assert.Contains("still here", await user.RunAsync("echo still here"));
        });
        await TryAsync("A sentence of 65,536 bytes is taken", async () =>
        {
            var entries = string.Concat(Enumerable.Range(0, 6551).Select(n => $"{RouteTableMemory.Call("K", n)} - 1^"));
            await SendAsync(partner, $"PC16^GB7FED^{entries}G3END - 1^H10^\n");
            Assert.Contains("GB7FED", await user.RunAsync("show/route G3END"));
        });
        await TryAsync("A sentence of 512 MiB is dropped and counted, and the link stays up", async () =>
        {
            await FloodAsync(partner, "PC11^", 512 * MiB);
            await SendAsync(partner, "\n");
            Assert.Contains("over 65536 bytes", await node.Node.ConsoleAsync("show/drops GB7FED"));
        });
    }

    private async Task FiltersAsync()
    {
        using var user = await node.LogInAsync();
        Task<string> Nest(int depth) => user.RunAsync($"accept/spots {new string('(', depth)}on hf{new string(')', depth)}");
        await TryAsync("A filter 32 brackets deep is set", async () => Assert.DoesNotContain("at most", await Nest(32)));
        Assert.Contains("on hf", await user.RunAsync("show/filter"));
        await TryAsync("One 2,000 deep is refused", async () => Assert.Contains("at most 32 deep", await Nest(2000)));
        await TryAsync("1,000 'not' in a row do no harm", () =>
            user.RunAsync($"accept/spots {string.Concat(Enumerable.Repeat("not ", 1000))}on hf"));

        using var partner = await node.LinkAsync();
        await user.RunAsync("accept/spots info {^(a+)+$}");
        await TryAsync("The pattern ^(a+)+$ is tried on 1,000 comments of 190 a and a !", async () =>
        {
            await SendAsync(partner, node.Spots(1000, new string('a', 190) + "!") + node.Spots(1, "aaa"));
            Assert.DoesNotContain("aaaa", await user.ReadUntilAsync(" aaa "));
        });
        await TryAsync("A pattern that would unfold to a billion states is refused", async () =>
            Assert.Contains("too large", await user.RunAsync("accept/spots info {((a{999}){999}){999}}")));
    }

    private async Task MailAsync()
    {
        using var user = await node.LogInAsync();
        var line = new string('m', 63) + "\n";
        await TryAsync("A message of 256 KiB is saved", async () =>
        {
            await user.RunAsync($"sp G0SYS\nLarge\n{string.Concat(Enumerable.Repeat(line, 4096))}/ex");
            Assert.Contains("Large", await node.Node.ConsoleAsync("directory"));
        });
        await TryAsync("One of 64 MiB is refused, and none of it runs as commands", async () =>
        {
            await user.SendAsync("sp G0SYS\nHuge\n");
            await FloodAsync(user, line, 64 * MiB);
            var answer = await user.RunAsync("/ex");
            Assert.Contains("limit of 262144 bytes", answer);
            Assert.DoesNotContain("Unknown command", answer);
            Assert.DoesNotContain("Huge", await node.Node.ConsoleAsync("directory"));
        });
    }

    private async Task PostingAsync()
    {
        using var user = await node.LogInAsync();
        async Task<int> RefusedAsync(int first, int count)
        {
            var sending = user.SendAsync(
                string.Concat(Enumerable.Range(first, count).Select(n => $"dx 7005 {SpotSource.Call(n)}\n")) + "echo done\n");
            var refused = 0;
            while (await user.ReadUntilAsync("\r\n") is var line && line != "done\r\n")
            {
                refused += line.Contains("limit is 30 spots a minute") ? 1 : 0;
            }

            await sending;
            return refused;
        }

        await TryAsync("30 spots in a minute are posted", async () => Assert.AreEqual(0, await RefusedAsync(900_000, 30)));
        await TryAsync("10,000 more are refused", async () => Assert.AreEqual(10_000, await RefusedAsync(910_000, 10_000)));
    }

    private async Task OutputAsync()
    {
        using var user = await node.LogInAsync();
        using var partner = await node.LinkAsync();
        async Task<(int Got, int Skipped)> StallAsync(int count)
        {
            for (var sent = 0; sent < count; sent += 1000)
            {
                await SendAsync(partner, node.Spots(1000));
            }

            await SendAsync(partner, node.Spots(1, "the last"));
            var lines = (await user.ReadUntilAsync("the last")).Split('\n');
            return (
                lines.Count(line => line.StartsWith("DX de", StringComparison.Ordinal)) - 1,
                lines.Where(line => line.Contains(" skipped: ")).Sum(line => int.Parse(line.Split(' ')[0])));
        }

        await TryAsync("A user who leaves 13,000 spots (0.97 MiB) unread then gets them all", async () =>
            Assert.AreEqual((13_000, 0), await StallAsync(13_000)));
        await TryAsync("Of 200,000 they get the newest, and are told how many went", async () =>
        {
            var (got, skipped) = await StallAsync(200_000);
            Assert.IsLessThan(20_000, got);
            Assert.AreEqual(200_000, got + skipped);
        });
    }

    private async Task LoginTimeAsync()
    {
        using var late = await node.ConnectAsync();
        using var never = await node.ConnectAsync();
        await Task.WhenAll(
            TryAsync("A callsign after 58 s logs in", async () =>
            {
                await Task.Delay(TimeSpan.FromSeconds(58));
                Assert.Contains("Hello", await late.RunAsync("G4LTE"));
            }),
            TryAsync("A caller who types a letter every 25 s is cut off", async () =>
            {
                foreach (var letter in "G4")
                {
                    await Task.Delay(TimeSpan.FromSeconds(25));
                    await never.SendAsync($"{letter}");
                }

                Assert.Contains("within 60 s", await never.ReadToEndAsync());
            }));
    }

    private async Task SessionsAsync()
    {
        List<TelnetUser> held = [];
        async Task RefuseAsync(int count, string from, string reason)
        {
            for (var n = 0; n < count; n++)
            {
                using var caller = await node.ConnectAsync(from);
                Assert.Contains(reason, await caller.ReadToEndAsync());
            }
        }

        await TryAsync("20 sessions from one address are taken", async () =>
        {
            while (held.Count < 20)
            {
                held.Add(await node.ConnectAsync(Stranger));
                await held[^1].RunAsync(SpotSource.Call(500_000 + held.Count));
            }
        });
        await TryAsync("2,000 more from it are turned away", () => RefuseAsync(2000, Stranger, "20 connections from one"));
        await TryAsync("5,000 sessions log in", async () =>
        {
            while (held.Count < 5000)
            {
                held.AddRange(await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => node.LogInAsync())));
            }
        });
        await TryAsync("10,000 more are turned away", () => RefuseAsync(10_000, "127.0.0.1", "limit of 5000 connections"));
        Assert.Contains("still here", await held[0].RunAsync("echo still here"));
        foreach (var user in held)
        {
            await user.SendAsync("bye\n");
            await user.ReadToEndAsync();
            user.Dispose();
        }
    }
}
