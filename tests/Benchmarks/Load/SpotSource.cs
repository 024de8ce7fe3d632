using DxNode.Engine.Text;

namespace DxNode.Benchmarks.Load;

/// <summary>
/// Seeded spots shaped like the network's: a few calls are common and most are rare, half the comments are unique, and
/// one in fifty names a QSL manager.
/// </summary>
internal sealed class SpotSource
{
    private static readonly string[] Prefixes =
        "K W N AA DL DK G M F I EA SP OK UA JA JH VE PY LU VK ZL ZS 9A HA PA ON SM OH YB BG 3B 5B".Split(' ');

    private static readonly int[] Bands =
        [1810, 3500, 7000, 7000, 10100, 14000, 14000, 14200, 18068, 21000, 28000, 50100, 144200];
    private static readonly string[] Remarks = ["", "", "up 2", "CQ", "tnx QSO 73", "CW", "RTTY"];

    private readonly Random random = new(1);

    /// <summary>A different callsign for each number.</summary>
    public static string Call(int number)
    {
        var (rest, prefix) = Math.DivRem(number, Prefixes.Length);
        char Letter(int place) => (char)('A' + (rest / place % 26));
        return $"{Prefixes[prefix]}{rest % 10}{Letter(10)}{Letter(260)}{Letter(6760)}";
    }

    public (long Hertz, string Dx, string Spotter, string Comment) Next() => (
        (Bands[random.Next(Bands.Length)] * 1000L) + (random.Next(500) * 100),
        Skewed(300_000),
        Skewed(30_000),
        random.Next(50) switch
        {
            0 => $"QSL via {Skewed(30_000)}",
            < 25 => Remarks[random.Next(Remarks.Length)],
            _ => $"FT8 -{random.Next(25)} dB {random.Next(3000)} Hz",
        });

    /// <param name="mark">Goes in front of the comment, so that a reader can tell which spot it is.</param>
    public string NextSentence(string mark)
    {
        var ((hertz, dx, spotter, comment), now) = (Next(), DateTime.UtcNow);
        return $"PC61^{hertz / 1000.0:0.0}^{dx}^{ClusterTime.Date(now)}^{ClusterTime.Time(now)}^{mark} {comment}^{spotter}"
            + "^GB7FED^192.0.2.1^H30^~\r\n";
    }

    private string Skewed(int calls) => Call((int)(calls * Math.Pow(random.NextDouble(), 4)));
}
