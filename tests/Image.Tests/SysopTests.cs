using System.Net.Sockets;

namespace DxNode.Image.Tests;

/// <summary>The other ways into a card, and what it does when something is wrong.</summary>
[TestClass]
[DoNotParallelize]
public sealed class SysopTests
{
    private const string Report = "dxnode-fault.txt";

    [TestMethod]
    public async Task AnUneditedCardAsksThenRunsDirewolfAndSshAndItsBackupMovesToAFreshCard()
    {
        using var card = new Card();
        var key = card.Folder.File("key");
        Card.Tool("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", key);
        using (var pi = await EmulatedPi.PowerOnAsync(card))
        {
            // ALSA's loopback card stands in for one on USB.
            (string Question, string Answer)[] answers =
            [
                ("The node's callsign", "gb7ask"), ("Your own", ""), ("locator", "IO91WM"), ("The place", ""), ("KISS TNC", ""),
                ("The sound card", "Loopback"), ("Its PTT", "gpio 17"), ("on the air", ""), ("A cluster", ""), ("A partner", ""),
                ("your Wi-Fi", "Home"), ("country", "GB"), ("password", "long enough"), ("Telnet", ""), ("web page", ""),
                ("SSH key", File.ReadAllText(key + ".pub").Trim()), ("GPS", "usb"),
            ];
            foreach (var (question, answer) in answers)
            {
                await pi.Console.ReadUntilAsync(question);
                pi.Console.Type(answer);
            }

            await pi.Console.ReadUntilAsync(EmulatedPi.Prompt);
            await pi.CommandAsync("set/name Moved");
            Assert.Contains("call = gb7ask", card.Read("dxnode.txt"));
            Assert.IsFalse(card.Has(Report));
            await pi.OpenShellAsync();
            await pi.PlugInNetworkAsync();
            await pi.WaitForAsync("systemctl -q is-active ssh && systemctl -q is-active gpsd");
            Assert.AreEqual("gb7ask\n", Card.Tool(
                "ssh", "-F", "none", "-i", key, "-p", $"{EmulatedPi.SshPort}", "-o", "StrictHostKeyChecking=accept-new",
                "-o", $"UserKnownHostsFile={card.Folder.File("hosts")}", "-o", "BatchMode=yes", "root@127.0.0.1", "hostname"));
            Assert.Contains("GPS", await pi.ShellAsync("chronyc -n sources"));
            await DirewolfServesTheNodeAloneAsync(pi);
            await pi.ShellAsync("dxnode-card backup && mv=$(echo /boot/firmware/dxnode-*.tar.gz) && dxnode-card change mv $mv "
                + "/boot/firmware/old.tar.gz");
        }

        using var fresh = new Card();
        fresh.Put(card.Take("old.tar.gz"), "old.tar.gz");
        using var moved = await EmulatedPi.PowerOnAsync(fresh);
        Assert.Contains("GB7ASK", await moved.Console.ReadUntilAsync(EmulatedPi.Prompt));
        Assert.Contains("Moved", await moved.CommandAsync("show/station GB7ASK"));
    }

    [TestMethod]
    public async Task AFaultKeepsTheNodeOffAndDataThatWillNotMountIsLeftAloneWhileItRunsFromMemory()
    {
        using var tnc = new TcpListener(System.Net.IPAddress.Loopback, 7374);
        tnc.Start();
        using var card = new Card();
        card.Edit("call = GB7DUT", "locator = London", "tnc = usb");
        card.Overwrite(card.Partition(3).Start, 4096);
        var data = card.Hash(3);
        using var pi = await EmulatedPi.PowerOnAsync(card);
        var told = await pi.Console.ReadUntilAsync("does not transmit");
        foreach (var text in new[] { told, card.Read(Report) })
        {
            Assert.Contains("runs from memory", text);
            Assert.Contains("dxnode.txt:17: locator: ", text);
        }

        await pi.OpenShellAsync(isAtPrompt: false);
        await pi.PlugInNetworkAsync();
        pi.PlugIn(7374);
        using var line = await tnc.AcceptSocketAsync();
        await pi.WaitForAsync("[ -e /dev/usb-serial ] && systemctl is-system-running -q --wait");
        Assert.AreEqual("inactive", await pi.ShellAsync("systemctl show -P ActiveState dxnode"));
        Assert.AreEqual(0, line.Available);

        Assert.Contains("The node is active", await pi.ShellAsync(
            "iconv -f utf-16 /boot/firmware/dxnode.txt >/tmp/mended && sed -i s/London/IO91WM/ /tmp/mended && "
            + "EDITOR=$(mktemp) && echo 'cp /tmp/mended $1' >$EDITOR && chmod +x $EDITOR && EDITOR=$EDITOR dxnode-card edit"));
        Assert.IsGreaterThan(0, await line.ReceiveAsync(new byte[1]).WaitAsync(Line.Patience));
        Assert.DoesNotContain("locator", card.Read(Report));
        Assert.AreEqual(data, card.Hash(3));

        pi.Console.Type("echo erase | dxnode-card erase-data");
        await Assert.ThrowsAsync<EndOfStreamException>(() => pi.Console.ReadUntilAsync("the end of the reboot"));
        Assert.Contains("dxnode-data", Card.Tool("blkid", "--probe", "--offset", $"{card.Partition(3).Start}", card.Device));
    }

    [TestMethod]
    public async Task SystemdStartsTheHardwareWatchdog()
    {
        using var card = new Card();
        using var pi = await EmulatedPi.PowerOnAsync(card, hasWatchdog: true);
        var reset = await Assert.ThrowsAsync<EndOfStreamException>(() => pi.Console.ReadUntilAsync("callsign"));
        Assert.DoesNotContain("panic", reset.Message);

        // The step before systemd has run.
        Assert.IsGreaterThan(2L << 30, card.Partition(3).Length);
    }

    private static async Task DirewolfServesTheNodeAloneAsync(EmulatedPi pi)
    {
        await pi.ShellAsync("modprobe snd-aloop && systemctl restart direwolf");
        await pi.WaitForAsync("journalctl -u direwolf | grep -q 'Attached to KISS TCP client'");
        Assert.AreEqual("127.0.0.1:8001", await pi.ShellAsync("ss -Hltn 'sport = 8001 or sport = 8000' | awk '{ print $4 }'"));
        using var outsider = await Line.ConnectAsync(EmulatedPi.KissPort);
        Assert.IsTrue(await Assert.ThrowsAsync<Exception>(() => outsider.ReadUntilAsync("a frame"))
            is EndOfStreamException or SocketException);

        const string Pin = "/sys/class/gpio/gpio529";
        Assert.AreEqual("1", await pi.ShellAsync($"echo 1 >{Pin}/value; cat {Pin}/value"));
        await pi.ShellAsync("systemctl kill -s KILL direwolf; systemctl stop direwolf");
        Assert.AreEqual("0", await pi.ShellAsync($"cat {Pin}/value"));
    }
}
