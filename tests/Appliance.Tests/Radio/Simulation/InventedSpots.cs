namespace DxNode.Appliance.Tests.Radio.Simulation;

/// <summary>
/// Seeded spots that are about as hard to pack as real ones: many countries, spotters who seldom repeat, stations that are
/// spotted again within seconds, and comments from none to a line of free text.
/// </summary>
internal sealed class InventedSpots(int seed)
{
    private static readonly string[] Prefixes =
        "K W N KA WB AA VE DL DK G M F I IK EA SP OK OH SM PA ON HA YO UA RA JA JH BG PY LU VK ZS 9A S5 CT YB".Split(' ');

    private static readonly int[] Bands = [3500, 7000, 7000, 14000, 14000, 14000, 21000, 28000];

    private static readonly string[] Comments =
        "|||CW|CW|up 2|USB|RTTY|tnx QSO|FT8 -#dB|POTA US-##|59 in the north|#W, new for me!".Split('|');

    private readonly Random random = new(seed);
    private readonly List<(string Call, long Hertz)> active = [];

    public (long Hertz, string Dx, string Spotter, string Comment) Next()
    {
        if (active.Count == 0 || random.Next(5) > 0)
        {
            active.Add((Call(), One(Bands) * 1000L + (random.Next(2) == 0 ? random.Next(1000) * 100 : random.Next(300) * 1000)));
            return Of(active[^1]);
        }

        return Of(active[^random.Next(1, Math.Min(active.Count, 50) + 1)]);
    }

    private (long, string, string, string) Of((string Call, long Hertz) station) =>
        (station.Hertz, station.Call, Call(), One(Comments).Replace("#", $"{random.Next(10, 25)}"));

    private T One<T>(T[] choices) => choices[random.Next(choices.Length)];

    private string Call() => $"{One(Prefixes)}{random.Next(10)}"
        + string.Concat(Enumerable.Range(0, random.Next(3) == 0 ? 2 : 3).Select(_ => (char)('A' + random.Next(26))));
}
