using System.Text;
using DxNode.Engine.Packing;

namespace DxNode.Engine.Tests.Packing;

/// <summary>Seeded records: ordinary ones that repeat each other, and some from every corner of the format.</summary>
internal sealed class RandomRecords(int seed)
{
    private static readonly string[] Comments = ["", "", "CW", "up 2", "FT8 -12dB from JO22 1450Hz", "tnx QSO 73", "SSB"];
    private static readonly string[] Prefixes = ["G4", "DL1", "K3", "JA1", "9A2", "VK2", "EA8/F5", "W6", "PY2", "3DA0"];
    private static readonly int[] Bands = [3500, 7000, 14000, 21000, 28000, 50100];

    public static DateTime Noon { get; } = new(2026, 12, 21, 12, 0, 0, DateTimeKind.Utc);

    public Random Random { get; } = new(seed);

    public PackedSpot Ordinary() =>
        new(One(Bands) * 1000L + Random.Next(2000) * 100, Call(6), Call(5), One(Comments), Noon.AddMinutes(Random.Next(2)));

    public PackedSpot Awkward(int longestComment) => new(
        One([0, PackedSpot.MostHertz, Random.NextInt64(1L << Random.Next(45)), 14_025_000 + Random.Next(-130, 130) * 100]),
        OddCall(),
        OddCall(),
        Unicode(Random.Next(longestComment + 1)),
        DateTime.UnixEpoch.AddMinutes(One([0, PackedRecord.LastMinute, Random.NextInt64(PackedRecord.LastMinute)])));

    public PackedRecord ForLink() => Random.Next(10) switch
    {
        0 => new PackedTime(DateTime.UnixEpoch.AddSeconds(Random.NextInt64(PackedRecord.LastMinute * 60))),
        1 => new PackedLine(Bytes(Random.Next(60))),
        2 or 3 => Awkward(20) with { Origin = OddCall(), Hops = One<int?>([null, 0, int.MaxValue, Random.Next()]) },
        _ => Ordinary() with { Origin = Call(2), Hops = Random.Next(95, 99) },
    };

    public byte[] Bytes(int count)
    {
        var bytes = new byte[count];
        Random.NextBytes(bytes);
        return bytes;
    }

    public string Unicode(int runes) => string.Concat(Enumerable.Range(0, runes)
        .Select(_ => Random.Next(One([0x80, 0x800, 0x110000]))).Where(Rune.IsValid).Select(char.ConvertFromUtf32));

    private T One<T>(T[] choices) => choices[Random.Next(choices.Length)];

    private string Letters(string from, int count) =>
        string.Concat(Enumerable.Range(0, count).Select(_ => from[Random.Next(from.Length)]));

    private string Call(int letters) => One(Prefixes) + Letters("ABCDEFGH"[..letters], Random.Next(1, 4));

    private string OddCall() => Letters(PackedSpot.CallLetters, One([0, 1, 1, 7, PackedSpot.LongestCall]));
}
