using System.Net.Sockets;

namespace DxNode.Image.Tests;

/// <summary>
/// A cut kills qemu, so the card has every sector that the guest has written and nothing of its cache. What a real card does
/// inside itself when its power fails is not modelled.
/// </summary>
[TestClass]
[DoNotParallelize]
public sealed class PowerCutTests
{
    private const int Cards = 5;

    private readonly Random random = new(1);
    private int cuts;

    [TestMethod]
    public async Task TwentyCutsEachEndInARunningNodeWithAllThatWasConfirmedAndTheSameRoot()
    {
        var machineIds = new HashSet<string>();
        var firstStart = await CountWritesOfAFirstStartAsync();
        for (var number = 0; number < Cards; number++)
        {
            using var card = NewCard();
            var (root, confirmed, identity) = (card.Hash(2), new List<string>(), (string?)null);

            // Each card is cut in its own fifth of the first start, then under load, in a later start, and under load again.
            await CutStartAsync(card, 1 + number * firstStart / Cards + random.Next(firstStart / Cards), "the first start");
            for (var round = 0; round < 4; round++)
            {
                using (var pi = await EmulatedPi.PowerOnAsync(card))
                {
                    identity = await CheckAsync(pi, confirmed, identity);
                    Assert.AreEqual(root, card.Hash(2));
                    Figures.Note($"After cut {cuts}: running in {pi.Uptime.TotalSeconds:F0} s, {confirmed.Count} messages kept");
                    if (round is 0 or 2)
                    {
                        await SaveUntilCutAsync(pi, confirmed);
                    }
                    else if (round == 1)
                    {
                        // The next start needs something to recover from, which this uncounted cut leaves.
                        await SendMailAsync(pi, confirmed);
                    }
                }

                if (round == 1)
                {
                    await CutStartAsync(card, random.Next(1, 12), "a later start");
                }
            }

            Assert.IsTrue(identity!.Split('\n').All(machineIds.Add), "Two cards share a machine id or a host key.");
        }

        Assert.AreEqual(20, cuts);
    }

    private static Card NewCard()
    {
        var card = new Card();
        card.Edit("call = GB7DUT");
        return card;
    }

    private static async Task<int> CountWritesOfAFirstStartAsync()
    {
        using var card = NewCard();
        return await RunStartAsync(card, int.MaxValue);
    }

    // Moments are counted in writes to the card and not in seconds, since a cut between two writes tries nothing new.
    private static async Task<int> RunStartAsync(Card card, int mostWrites)
    {
        using var pi = await EmulatedPi.PowerOnAsync(card);
        var prompt = pi.Console.ReadUntilAsync(EmulatedPi.Prompt);
        var (writes, written) = (0, File.GetLastWriteTimeUtc(card.Device));
        while (writes < mostWrites && !prompt.IsCompleted)
        {
            await Task.Delay(5);
            var now = File.GetLastWriteTimeUtc(card.Device);
            (writes, written) = (now == written ? writes : writes + 1, now);
        }

        await (prompt.IsCompleted ? prompt : Task.CompletedTask);
        return writes;
    }

    /// <returns>The card's machine id and host key.</returns>
    private static async Task<string> CheckAsync(EmulatedPi pi, List<string> confirmed, string? identity)
    {
        Assert.DoesNotContain("from memory", await pi.Console.ReadUntilAsync(EmulatedPi.Prompt));
        var listed = await pi.CommandAsync("directory all");
        confirmed.ForEach(subject => Assert.Contains(subject, listed));

        await pi.OpenShellAsync();
        Assert.DoesNotContain("damaged", await pi.ShellAsync("ls /var/lib/dxnode"));
        Assert.IsGreaterThan(2300, int.Parse(await pi.ShellAsync("df -m --output=size /data | tail -1")));
        var now = await pi.ShellAsync("cat /etc/machine-id /data/ssh/*.pub");
        Assert.AreEqual(identity ?? now, now);
        pi.Console.Type("stty echo; dxnode console");
        await pi.Console.ReadUntilAsync(EmulatedPi.Prompt);
        return now;
    }

    private static async Task SendMailAsync(EmulatedPi pi, List<string> confirmed)
    {
        var subject = $"No {confirmed.Count} of {Environment.TickCount64 % 100_000}.";
        pi.Console.Type($"send G4XYZ\r{subject}\rThe text\r/ex");
        await pi.Console.ReadUntilAsync("saved and directed");
        confirmed.Add(subject);
    }

    private async Task CutStartAsync(Card card, int writes, string which) =>
        Figures.Note($"Cut {++cuts}: in {which}, at write {await RunStartAsync(card, writes)}");

    private async Task SaveUntilCutAsync(EmulatedPi pi, List<string> confirmed)
    {
        await SendMailAsync(pi, confirmed);
        var saving = Task.Run(async () =>
        {
            while (true)
            {
                await SendMailAsync(pi, confirmed);
            }
        });
        await Task.Delay(random.Next(5000));
        Assert.IsFalse(saving.IsCompleted, $"{saving.Exception}");
        pi.Cut();
        Assert.IsTrue(await Assert.ThrowsAsync<Exception>(() => saving) is EndOfStreamException or SocketException);
        Figures.Note($"Cut {++cuts}: while mail is saved");
    }
}
