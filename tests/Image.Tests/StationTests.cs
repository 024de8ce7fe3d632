using System.Net;
using System.Net.Sockets;
using DxNode.EndToEnd.Tests.Radio.Rig;

namespace DxNode.Image.Tests;

/// <summary>The life of one card. A start takes minutes, so this one answers many questions.</summary>
[TestClass]
[DoNotParallelize]
public sealed class StationTests
{
    private const string Node = "dxnode console -c";

    [TestMethod]
    public async Task AnEditedCardGoesOnTheAirAndOutlivesAFreezeAnUnpluggedTncAndAnUpgrade()
    {
        using var air = await AirChannel.StartAsync(version22: false);
        using var cluster = new TcpListener(IPAddress.Loopback, 7373);
        cluster.Start();
        using var card = new Card();
        card.Edit("call = GB7DUT", "locator = IO91WM", "tnc = usb", $"feed = {EmulatedPi.Host}:7373");
        card.Put(Path.Combine(Repository.Root, "artifacts/upgrade/released.deb"), "released.deb");
        card.Put(Path.Combine(Repository.Root, "artifacts/upgrade/new.deb"), "new.deb");

        using var pi = await EmulatedPi.PowerOnAsync(card);
        await pi.Console.ReadUntilAsync(EmulatedPi.Prompt);
        Figures.Note($"First start: prompt after {pi.Uptime.TotalSeconds:F0} s, and {pi.ProcessorTime.TotalSeconds:F0} s of CPU");
        await pi.OpenShellAsync();
        await pi.PlugInNetworkAsync();
        pi.PlugIn(air.Tnc.KissPort);
        await TheSystemIsSoundAsync(pi);
        await ARadioUserGetsSpotsFromTheFeedAsync(pi, air, cluster);
        Figures.Note(await pi.ShellAsync(
            "systemd-analyze | head -1; free -m; grep RssAnon /proc/$(systemctl show -P MainPID dxnode)/status"));
        await TheNodeAnswersToItsNameAsync(pi);
        await AnUnpluggedTncComesBackAsync(pi, air);
        await AFrozenNodeIsRestartedAsync(pi);
        await AnUpgradeKeepsTheDataAsync(pi);
        await ABadPackageIsRefusedAsync(pi);
        await AnUpgradeThatIsCutIsFinishedAsync(pi, card);
    }

    private static async Task TheSystemIsSoundAsync(EmulatedPi pi)
    {
        Assert.AreEqual("running", await pi.ShellAsync("systemctl is-system-running --wait || systemctl --failed"));
        Assert.AreEqual("ro\nro", await pi.ShellAsync("for m in / /boot/firmware; do findmnt -no OPTIONS $m | cut -c1-2; done"));
        Assert.IsGreaterThan(2300, int.Parse(await pi.ShellAsync("df -m --output=size /var/lib/dxnode | tail -1")));
        Assert.DoesNotContain(":22 ", await pi.ShellAsync("ss -Hltn"));
        await pi.ShellAsync("[ ! -e /run/nologin ]");
        Assert.AreEqual("", await pi.ShellAsync("awk -F: '$2 !~ /^[*!]/' /etc/shadow"));
        Figures.Note("The system is sound");
    }

    private static async Task ARadioUserGetsSpotsFromTheFeedAsync(EmulatedPi pi, AirChannel air, TcpListener cluster)
    {
        // The node hangs up on a cluster that has kept it waiting, and calls again.
        var socket = await cluster.AcceptSocketAsync().WaitAsync(Line.Patience);
        while (socket.Poll(0, SelectMode.SelectRead))
        {
            socket.Dispose();
            socket = await cluster.AcceptSocketAsync().WaitAsync(Line.Patience);
        }

        using var feed = new Line(socket);
        socket.Send("login: "u8);
        await feed.ReadUntilAsync("GB7DUT");
        feed.Type("GB7DUT de GB7FED >\r\n");
        using var user = await ConnectAsync(pi, air, "G9AAA");
        foreach (var call in new[] { "VK9AAA", "ZL9BBB" })
        {
            feed.Type($"DX de W6XYZ:     14025.0  {call}       from the feed                  {DateTime.UtcNow:HHmm}Z\r\n");
            Assert.Contains("DX de W6XYZ", await user.ReadUntilAsync(call));
        }

        user.Send("bye\r");
        await user.ReadToEndAsync();
        Figures.Note("A radio user has had the feed's spots");
    }

