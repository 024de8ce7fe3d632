using System.Device.Gpio;
using DxNode.Appliance.Panel.Power;
using DxNode.Appliance.Tests.Radio;
using DxNode.Appliance.Tests.Radio.Simulation;
using DxNode.Ax25.Tests.Simulation;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Tests.Panel;

[TestClass]
public sealed class FrontPanelTests : SlowChannelTest
{
    private const string Battery = "[panel.supply]\nwarn_volts = 12.0\nstop_volts = 11.0\nresume_volts = 12.6\n";

    private readonly ModelBoard board;
    private readonly ModelIna219 supply = new(12.8);
    private readonly List<bool> stops = [];
    private readonly ScratchDirectory sensors = new();

    [TestCleanup]
    public void RemoveSensors() => sensors.Dispose();

    public FrontPanelTests() => board = new ModelBoard(() => World.Now) { Chips = { [0x40] = supply } };

    [TestMethod]
    public void WithoutAPanelNothingIsTouchedAndTheTemperatureIsStillKnown()
    {
        StartPanel("");
        World.Run(60);
        Assert.AreEqual((0, 0), (board.Modes.Count, board.BytesOnBus));
        Assert.AreEqual("Supply: not measured\nCPU: 48.3 C\n", Node.Sysop("show/panel"));
    }

    [TestMethod]
    public void DipsOfThePisSupplyAreRememberedAndLoggedOnce()
    {
        StartPanel("");
        foreach (var isLow in (bool[])[false, true, true, false, true, false])
        {
            board.RaiseVoltageAlarm(isLow);
            World.Run(2);
        }

        World.Run(600);
        Assert.Contains("\nUnder-voltage: 2 times since the start, last at ", Node.Sysop("show/panel"));
        Assert.ContainsSingle(line => line.Contains("supply voltage is too low"), Node.Log);
    }

    [TestMethod]
    public void TheHeartBeatsAndFramesFlashAndAllGoesDarkAtTheStop()
    {
        StartPanel("[panel]\nheartbeat_led = 17\nradio_led = 27\nlink_led = 22");
        World.Run(9);
        Assert.AreEqual(5, board.Writes.Count(write => write is (_, 17, true)));
        Assert.IsFalse(board.IsHigh(17));
        Assert.IsFalse(board.Writes.Exists(write => write is (_, 27 or 22, true)));

        Connect("G9AAA");
        Assert.IsGreaterThan(1, board.Writes.Count(write => write is (_, 27, true)));
        Assert.IsTrue(World.RunUntil(() => board.IsHigh(17), 3));
        Node.Run(() => _ = Node.Daemon.StopAsync());
        World.Run(5);
        Assert.IsFalse(board.IsHigh(17) || board.IsHigh(27));
    }

    [TestMethod]
    public void TheLinkLedFollowsAPartner()
    {
        StartPanel("[panel]\nlink_led = 22\n[[link]]\ncall = \"GB7FED\"\ntype = \"ak1a\"");
        var partner = new SimulatedUser(World, new Station(World, "GB7FED").Join(Air));
        World.Run(20);
        Assert.IsFalse(board.IsHigh(22));
        partner.Stream.Send("PC19^1^GB7FED^0^5455^H10^");
        partner.Stream.Send("PC20^");
        Assert.IsTrue(World.RunUntil(() => board.IsHigh(22), 60));
        Node.Sysop("disconnect GB7FED");
        Assert.IsTrue(World.RunUntil(() => !board.IsHigh(22), 3));
    }

    [TestMethod]
    public void OnlyAFreshPressOfTwoSecondsHaltsTheMachine()
    {
        board.Grounded.Add(26);
        StartPanel("[panel]\nbutton = 26\nheartbeat_led = 17");
        Assert.AreEqual(PinMode.InputPullUp, board.Modes[26]);
        World.Run(30);
        Press(1.2);
        Press(1.2);
        Assert.IsEmpty(stops);
        Press(2.1);
        Assert.IsTrue(stops is [true] && board.IsHigh(17));
    }

