using System.Text;
using DxNode.Appliance.Cli.Card;
using DxNode.Appliance.Radio.Settings;
using DxNode.Kiss.Lines;

namespace DxNode.Appliance.Tests.Cli.Card;

[TestClass]
public sealed class CardTests : IDisposable
{
    private const string Key = "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIAABAgMEBQYHCAkKCwwNDg8QERITFBUWFxgZGhscHR4f";
    private const string Wifi = "wifi_name = IEEE|wifi_password = password|wifi_country = gb";

    private readonly ScratchCard card = new();

    public void Dispose() => card.Dispose();

    [TestMethod]
    public void AnUneditedCardStartsNothingAndLeavesTheDataEmpty()
    {
        Assert.AreEqual("boot/dxnode.txt:11: call: the node needs a callsign", card.Start());
        Assert.AreSequenceEqual(["hostname", "unedited"], card.Services);
        Assert.AreEqual("dxnode\n", card.Service("hostname"));
        Assert.IsEmpty(Directory.GetFileSystemEntries(card.Data));
    }

    [TestMethod]
    [DataRow("utf-8", "\r\n", true)]
    [DataRow("utf-8", "\r", false)]
    [DataRow("utf-16", "\r\n", true)]
    [DataRow("utf-16BE", "\n", false)]
    [DataRow("latin1", "\r\n", false)]
    public void AFileReadsTheSameHoweverItIsSaved(string encodingName, string lineEnd, bool hasMark)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        var text = CardFile.Template.Text + """
            CALL=gb7dut-2   # ours
              Locator = "io91wm"
            qth = Münster "Süd"
            tnc = USB
            TNC-Type = NinoTNC
            feed = cluster.example.org 7300
            partner = gb7fed.example.org:7300
            partner call = gb7fed
            partner_password = a #"b\
            web = all
            """;
        var bytes = encoding.GetBytes(text.Replace("\n", lineEnd));
        File.WriteAllBytes(card.Settings, [.. hasMark ? encoding.Preamble : [], .. bytes]);
        Assert.AreEqual("", card.Start());

