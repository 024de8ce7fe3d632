using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Appliance.Tests.Radio.Simulation;

/// <summary>GB7FED, a partner on a fast link, which brings a node made-up spots and routing records.</summary>
internal sealed class NetworkFeed
{
    public const string Link = "[[link]]\ncall = \"GB7FED\"\nfrom = \"192.0.2.1\"\nping_seconds = 0\n";

    private static readonly string[] Prefixes = ["K1", "W6", "DL2", "JA3", "G4", "EA5", "VK2", "PY7", "UA9", "I0", "SP6", "ZS1"];
    private static readonly string[] Comments = ["", "", "FT8 -12dB", "up 2", "tnx QSO 73", "CQ POTA", "CW", "loud in EU"];
    private static readonly int[] Kilohertz = [3520, 7020, 7074, 10136, 14010, 14074, 14200, 18100, 21074, 28400];

    private readonly World world;
    private readonly SimulatedNode node;
    private readonly Random random = new(1);
    private int serial;

    public NetworkFeed(World world, SimulatedNode node)
    {
        (this.world, this.node, Terminal) = (world, node, new FastTerminal(world, node, "GB7FED"));
        SendStamped(92, "GB7FED", "C^5GB7FED:5457^1G3FAR");
        Terminal.Send("PC20^");
    }

    public FastTerminal Terminal { get; }

    /// <summary>When each spot was sent, by its spotter, of which no two are alike.</summary>
    public Dictionary<string, TimeSpan> Sent { get; } = [];

    public void SendStamped(int number, string origin, string fields) =>
        Terminal.Send($"PC{number}^{origin}^{(int)node.Parts.Loop.UtcNow.TimeOfDay.TotalSeconds}.{++serial:00000}^{fields}^H99^");

    public void Spot(string dx, string comment = "", string kilohertz = "14025.0")
    {
        var (spotter, now) = (Prefixes[Sent.Count % Prefixes.Length] + Letters(Sent.Count * 7), node.Parts.Loop.UtcNow);
        Sent[spotter] = world.Now;
        Terminal.Send($"PC61^{kilohertz}^{dx}^{now:d-MMM-yyyy}^{now:HHmm}Z^{comment} ^{spotter}^GB7FED^44.1.2.3^H30^~");
    }

    /// <summary>Lets time pass, with spots of sixty stations, and five routing records for each spot.</summary>
    public void Play(double spotsPerSecond, int seconds)
    {
        var end = world.Now + TimeSpan.FromSeconds(seconds);
        for (; world.Now < end; world.Run(random.NextDouble() * 2 / spotsPerSecond))
        {
            var station = random.Next(60);
            Spot(
                Prefixes[station % Prefixes.Length] + Letters(station * 131),
                Comments[random.Next(Comments.Length)],
                $"{Kilohertz[station % Kilohertz.Length] + (station / 10)}.0");
            for (var count = 0; count < 5; count++)
            {
                SendStamped(92, $"GB7{Letters(random.Next(100))}", $"A^^1K1{Letters(random.Next(17_576))}:192.0.2.77");
            }
        }
    }

    private static string Letters(int number) =>
        $"{(char)('A' + (number / 676 % 26))}{(char)('A' + (number / 26 % 26))}{(char)('A' + (number % 26))}";
}