    [TestMethod]
    public void ASmallDisplayShowsCallUsersSupplyAndLatestSpotsInTurns()
    {
        var (lcd, seen) = (new ModelHd44780(), new HashSet<string>());
        board.Chips[0x27] = lcd;
        StartPanel("[panel]\ndisplay = \"hd44780-16x2\"\n[panel.supply]");
        Connect("G9AAA");
        Node.Spot("K1ABC", "");
        Node.Spot("JA1XYZ", "", 7005);
        World.RunUntil(() => seen.Add(string.Join('|', lcd.Rows(16, 2))) && false, 25);
        Assert.Contains("Users 1  Links 0|12.8V    CPU 48C", seen);
        Assert.Contains("JA1XYZ    7005.0|K1ABC    14025.0", seen);
        Assert.Contains(page => page.StartsWith("GB7DUT ", StringComparison.Ordinal), seen);

        Node.Run(() => _ = Node.Daemon.StopAsync());
        World.Run(10);
        Assert.AreEqual("Stopped", lcd.Rows(16, 2)[1].TrimEnd());
    }

    [TestMethod]
    public void ADisplayThatHasSilentlyLostItsSetUpComesBack()
    {
        board.Chips[0x27] = new ModelHd44780();
        StartPanel("[panel]\ndisplay = \"hd44780-20x4\"");
        var reset = new ModelHd44780();
        board.Chips[0x27] = reset;
        World.Run(610);
        Assert.AreEqual("GB7DUT", reset.Rows(20, 4)[0].TrimEnd());
    }

    [TestMethod]
    public void EachMissingPartIsOneLogLineAndIsTakenUpWhenItAppears()
    {
        (board.HasGpio, _) = (false, board.Chips.Remove(0x40));
        StartPanel("[panel]\nheartbeat_led = 17\nlink_led = 22\nbutton = 26\ndisplay = \"ssd1306-128x64\"\n" + Battery);
        World.Run(3600);
        Assert.AreEqual(3, Node.Log.Count(line => line.Contains("does not work", StringComparison.Ordinal)));
        Assert.IsEmpty(stops);
        Assert.Contains("The display at 0x3C: not working. No answer", Node.Sysop("show/panel"));

        var oled = new ModelSsd1306();
        board.Chips[0x3C] = oled;
        World.Run(70);
        Assert.IsTrue(oled.IsOn);
        Assert.Contains("The display at 0x3C works again", Node.Log);
    }

    [TestMethod]
    public void AFallingBatteryWarnsThenCutsAirtimeAndARisingOneUndoesBoth()
    {
        StartPanel(Battery);
        var user = Connect("G9AAA");
        Flood(2400);
        Assert.IsGreaterThan(0.35, DutyAt(11.8));
        Assert.ContainsSingle(user.Lines.Where(line => line.Text.Contains("is low (11.8 V)", StringComparison.Ordinal)));
        Assert.IsInRange(0.05, 0.13, DutyAt(11.3));
        Assert.Contains("duty cycle capped at 10%", Node.Sysop("show/ports"));
        Assert.Contains(line => line.Text.Contains("is very low", StringComparison.Ordinal), user.Lines);
        Assert.IsGreaterThan(0.35, DutyAt(12.5));
        Assert.Contains(line => line.Text.Contains("has recovered", StringComparison.Ordinal), user.Lines);
        Assert.IsEmpty(stops);
    }

