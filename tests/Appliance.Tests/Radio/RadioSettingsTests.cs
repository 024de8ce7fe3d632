using DxNode.Appliance.Radio.Settings;
using DxNode.Engine.Text;
using DxNode.Kiss.Codec;

namespace DxNode.Appliance.Tests.Radio;

[TestClass]
public sealed class RadioSettingsTests
{
    private const string Tnc = "kiss = '/dev/ttyUSB0'\n";

    [TestMethod]
    [DataRow("air_baud = 300", "64 2 10 3 300 300 100")]
    [DataRow("tnc = 'ninotnc'\nmode = '300 bpsk il2pc'", "64 2 10 3 300 300 100")]
    [DataRow("tnc = 'kenwood-d75-9600'", "256 7 2 0.4 180 150 50")]
    [DataRow("", "128 4 5 2 180 300 100")]
    [DataRow("air_baud = 9600", "256 7 2 0.4 180 150 50")]
    [DataRow("air_baud = 9600\npaclen = 100\nmaxframe = 32\nt1_seconds = 1.5\ntxdelay_ms = 80", "100 32 1.5 0.4 180 80 50")]
    public void DefaultsFollowTheSpeedOnTheAir(string keys, string expected)
    {
        var options = Read(Tnc + keys).Ports.Single().Options;
        var (link, air) = (options.Link, options.Timing);
        Assert.AreEqual(
            expected,
            $"{link.Paclen} {link.Window} {link.T1.TotalSeconds} {link.T2.TotalSeconds} {link.T3.TotalSeconds} "
                + $"{air.TxDelay.TotalMilliseconds} {air.SlotTime.TotalMilliseconds}");
    }

    [TestMethod]
    public void EveryVariantIsOffUnlessAskedFor()
    {
        var plain = Read(Tnc).Ports.Single();
        Assert.IsTrue(
            plain is { Options: { AckMode: false, Digipeat: false }, Device: KissDevice { Checksum: KissChecksum.None } });
        var varied = Read(Tnc + "ackmode = true\ndigipeat = true\nchecksum = 'SMACK'").Ports.Single();
        Assert.IsTrue(
            varied is { Options: { AckMode: true, Digipeat: true }, Device: KissDevice { Checksum: KissChecksum.Smack } });
    }

