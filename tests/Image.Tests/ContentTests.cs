using System.Text;

namespace DxNode.Image.Tests;

/// <summary>What is in the image before any start.</summary>
[TestClass]
public sealed class ContentTests
{
    [TestMethod]
    public void ItHoldsNoSecretAndNothingOfTheMachineThatBuiltIt()
    {
        using var card = new Card();
        string Ask(string request) => Card.Tool("debugfs", "-R", request, $"{card.Device}?offset={card.Partition(2).Start}");
        Assert.AreEqual("dxnode\n", Ask("cat /etc/hostname"));
        Assert.Contains("Size: 0\n", Ask("stat /etc/machine-id"));
        Assert.Contains("stub-resolv.conf", Ask("stat /etc/resolv.conf"));
        Assert.DoesNotContain("ssh_host", Ask("ls /etc/ssh"));
        Assert.IsTrue(Ask("cat /etc/shadow").TrimEnd().Split('\n').All(line => line.Split(':')[1][0] is '*' or '!'));

        // In every block, also those that no file uses. The first is how every private key of OpenSSH starts.
        string[] traces =
        [
            "b3BlbnNzaC1rZXktdjE", Repository.Root + "/deploy", Repository.Root + "/artifacts/image",
            $"root@{Environment.MachineName}\n",
            .. File.ReadLines("/etc/resolv.conf").Where(line => line.StartsWith("nameserver", StringComparison.Ordinal)
                && !line.Contains(" 127.", StringComparison.Ordinal)),
            .. "http_proxy https_proxy".Split(' ').Select(Environment.GetEnvironmentVariable).OfType<string>(),
        ];
        using var device = File.OpenHandle(card.Device);
        var block = new byte[(16 << 20) + 4096];
        for (long at = 0; at < card.Partition(3).Start + card.Partition(3).Length; at += 16 << 20)
        {
            var length = RandomAccess.Read(device, block, at);
            Assert.IsNull(Array.Find(traces, trace => block.AsSpan(0, length).IndexOf(Encoding.UTF8.GetBytes(trace)) >= 0));
        }
    }

    [TestMethod]
    public void ItListsEachPackageWithItsVersionAndLicence()
    {
        using var card = new Card();
        var rows = card.Read("packages.txt").Split("\r\n", StringSplitOptions.RemoveEmptyEntries).Where(line => line[0] != '#')
            .Skip(1).Select(line => line.Split('\t')).ToDictionary(row => row[0]);
        var status = Card.Tool("debugfs", "-R", "cat /var/lib/dpkg/status", $"{card.Device}?offset={card.Partition(2).Start}");
        Assert.HasCount(status.Split("Status: install ok installed").Length - 1, rows);
        Assert.IsTrue(rows.Values.All(row => row is [_, [_, ..], [_, ..], [_, ..]]));
        Assert.Contains("GPL-2", rows["direwolf"][3]);
    }
}