    // Asked from inside, since qemu's network carries no multicast. The answer comes to the asker: RFC 6762, 6.7.
    private static async Task TheNodeAnswersToItsNameAsync(EmulatedPi pi)
    {
        Assert.EndsWith("00 04 0a 00 02 0f", await pi.ShellAsync(
            @"exec 3<>/dev/udp/10.0.2.15/5353; printf '\0\1\0\0\0\1\0\0\0\0\0\0\6gb7dut\5local\0\0\1\0\1' >&3; "
            + "timeout 60 dd bs=999 count=1 status=none <&3 | od -An -tx1"));
        Figures.Note("gb7dut.local is answered");
    }

    private static async Task AnUnpluggedTncComesBackAsync(EmulatedPi pi, AirChannel air)
    {
        await pi.UnplugAsync();
        await pi.WaitForAsync("journalctl -u dxnode | grep 'Port radio' | tail -1 | grep -q 'is down'");
        pi.PlugIn(air.Tnc.KissPort);
        using var user = await ConnectAsync(pi, air, "G9BBB");
        Assert.AreEqual("0", await pi.ShellAsync("systemctl show -P NRestarts dxnode"));
        Figures.Note("The TNC has come back");
    }

    private static async Task AFrozenNodeIsRestartedAsync(EmulatedPi pi)
    {
        var frozen = pi.Uptime;
        await pi.ShellAsync("kill -STOP $(systemctl show -P MainPID dxnode)");
        await pi.WaitForAsync("[ $(systemctl show -P NRestarts dxnode) = 1 ] && systemctl -q is-active dxnode");
        Figures.Note($"A frozen node was back after {(pi.Uptime - frozen).TotalSeconds:F0} s");
        Assert.Contains("Watchdog timeout", await pi.ShellAsync("journalctl -u dxnode"));
        Assert.Contains("dxnode", await pi.ShellAsync($"{Node} show/version"));
    }

    // The released package has no image, so it is put on this one, with no database of the newer one's.
    private static async Task AnUpgradeKeepsTheDataAsync(EmulatedPi pi)
    {
        await pi.ShellAsync("systemctl stop dxnode && rm -r /var/lib/dxnode/dxnode.db*");
        await pi.ShellAsync("dxnode-card change dpkg -i /boot/firmware/released.deb && ! dxnode --help | grep 'dxnode card'");
        await pi.ShellAsync($"{Node} 'set/name Released' -c 'dx 14025 K1OLD before'");
        await pi.ShellAsync("dxnode-card upgrade /boot/firmware/new.deb && dxnode --help | grep 'dxnode card'");
        var kept = await pi.ShellAsync($"{Node} 'show/station GB7DUT' -c show/dx");
        Assert.Contains("Released", kept);
        Assert.Contains("K1OLD", kept);
        Assert.StartsWith("ro,", await pi.ShellAsync("findmnt -no OPTIONS /"));
        Figures.Note("The upgrade has kept the data");
    }

    private static async Task ABadPackageIsRefusedAsync(EmulatedPi pi)
    {
        Assert.Contains("is not a whole package; nothing has changed", await pi.ShellAsync(
            "head -c 1M /boot/firmware/new.deb >/tmp/short.deb; ! dxnode-card upgrade /tmp/short.deb"));
        await pi.ShellAsync("systemctl -q is-active dxnode && [ ! -e /data/upgrade.deb ]");
    }

    private static async Task AnUpgradeThatIsCutIsFinishedAsync(EmulatedPi pi, Card card)
    {
        pi.Console.Type("dxnode-card upgrade /boot/firmware/new.deb");
        await pi.Console.ReadUntilAsync("Unpacking dxnode");
        await Task.Delay(1000);
        pi.Cut();

        using var again = await EmulatedPi.PowerOnAsync(card);
        await again.Console.ReadUntilAsync(EmulatedPi.Prompt);
        Assert.Contains("Released", await again.CommandAsync("show/station GB7DUT"));
        await again.OpenShellAsync();
        Assert.Contains("Setting up dxnode", await again.ShellAsync("journalctl -u dxnode-card-upgrade"));
        Assert.AreEqual("", await again.ShellAsync("dpkg --audit && [ ! -e /data/upgrade.deb ]"));
        await TheSystemIsSoundAsync(again);
    }

    private static async Task<RadioUser> ConnectAsync(EmulatedPi pi, AirChannel air, string call)
    {
        await pi.WaitForAsync($"{Node} show/ports | grep -qw up");
        var user = new RadioUser(air.User, call);
        await user.ConnectAsync("GB7DUT");
        Assert.Contains("this is GB7DUT", await user.ReadUntilAsync(">\r"));
        return user;
    }
}
