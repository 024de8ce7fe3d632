namespace DxNode.Benchmarks;

/// <summary>What follows a benchmark's name on the command line.</summary>
internal static class Options
{
    public const string Usage = "[--binary PATH] [--minutes N] [--recording PATH]";

    private static Dictionary<string, string> given = [];

    public static string? Binary => given.GetValueOrDefault("--binary");

    public static string? Recording => given.GetValueOrDefault("--recording");

    public static TimeSpan Minutes(int usual) =>
        TimeSpan.FromMinutes(given.TryGetValue("--minutes", out var minutes) ? double.Parse(minutes) : usual);

    public static bool TryRead(string[] words)
    {
        given = words.Chunk(2).Where(pair => pair is ["--binary" or "--minutes" or "--recording", _])
            .DistinctBy(pair => pair[0]).ToDictionary(pair => pair[0], pair => pair[1]);
        return 2 * given.Count == words.Length;
    }
}