    [TestMethod]
    [DataRow("", "[port] needs a line such as kiss")]
    [DataRow("kiss = 'COM1'", "write a device such as")]
    [DataRow("kiss = 'tcp://localhost'", "write a host and a port")]
    [DataRow(Tnc + "agw = 'localhost:8000'", "cannot share a [[port]] with kiss")]
    [DataRow(Tnc + "paclan = 128", "the nearest is 'paclen'")]
    [DataRow(Tnc + "paclen = 512", "from 16 to 256")]
    [DataRow(Tnc + "tnc = 'kpc3'", "\"kantronics\"")]
    [DataRow(Tnc + "tnc = 'direwolf'\nackmode = true", "Direwolf, which drops")]
    [DataRow(Tnc + "checksum = 'smack'\nchannel = 8", "7 at most")]
    [DataRow(Tnc + "start = ['@pause soon']", "give the seconds")]
    [DataRow(Tnc + "spot_percent = 0", "from 1 to 100")]
    [DataRow(Tnc + "duty_percent = 0.5", "from 1 to 100")]
    [DataRow(Tnc + "broadcast_to = 'QST'", "broadcast = true")]
    [DataRow(Tnc + "broadcast = true\nbroadcast_via = ['TOOLONG1']", "no AX.25 address")]
    [DataRow(Tnc + "broadcast_format = 'packed'", "broadcast = true")]
    [DataRow(Tnc + "broadcast = true\nbroadcast_format = 'zip'", "write one of \"text\", \"packed\"")]
    [DataRow(Tnc + "hardware = 'xyz'", "in hex")]
    [DataRow(Tnc + "tnc = 'ninotnc'\nmode = '1200'", "\"1200 AFSK AX.25\"")]
    [DataRow(Tnc + "mode = '1200 AFSK AX.25'", "only for a port with tnc")]
    [DataRow(Tnc + "tnc = 'ninotnc'\nmode = '9600 GFSK AX.25'\nair_baud = 1200", "not the speed of mode")]
    [DataRow(Tnc + "tnc = 'ninotnc'\nmode = '9600 GFSK AX.25'\nhardware = '00'", "remove one")]
    [DataRow(Tnc + "call = 'GB7DUT-16'", "no AX.25 address")]
    [DataRow(Tnc + "[switch]\nallow = ['port-4m']", "the name of a [[port]]")]
    [DataRow(Tnc + "[[telnet]]\nlisten = '127.0.0.1:1'\nterse = true", "only for a listener with air_baud")]
    [DataRow(Tnc + "[[telnet]]\nlisten = '127.0.0.1:1'\nair_baud = 1200\nsysop = true", "must not go on the air")]
    [DataRow(Tnc + "[[telnet]]\nlisten = '127.0.0.1:1'\nair_baud = 1200\nfrom = '0.0.0.0/0'", "short of all")]
    [DataRow(Tnc + "[[port]]\nname = '2M'\nkiss = '/dev/other'", "is an earlier port's too")]
    [DataRow(Tnc + "[[port]]\nname = '4m'\n" + Tnc, "same device as \"2m\"")]
    [DataRow(Tnc + "[[port]]\nname = '4m'\nchannel = 1\nserial_baud = 1200\n" + Tnc, "set up differently")]
    [DataRow("agw = 'localhost:8000'\nackmode = true", "only for a kiss port")]
    [DataRow("ethernet = 'eth0'\nair_baud = 1200", "which has a radio")]
    [DataRow("axudp = '0.0.0.0:10093'", "[[port.peer]]")]
    [DataRow("axudp = '0.0.0.0:10093'\n[[port.peer]]\ncall = 'GB7BPQ-16'\naddress = 'localhost:1'", "SSID up to 15")]
    [DataRow(Tnc + "[netrom]", "needs a line such as alias")]
    [DataRow(Tnc + "[netrom]\nalias = 'TOOLONG'", "up to six")]
    [DataRow(Tnc + "[netrom]\nalias = 'DX'\n[[netrom.neighbour]]\ncall = 'GB7BPQ'\nport = '4m'", "the name of a [[port]]")]
    [DataRow(Tnc + "[netrom]\nalias = 'DX'\n[[netrom.route]]\ncall = 'GB7FAR'\nvia = 'GB7BPQ'", "[[netrom.neighbour]]")]
    public void AFaultIsNamedOnceWithItsRemedy(string keys, string expected)
    {
        var message = Assert.Throws<RefusalException>(() => Read(keys)).Message;
        Assert.Contains(expected, message);
        Assert.DoesNotContain("\n", message);
    }

    [TestMethod]
    [DataRow("9600 GFSK AX.25", 16)]
    [DataRow("1200-afsk-ax25", 22)]
    [DataRow("300 AFSKPLL IL2P", 29)]
    [DataRow("300 AFSK IL2P+CRC", 30)]
    public void ANinoTncModeIsSentInTheFormThatSparesItsFlash(string mode, int command) =>
        Assert.AreEqual(command, Assert.ContainsSingle(Read($"{Tnc}tnc = 'ninotnc'\nmode = '{mode}'").Ports[0].Hardware));

    [TestMethod]
    public void ANodeWithAPortNeedsACallThatFitsAx25() =>
        Assert.Contains("cannot go on the air", Assert.Throws<RefusalException>(() => Read(Tnc, "GB7DUT-20")).Message);

    private static RadioSettings Read(string keys, string call = "GB7DUT")
    {
        using var directory = new ScratchDirectory();
        var path = directory.Write("dxnode.toml", $"[node]\ncall = '{call}'\n[[port]]\nname = '2m'\n{keys}");
        return Configuration.Parse(TextFile.Read(path), directory.Path).Radio;
    }
}
