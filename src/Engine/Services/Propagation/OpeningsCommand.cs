using System.Text.RegularExpressions;
using DxNode.Engine.Bands;
using DxNode.Engine.Commands;
using DxNode.Engine.Geography;
using DxNode.Engine.Propagation.Places;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Propagation;

/// <summary>Reads the open bands from the last hour's spots: each is a path that someone has just heard.</summary>
internal sealed partial class OpeningsCommand(
    Gazetteer places, Atlas atlas, BandPlan bands, SpotHistory history, EventLoop loop, IWorker background)
{
    private const int NearKm = 800;
    private const int MostSpots = 20_000;
    private const int BandLines = 4;
    private const int MostCountries = 20;

    public Command Declare() =>
        new("show/open [<prefix, call or locator>]", "Says which bands are open from your area, and to where.", ShowAsync)
        {
            Aliases = ["show/openings"],
            Help = """
                It counts the last hour's spots that have one end within 800 km of you.
                Each band has its number of spots and then the countries at the other end,
                those that are far and often heard first; +3 means three more. A band that
                nobody has spotted may be open all the same.
                """,
        };

    // As many countries for each band as the lines have room for.
    private static List<string> Fit(List<Opening> openings)
    {
        List<string> With(int most) =>
            [.. Columns.Wrap(openings.Select(open => open.Naming(most) + " ")).Select(line => line.TrimEnd())];

        return Enumerable.Range(1, MostCountries).Reverse().Select(With)
            .FirstOrDefault(lines => lines.Count <= BandLines && lines.All(line => line.Length <= 78))
            ?? [.. With(0).Take(BandLines)];
    }

    private static List<Opening> Tally(List<Spot> spots, Position home, string homeWord, PrefixTable prefixes, BandTable table)
    {
        (Area Area, double Km) End(string call, string state)
        {
            var area = prefixes.Locate(call);
            return (area, home.PathTo(Districts.Refine(prefixes, area, call, state).Position).Kilometres);
        }

        // Someone at the edge of a wide country still counts its stations as neighbours. A locator names no country,
        // though IN88 would pass for a prefix of Italy.
        var toOwnCountry = Position.FromLocator(homeWord) is null ? End(homeWord, "").Km : 0;
        var reach = toOwnCountry is > NearKm and < 2 * NearKm ? toOwnCountry : NearKm;
        var paths = new List<(Frequency Frequency, string Country, double Km)>();
        foreach (var spot in spots.Where(spot => !ByMoonOrSatellite().IsMatch(spot.Comment)))
        {
            var ends = new[] { spot.Spotter, spot.Dx }
                .Select(station => End(station.Call, station.Whereabouts.State)).OrderBy(end => end.Km).ToList();
            if (ends[0].Km <= reach && ends[1].Km > ends[0].Km && ends.TrueForAll(end => end.Area != Area.Unknown))
            {
                paths.Add((spot.Frequency, ends[1].Area.Prefix, ends[1].Km));
            }
        }

        return
        [
            .. table.Bands.Select(band => (band.Name, Paths: paths.FindAll(path => band.Contains(path.Frequency))))
                .Where(band => band.Paths.Count > 0)
                .Select(band => new Opening(band.Name, band.Paths.Count, [.. band.Paths.GroupBy(path => path.Country)
                    .OrderByDescending(country => country.Sum(path => path.Km)).Select(country => country.Key)])),
        ];
    }

    [GeneratedRegex(@"\b(EME|SAT|QO-?100)\b", RegexOptions.IgnoreCase)]
    private static partial Regex ByMoonOrSatellite();

    private async Task ShowAsync(Request request)
    {
        var word =
            request.Words switch { [] => request.Sender.Call, [var one] => one.ToUpperInvariant(), _ => throw request.Misuse() };
        var home = (await places.FindAsync(word))[0];
        var (spots, prefixes, table) = (await LastHourAsync(request), atlas.Prefixes, bands.Table);
        var lines = await background.RunAsync(() => Fit(Tally(spots, home.Position, word, prefixes, table)));
        var name = Columns.Cut(home.Name, 24);
        if (lines.Count == 0)
        {
            request.Say($"No spot of the last hour shows a path from near {name}");
            return;
        }

        request.Say($"Open from near {name}, by the last hour's spots:");
        request.Reply(lines);
    }

    private async Task<List<Spot>> LastHourAsync(Request request)
    {
        var (since, spots) = (loop.UtcNow.AddHours(-1), new List<Spot>());
        if (history.RemembersSince(since.AddHours(-1)))
        {
            return [.. history.Recent.Where(spot => spot.Time >= since)];
        }

        await history.VisitAsync(
            Period.Always with { From = since },
            spot =>
            {
                spots.Add(spot.Materialize());
                return spots.Count < MostSpots;
            },
            request.IsAbandoned);
        return spots;
    }

    private sealed record Opening(string Band, int Spots, List<string> Countries)
    {
        public string Naming(int most) =>
            string.Join(' ', [$"{Band}({Spots})", .. Countries.Take(most)])
            + (Countries.Count > most ? $" +{Countries.Count - most}" : "");
    }
}
