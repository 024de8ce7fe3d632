using System.Text;

namespace DxNode.Engine.Packing;

/// <summary>What both ends know before the first byte. The file is part of the format's version, and may never change.</summary>
internal sealed class Tables
{
    public const int Version = 1;
    public const string FileName = "packed-1.txt";

    private static Tables? frozen;

    private Tables()
    {
        using var reader = new StreamReader(typeof(Tables).Assembly.GetManifestResourceStream(FileName)!);
        List<byte> comments = [TextModel.LineFeed], lines = [TextModel.LineFeed];
        while (reader.ReadLine() is { } line)
        {
            switch (line.Split(' '))
            {
                case ["tally", var name, .. var runs]:
                    Weights[name] = [.. runs.SelectMany(Run)];
                    break;
                case ["heads", var weight, .. var heads]:
                    Heads.AddRange(heads);
                    Weights["head"] = [.. Weights["head"], .. heads.Select(_ => int.Parse(weight))];
                    break;
                case ["band", var start, .. var segments]:
                    AddBand(int.Parse(start), segments);
                    break;
                case ["comment", var mode, .. var words]:
                    comments.AddRange([byte.Parse(mode), .. Sample(words).Select(TextModel.Fold), TextModel.LineFeed]);
                    break;
                case ["line", .. var words]:
                    lines.AddRange([.. Sample(words), TextModel.LineFeed]);
                    break;
            }
        }

        (Comments, Lines) = ([.. comments], [.. lines]);
    }

    /// <summary>Read when something is first packed or unpacked.</summary>
    public static Tables Frozen => frozen ??= new Tables();

    public Dictionary<string, int[]> Weights { get; } = [];

    /// <summary>What a call may start with. The first is empty, and so suits any call.</summary>
    public List<string> Heads { get; } = [""];

    public List<Segment[]> Bands { get; } = [];

    public byte[] Comments { get; }

    public byte[] Lines { get; }

    private static IEnumerable<int> Run(string run) =>
        run.Split('*') is [var weight, var count] ? Enumerable.Repeat(int.Parse(weight), int.Parse(count)) : [int.Parse(run)];

    private static byte[] Sample(string[] words) => Encoding.ASCII.GetBytes(string.Join(' ', words));

    private void AddBand(int kilohertz, string[] texts)
    {
        var (segments, weights) = (new Segment[texts.Length], new int[texts.Length]);
        for (var i = 0; i < texts.Length; i++)
        {
            var parts = Array.ConvertAll(texts[i].Split('/'), int.Parse);
            (segments[i], weights[i]) = (new Segment(kilohertz, Width: parts[0], Mode: (byte)parts[1]), parts[2]);
            kilohertz += parts[0];
        }

        Bands.Add(segments);
        Weights[$"segment:{Bands.Count}"] = weights;
    }
}

/// <summary>Part of a band, in kHz, and the number of the mode that is usual there.</summary>
internal readonly record struct Segment(int Start, int Width, byte Mode)
{
    public bool Holds(long kilohertz) => kilohertz >= Start && kilohertz < Start + Width;
}
