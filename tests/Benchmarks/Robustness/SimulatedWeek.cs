using System.Net;
using DxNode.Appliance.Tests.Radio.Simulation;
using DxNode.Ax25.Channel;
using DxNode.Ax25.Tests.Simulation;
using DxNode.Benchmarks.Load;
using DxNode.Engine.Text;

namespace DxNode.Benchmarks.Robustness;

/// <summary>
/// A week on the simulated clock. Regulars change their settings; of the others nobody comes twice, so that whatever the
/// node keeps for a callsign or an address adds up. Telnet users and links use real sockets, and radio stations a model.
/// A hilltop has a packed link, which is cut every six hours, and the configuration changes every hour.
/// </summary>
internal sealed class SimulatedWeek : IDisposable
{
    private const int RoundSeconds = 300;
    private const int RoundsPerDay = 86_400 / RoundSeconds;
    private const int Regulars = 250;
    private const string NeedMark = "*BAND";
    private const string Settings = """
        [netrom]
        alias = "DUTDX"
        [[telnet]]
        listen = "127.0.0.1:0"
        [[link]]
        call = "GB7FED"
        from = "127.0.0.1"
        [[link]]
        call = "GB7HIL"
        packed = true
        """;

    private const string OtherSettings = $"""
        broadcast = true
        broadcast_format = "packed"
        {Settings}
        [history]
        relayed_seconds = 30
        [limits]
        spots_shown = 50
        """;

    private const string HilltopSettings = """
        [[link]]
        call = "GB7DUT"
        connect = "ax25://2m/GB7DUT"
        packed = true
        """;

    private readonly World world = new(seed: 1);
    private readonly Queue<WeekCaller> present = new();
    private readonly Medium air;
    private readonly SimulatedNode node;
    private readonly SimulatedNode hilltop;
    private readonly FastTerminal onHilltop;
    private readonly IPEndPoint listener;
    private string? addressee;
    private int serial;
    private int radioGreetings;
    private int hilltopSpots;
    private int packedLinks;
    private int reloads;
    private int markedSpots;

    private SimulatedWeek()
    {
        air = new Medium(world, ChannelTiming.ForBaud(9600));
        node = new SimulatedNode(world, air, Settings);
        hilltop = new SimulatedNode(world, air, HilltopSettings, "GB7HIL");
        onHilltop = new FastTerminal(world, hilltop, "G4HIL");
        listener = IPEndPoint.Parse(node.Log.Single(line => line.Contains("listens on")).Split(' ')[^1]);
    }

    private DateTime Now => node.Parts.Loop.UtcNow;

    public static Task RunAsync()
    {
        using var week = new SimulatedWeek();
        List<(double HeapMiB, int Descriptors)> days = [];
        Console.WriteLine("Day  Live heap MiB   Private MiB  Descriptors  Callsigns");
        for (var day = 1; day <= 7; day++)
        {
            for (var round = 0; round < RoundsPerDay; round++)
            {
                week.RunRound(round);
            }

            week.LetAllLeave();
            GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            days.Add((GC.GetTotalMemory(forceFullCollection: true) / 1048576.0, Directory.GetFiles("/proc/self/fd").Length));
            var own = new ProcessFigures(Environment.ProcessId).PrivateMiB;
            Console.WriteLine($"{day,3}{days[^1].HeapMiB,15:0.000}{own,14:0.0}{days[^1].Descriptors,13}{week.serial,11}");
        }

        Console.WriteLine($"{week.radioGreetings} radio users were greeted. The newest mail:\n{week.node.Sysop("directory 2")}");
        Console.WriteLine(
            $"{week.reloads} reloads; {week.packedLinks} packed links, which carried {week.hilltopSpots} spots; "
            + $"{week.markedSpots} spots were marked as needed");
        Assert.IsGreaterThan(7 * RoundsPerDay, week.radioGreetings);
        Assert.AreEqual(7 * 24, week.reloads);
        Assert.AreEqual(7 * 4, week.packedLinks);
        Assert.IsGreaterThan(7 * RoundsPerDay * 30, week.hilltopSpots);
        Assert.IsGreaterThan(7 * RoundsPerDay, week.markedSpots);
        Assert.IsLessThanOrEqualTo(days[1].Descriptors, days[^1].Descriptors, "Descriptors have grown since the second day.");
        Assert.IsLessThan(days[2].HeapMiB + (1.0 / 16), days[^1].HeapMiB, "The heap has grown since the third day.");
        return Task.CompletedTask;
    }

    public void Dispose()
    {
        node.Dispose();
        hilltop.Dispose();
    }

    private string NewCall() => SpotSource.Call(++serial);

    private WeekCaller Connect() => new(node, listener, new IPAddress([127, 1, (byte)(++serial >> 8), (byte)serial]));