        var (node, port) = (card.Configuration.Node, card.Configuration.Radio.Ports.Single());
        Assert.AreEqual(("GB7DUT-2", "IO91WM", "Münster \"Süd\""), (node.Call, node.Locator, node.Qth));
        Assert.AreEqual(new SerialAddress("/dev/usb-serial") { Baud = 57_600 }, ((KissDevice)port.Device!).Line);
        Assert.AreEqual("telnet://cluster.example.org:7300", $"{node.Network.Feeds.Single().Connect}");
        Assert.AreEqual(("GB7FED", "a #\"b\\"), (node.Network.Partners.Single().Call, node.Network.Partners[0].Password));
        Assert.AreEqual(8080, card.Configuration.Web!.Listen.Port);
        Assert.DoesNotContain("127.0.0.1:7300", File.ReadAllText(card.Toml));
        Assert.AreSequenceEqual(["hostname", "uses-usb-serial"], card.Services);
        Assert.AreEqual("gb7dut-2\n", card.Service("hostname"));
    }

    [TestMethod]
    [DataRow("cm108", "PTT CM108")]
    [DataRow("GPIO17", "PTT GPIO 529")]
    [DataRow("gpio -4", "PTT GPIO -516")]
    [DataRow("rts usb", "PTT /dev/usb-serial RTS")]
    [DataRow("DTR /dev/ttyUSB1", "PTT /dev/ttyUSB1 DTR")]
    [DataRow("vox", "")]
    public void ASoundCardGetsDirewolfAndThePortThatLeadsToIt(string ptt, string line)
    {
        Assert.AreEqual("", card.Start($"call = GB7DUT|sound_card = usb|ptt = {ptt}|air_baud = 9600|tnc_type = tnc2"));
        Assert.AreEqual(
            $"ADEVICE plughw:0,0\nARATE 48000\nAGWPORT 0\nKISSPORT 8001\nCHANNEL 0\nMODEM 9600\n{line}\n",
            card.Service("direwolf.conf"));
        var device = (KissDevice)card.Configuration.Radio.Ports.Single().Device!;
        Assert.AreEqual(new TcpAddress("127.0.0.1", 8001), device.Line);
        Assert.IsEmpty(device.Script.Start);
    }

    [TestMethod]
    public void WifiSshAndGpsGetTheirFiles()
    {
        Assert.AreEqual("", card.Start($"call = GB7DUT|{Wifi}|ssh_key = {Key} me@pc|ssh_key = {Key}|gps = /dev/ttyACM0"));

        // The test vector of IEEE 802.11, annex J.4.2.
        Assert.AreEqual(
            "country=GB\nnetwork={\n    ssid=49454545\n    scan_ssid=1\n"
                + "    psk=f42c6fc52df0ebef9ebb4b90b38a5f902e83fe1b135a70e23aed762e9710a12e\n}\n",
            card.Service("wpa_supplicant.conf"));
        Assert.AreEqual($"{Key}\n{Key}\n", card.Service("authorized_keys"));
        Assert.AreEqual("GPSD_OPTIONS=-n\nDEVICES=/dev/ttyACM0\n", card.Service("gpsd"));
    }

    [TestMethod]
    [DataRow("locator = London", ":2: locator: this is not a Maidenhead locator")]
    [DataRow("locater = IO91WM", ":2: there is no key 'locater'. Did you mean locator?")]
    [DataRow("call = GB7TWO", ":2: call: line 1 has it already")]
    [DataRow("[web]", ":2: a line is key = value")]
    [DataRow("wifi_password hunter2=2", ":2: wifi_password: put = before")]
    [DataRow("tnc = COM3", ":2: tnc: write usb, or a device")]
    [DataRow("tnc = /dev/ttyS1", ":2: tnc: /dev/ttyS1 is the serial console")]
    [DataRow("tnc = usb|tnc_type = pk232", ":3: tnc_type: write ")]
    [DataRow("tnc = usb|serial_baud = fast", ":3: serial_baud: write a number")]
    [DataRow("tnc = usb|air_baud = 12", ":3: air_baud: ")]
    [DataRow("tnc = usb|gps = /dev/ttyUSB1", ":3: gps: with two USB serial devices")]
    [DataRow("tnc = usb|sound_card = usb|ptt = vox", ":3: sound_card: tnc is filled in too")]
    [DataRow("sound_card = usb", ": ptt: a sound card needs it")]
    [DataRow("sound_card = usb|ptt = gpio 14", ":3: ptt: write a GPIO number")]
    [DataRow("sound_card = usb|ptt = vox|air_baud = 600", ":4: air_baud: Direwolf has")]
    [DataRow("feed = http://example.org", ":2: feed: write telnet://HOST:PORT")]
    [DataRow("partner = example.org:7300", ": partner_call: a partner needs its callsign")]
    [DataRow("partner_call = GB7DUT", ":2: partner_call: GB7DUT is already this node")]
    [DataRow("telnet = everyone", ":2: telnet: write ")]
    [DataRow("wifi_name = Home", ": wifi_country: Wi-Fi needs")]
    [DataRow("wifi_name = Home|wifi_country = GB|wifi_password = hunter2", ":4: wifi_password: a Wi-Fi password has 8")]
    [DataRow("ssh_key = ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIAABAgMEBQYH", ":2: ssh_key: this key is cut short")]
    [DataRow("ssh_key = -----BEGIN OPENSSH PRIVATE KEY-----", ":2: ssh_key: paste the one line")]
    public void AFaultNamesItsLineAndRemedyAndNoPassword(string lines, string expected)
    {
        var faults = card.Start($"call = GB7DUT|{lines}");
        Assert.StartsWith($"boot/dxnode.txt{expected}", faults);
        Assert.DoesNotContain("\n", faults);
        Assert.DoesNotContain("hunter2", faults);
        Assert.IsFalse(File.Exists(card.Toml));
    }

    [TestMethod]
    public void AllFaultsComeAtOnceAndTheWayInStaysOpenWhileTheModemDoesNot()
    {
        var faults = card.Start($"call = hello|locator = London|sound_card = usb|ptt = rts /dev/ttyS1|{Wifi}|ssh_key = {Key}");
        Assert.AreSequenceEqual(["call", "locator", "ptt"], faults.Split('\n').Select(fault => fault.Split(": ")[1]));
        Assert.AreSequenceEqual(["authorized_keys", "hostname", "uses-ttyS1", "wpa_supplicant.conf"], card.Services);
    }

    [TestMethod]
    public void TheSysopsOwnSettingsStayAndAnEmptiedValueGoes()
    {
        const string Full = "call = GB7DUT|qth = London|tnc = usb|tnc_type = tnc2|feed = a.example.org:23|web = local";
        card.Start(Full);
        File.AppendAllText(card.Toml, "[[feed]]\nname = \"OWN\"\nconnect = \"telnet://own.example.org\"\n[history]\ndays = 7\n");
        Assert.AreEqual("", card.Start());
        var settled = File.ReadAllText(card.Toml);
        Assert.AreEqual("", card.Start());
        Assert.AreEqual(settled, File.ReadAllText(card.Toml));
        Assert.HasCount(2, card.Configuration.Node.Network.Feeds);

        Assert.AreEqual("", card.Start("call = GB7DUT|telnet = none"));
        var emptied = card.Configuration;
        Assert.AreEqual((null, 7, "OWN"), (emptied.Node.Qth, emptied.Node.HistoryDays, emptied.Node.Network.Feeds.Single().Name));
        Assert.AreEqual((0, 0, null), (emptied.Radio.Ports.Count, emptied.Telnet.Count, emptied.Web));

        Assert.AreEqual("", card.Start(Full));
        Assert.AreEqual(("London", "radio"), (card.Configuration.Node.Qth, card.Configuration.Radio.Ports.Single().Name));
        Assert.Contains("call: the node needs a callsign", card.Start("tnc = usb"));
    }

    [TestMethod]
    public void AConfigurationBesideTheFileIsUsedAndItsFaultsHaveItsOwnLineNumbers()
    {
        card.Folder.Write("boot/dxnode.toml", "[node]\r\nqth = \"Hill\"\r\n[history]\r\ndays = 7\r\n");
        Assert.AreEqual("", card.Start("call = GB7DUT|locator = IO91WM"));
        Assert.AreEqual(("Hill", 7), (card.Configuration.Node.Qth, card.Configuration.Node.HistoryDays));

        card.Folder.Write("boot/dxnode.toml", "[node]\n[history]\ndays = 0\n");
        Assert.StartsWith("boot/dxnode.toml:3: days ", card.Start());
        card.Folder.Write("boot/dxnode.toml", "[node]\n[history\n");
        Assert.StartsWith("boot/dxnode.toml:2: ", card.Start());
    }

    [TestMethod]
    public void RootDoesNotWriteThroughALinkInTheDataDirectory()
    {
        var other = card.Folder.Write("other", "");
        File.CreateSymbolicLink(card.Toml, other);
        Assert.Contains("is a link", card.Start("call = GB7DUT"));
        Assert.AreEqual("", File.ReadAllText(other));
    }

    [TestMethod]
    public void TheQuestionsFillInTheSameFileAndAskAgainAfterAWrongAnswer()
    {
        var asked = card.Answer(
            "", "hello", "gb7dut", "", "London", "io91wm", "", "", "usb", "", "cm108", "", "a.example.org:23", "", "",
            "Home", "", "gb", "short", "long enough", "", "", "", "");
        Assert.AreEqual(6, asked.Split("Sorry").Length - 1, asked);
        Assert.Contains("# The node's callsign, such as GB7DUT or G0SYS-2\r\ncall = gb7dut\r\n", File.ReadAllText(card.Settings));
        Assert.AreEqual("", card.Start());
        Assert.AreSequenceEqual(["direwolf.conf", "hostname", "wpa_supplicant.conf"], card.Services);

        asked = card.Answer("", "", "", "", "usb", "", "", "none", "", "none", "", "", "", "", "", "", "", "");
        Assert.DoesNotContain("long enough", asked);
        Assert.AreEqual("", card.Start());
        Assert.AreSequenceEqual(["hostname", "uses-usb-serial", "wpa_supplicant.conf"], card.Services);
        Assert.IsEmpty(card.Configuration.Node.Network.Feeds);
    }
}