    [TestMethod]
    public void ALowBatterySavesRelayedSpotsAtOnceAndThenEveryTenSeconds()
    {
        long OnDisk()
        {
            using var sql = Sql.OpenToRead(Node.Cluster.Settings.DataFile(Database.FileName));
            return sql.Number("SELECT count(*) FROM spots");
        }

        StartPanel(Battery);
        Hold(12.8, seconds: 60);
        Node.Spot("K1ABC", "");
        Hold(12.8, seconds: 30);
        Assert.AreEqual(0, OnDisk());
        Hold(11.8, seconds: 40);
        Assert.AreEqual(1, OnDisk());
        Node.Spot("K2ABC", "");
        Hold(11.8, seconds: 11);
        Assert.AreEqual(2, OnDisk());

        Hold(12.8, seconds: 60);
        Node.Spot("K3ABC", "");
        Hold(12.8, seconds: 60);
        Assert.AreEqual(2, OnDisk());
    }

    [TestMethod]
    public void DipsUnderTheTransmitterAndALooseLeadChangeNothing()
    {
        StartPanel(Battery);
        for (var burst = 0; burst < 20; burst++)
        {
            Hold(10.2, seconds: 15);
            Hold(12.4, seconds: 15);
        }

        Hold(0.02, seconds: 600);
        Assert.DoesNotContain(line => line.Contains("battery", StringComparison.Ordinal), Node.Log);
    }

    [TestMethod]
    [DataRow("", false)]
    [DataRow("power_off = true", true)]
    public void AFlatBatteryStopsTheNodeAfterItsWarningsAndTheNextStartWaitsForCharge(string setting, bool powersOff)
    {
        StartPanel(Battery + setting);
        var user = Connect("G9AAA");
        Hold(10.5, seconds: 120);
        Assert.AreEqual(powersOff, Assert.ContainsSingle(stops));
        Assert.MatchesRegex("(?s)is low.*is very low.*is flat", string.Join('\n', user.Lines.Select(line => line.Text)));

        var (directory, panel) = (Node.Cluster.Settings.DataDirectory, Node.Parts.Configuration.Panel);
        void Restart() => Recharge.Await(directory, panel.Supply, () => panel.OpenMonitor(board), _ => supply.Volts += 0.5);
        Restart();
        Assert.AreEqual(13, supply.Volts);
        supply.Volts = 12;
        Restart();
        Assert.AreEqual(12, supply.Volts);
    }

    [TestMethod]
    public void TheMonitorReadsAboveSixteenVoltsToo()
    {
        supply.Volts = 25.6;
        StartPanel("[panel.supply]");
        Assert.StartsWith("Supply: 25.60 V\n", Node.Sysop("show/panel"));
    }

    [TestMethod]
    [DataRow("[panel]\nbutton = 17\nlink_led = 17", "button has the same pin as link_led")]
    [DataRow("[panel]\ndisplay = \"oled\"", "write one of \"ssd1306-128x64\"")]
    [DataRow("[panel.supply]\nstop_volts = 11", "needs a line such as warn_volts")]
    [DataRow("[panel.supply]\nwarn_volts = 11\nstop_volts = 12", "stop_volts must be below warn_volts")]
    [DataRow("[panel.supply]\nwarn_volts = 12\nstop_volts = 11\nresume_volts = 11", "would stop again at once")]
    [DataRow("[panel]\nwarn_volts = 12", "it belongs in [panel.supply]")]
    public void FaultySettingsAreNamed(string settings, string fault) =>
        Assert.Contains(fault, Assert.Throws<RefusalException>(
            () => Configuration.Parse(new TextFile("f", "[node]\ncall = \"GB7DUT\"\n" + settings), "/")).Message);

    private void StartPanel(string settings) =>
        Start(settings, machine: new Machine { Board = board, ThermalFile = sensors.Write("temp", "48312\n"), Stop = stops.Add });

    private void Press(double seconds)
    {
        board.Grounded.Clear();
        World.Run(1);
        board.Grounded.Add(26);
        World.Run(seconds);
    }

    private void Hold(double volts, double seconds)
    {
        supply.Volts = volts;
        World.Run(seconds);
    }

    private double DutyAt(double volts)
    {
        Hold(volts, seconds: 100);
        var before = Node.Tnc.OnAir;
        World.Run(600);
        return (Node.Tnc.OnAir - before).TotalSeconds / 600;
    }
}
