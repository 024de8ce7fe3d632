namespace DxNode.Image.Tests;

/// <summary>What the tests measure. It is reported, never asserted.</summary>
internal static class Figures
{
    public static void Note(string text) =>
        File.AppendAllLines(Path.Combine(Repository.Root, "artifacts/image/figures.txt"), [$"{DateTime.UtcNow:T} {text}"]);
}