    private void RunRound(int round)
    {
        ChangeOverTime(round);
        var stations = new[] { new Station(world, NewCall()), new Station(world, NewCall(), options => options) };
        Array.ForEach(stations, station => station.Join(air));
        node.Run(() => node.Radio.Stack.NetRom!.Announce(node.Radio.Stack.Ports[0].Port, world.Now));
        world.Run(20);
        List<SimulatedUser> radioUsers = [new(world, stations[0])];
        if (stations[1].NetRom!.Table.Find("DUTDX") is not null)
        {
            radioUsers.Add(new SimulatedUser(world, stations[1], NewCall()));
        }

        radioUsers.ForEach(user => user.Stream.Send("set/watch vk\\nshow/dx 2"));
        AdmitUsers(round);
        using (var partner = new WeekCaller(node, listener, IPAddress.Loopback))
        {
            Converse(partner);
            world.Run(60);
            radioGreetings += radioUsers.Count(user => user.IsGreeted);
        }

        // In every other round the stations vanish without a word.
        radioUsers.ForEach(user => user.Stream.Send(round % 2 == 0 ? "bye" : "show/time"));
        world.Run(20);
        Array.ForEach(stations, station => station.Leave());
        while (present.Count > 50)
        {
            Dismiss(present.Dequeue());
        }

        markedSpots += present.Sum(user => user.Read().AsSpan().Count(NeedMark));
        world.Run(RoundSeconds - 100);
        Assert.IsNull(node.Log.Concat(hilltop.Log).FirstOrDefault(line => line.Contains("Exception")));
        hilltopSpots += onHilltop.Lines.Count(line => line.Text.StartsWith("DX de ", StringComparison.Ordinal));
        node.Log.Clear();
        hilltop.Log.Clear();
        onHilltop.Lines.Clear();
        air.Log.Clear();
    }

    private void ChangeOverTime(int round)
    {
        if (round % 12 == 0)
        {
            var isOther = round % 24 == 0;
            node.WriteConfiguration(isOther ? OtherSettings : Settings);
            node.Run(() => node.Parts.Loop.Spawn(node.Daemon.ReloadAsync));
            reloads += node.Cluster.Settings.Limits.SpotsShown == (isOther ? 50 : 100) ? 1 : 0;
        }

        if (round % 72 == 71)
        {
            packedLinks += node.Sysop("links").Contains("GB7HIL is packed") ? 1 : 0;
            node.Sysop("disconnect GB7HIL");
        }
    }

    private void AdmitUsers(int round)
    {
        var regular = SpotSource.Call(1_000_000 + (round % Regulars));
        var chaser = SpotSource.Call(2_000_000 + (round % Regulars));
        var reader = addressee;
        addressee = NewCall();
        string[] doings =
        [
            $"{regular}\nset/qra JO02\naccept/spots on hf and call {NewCall()}\njoin club",
            $"{chaser}\nset/worked all 40m\nset/needed {(round % 2 == 0 ? "JA" : "DL")}\n"
                + "accept/spots need dxcc,band\nset/dxneed\nset/repeats 10",
            $"{NewCall()}\nset/worked G 20m\nset/dxneed\nshow/dx need dxcc\nshow/bandmap",
            $"{NewCall()}\nset/name Al\ndx 7005 {NewCall()}\nannounce hello {serial}\nchat club hello {serial}\nshow/dx 5",
            $"{reader ?? NewCall()}\nread\nsp {addressee}\nSubject {serial}\nSome text\n/ex\ndirectory 2",
            $"{NewCall()}\n" + (round % 12 == 0 ? $"reject/spots info {{^x{serial}+$}}\nshow/mydx\nclear/spots all" : "who"),
            $"{NewCall()}\nsb all\nNever finished {serial}",
        ];
        foreach (var doing in doings)
        {
            var user = Connect();
            user.Ask($"{doing}\n{(doing.Contains("Never") ? "/" : "")}echo all done\n", "all done");
            present.Enqueue(user);
        }

        // One who never gives a call, and one who gives nonsense.
        present.Enqueue(Connect());
        using var scanner = Connect();
        scanner.Ask($"GET /{serial} HTTP/1.1\n", "invalid");
    }

    private void Converse(WeekCaller partner)
    {
        var (stamp, far, time) = ((int)Now.TimeOfDay.TotalSeconds, NewCall(), $"{ClusterTime.Date(Now)}^{ClusterTime.Time(Now)}");
        partner.Ask($"GB7FED\nPC92^GB7FED^{stamp}^A^^5{far}^H99^\nPC20^\n", "PC22^");
        var users = string.Concat(Enumerable.Range(0, 10).Select(_ => $"1{NewCall()}^"));
        string[] sentences =
        [
            $"PC92^{far}^{stamp}^C^5{far}:5457^5GB7FED^{users}H99^",
            $"PC93^{far}^{stamp}.01^*^{NewCall()}^*^hello {serial}^H99^",
            $"PC41^{NewCall()}^1^Alan^H30^~",
            $"PC28^GB7DUT^GB7FED^ALL^{NewCall()}^{time}^0^News {serial}^ ^5^0^ ^GB7FED^~",
            $"PC77^{serial}^H1^",
            .. Enumerable.Range(0, 50).Select(n =>
                $"PC61^14025.0^{NewCall()}^{time}^QSL via G4AAA^{(n % 5 == 0 ? "DK9IP-#" : NewCall())}^{far}^192.0.2.1^H30^~"),
            "PC51^GB7DUT^GB7FED^1^\n",
        ];
        partner.Ask(string.Join('\n', sentences), "PC51^GB7FED^GB7DUT^0^");
    }

    private void Dismiss(WeekCaller user)
    {
        user.Read();
        if (world.Random.Next(2) == 0)
        {
            user.Reset();
        }

        user.Dispose();
    }

    private void LetAllLeave()
    {
        while (present.TryDequeue(out var user))
        {
            Dismiss(user);
        }

        // The kernel's news of the closed sockets comes in real time.
        Thread.Sleep(500);
        node.Run(() => { });
        world.Run(10);
    }
}
