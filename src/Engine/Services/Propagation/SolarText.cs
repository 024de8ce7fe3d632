using System.Text.RegularExpressions;
using DxNode.Engine.Geography;
using DxNode.Engine.Text;

namespace DxNode.Engine.Propagation;

/// <summary>Reads reports written as <c>SFI=150, A=8, K=2, ...</c>, as a sysop types them and as clusters show them.</summary>
internal static partial class SolarText
{
    /// <exception cref="RefusalException">A figure is missing or out of range.</exception>
    public static WwvReport Wwv(string text, DateTime hour, Station logger, Station origin)
    {
        var figures = Figure().Matches(text).Take(3).ToList();
        var indices = Indices(Values(figures));
        var forecast = text[(figures[^1].Index + figures[^1].Length)..].Trim(' ', ',');
        return forecast.Length is > 0 and <= 100
            ? new WwvReport(hour, indices, forecast, logger, origin)
            : throw new RefusalException("The forecast comes last, in at most 100 characters");
    }

    /// <exception cref="RefusalException">A figure is missing or out of range.</exception>
    public static WcyReport Wcy(string text, DateTime hour, Station logger, Station origin)
    {
        var values = Values(Figure().Matches(text));
        string Word(string name) => values[name].FirstOrDefault() ?? throw new RefusalException($"{name}= is missing");

        var details = new WcyDetails(Number(values, "expk", 9), Number(values, "r", 999), Word("sa"), Word("gmf"), Word("au"));
        return new WcyReport(hour, Indices(values), details, logger, origin);
    }

    private static ILookup<string, string> Values(IEnumerable<Match> figures) => figures.ToLookup(
        figure => figure.Groups[1].Value.ToLowerInvariant().Replace("sfi", "sf"), figure =>
            figure.Groups[2].Value.ToLowerInvariant());

    private static SolarIndices Indices(ILookup<string, string> values) =>
        new(Number(values, "sf", 999), Number(values, "a", 400), Number(values, "k", 9));

    private static int Number(ILookup<string, string> values, string name, int most) =>
        UserText.TryNumber(values[name].FirstOrDefault(), out var number) && number <= most
            ? number
            : throw new RefusalException($"{name}= needs a number from 0 to {most}");

    [GeneratedRegex(@"\b([A-Za-z]{1,4}) ?= {0,3}([A-Za-z0-9]{1,10})\b")]
    private static partial Regex Figure();
}
