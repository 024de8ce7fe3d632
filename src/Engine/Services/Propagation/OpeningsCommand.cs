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

    [GeneratedRegex(@"\b(EME|SAT|QO-?100)\b", RegexOptions.IgnoreCase)]
    private static partial Regex ByMoonOrSatellite();

    private async Task ShowAsync(Request request)
    {
        var word =
            request.Words switch { [] => request.Sender.Call, [var one] => one.ToUpperInvariant(), _ => throw request.Misuse() };
        var home = (await places.FindAsync(word))[0];
        var lines = await ReadLastHourAsync(request, new PathTally(home.Position, word, atlas.Prefixes, bands.Table));
        var name = Columns.Cut(home.Name, 24);
        if (lines.Count == 0)
        {
            request.Say($"No spot of the last hour shows a path from near {name}");
            return;
        }

        request.Say($"Open from near {name}, by the last hour's spots:");
        request.Reply(lines);
    }

    private async Task<List<string>> ReadLastHourAsync(Request request, PathTally tally)
    {
        var (since, spots) = (loop.UtcNow.AddHours(-1), 0);
        if (history.RemembersSince(since.AddHours(-1)))
        {
            var recent = history.Recent.Where(spot => spot.Time >= since).ToList();
            return await background.RunAsync(() =>
            {
                recent.ForEach(tally.Add);
                return Fit(tally.Openings());
            });
        }

        await history.VisitAsync(
            Period.Always with { From = since },
            spot =>
            {
                tally.Add(spot.Materialize());
                return ++spots < MostSpots;
            },
            request.IsAbandoned);
        return await background.RunAsync(() => Fit(tally.Openings()));
    }

    /// <summary>Sums up the paths from near one place. It keeps no spot, so its size is that of bands times countries.</summary>
    private sealed class PathTally
    {
        // Two prefixes to find, and two great circles.
        private const int StepsPerSpot = 400;

        private readonly Dictionary<(string Band, string Country), (int Spots, double Km)> paths = [];
        private readonly Position home;
        private readonly PrefixTable prefixes;
        private readonly BandTable table;
        private readonly double reach;

        public PathTally(Position home, string homeWord, PrefixTable prefixes, BandTable table)
        {
            (this.home, this.prefixes, this.table) = (home, prefixes, table);

            // Someone at the edge of a wide country still counts its stations as neighbours. A locator names no country,
            // though IN88 would pass for a prefix of Italy.
            var toOwnCountry = Position.FromLocator(homeWord) is null ? End(homeWord, "").Km : 0;
            reach = toOwnCountry is > NearKm and < 2 * NearKm ? toOwnCountry : NearKm;
        }

        public void Add(Spot spot)
        {
            Work.Add(StepsPerSpot);
            var one = End(spot.Spotter.Call, spot.Spotter.Whereabouts.State);
            var other = End(spot.Dx.Call, spot.Dx.Whereabouts.State);
            var (near, far) = one.Km <= other.Km ? (one, other) : (other, one);
            if (near.Km <= reach && far.Km > near.Km && near.Area != Area.Unknown && far.Area != Area.Unknown
                && !ByMoonOrSatellite().IsMatch(spot.Comment))
            {
                foreach (var band in table.Bands.Where(band => band.Contains(spot.Frequency)))
                {
                    var (spots, km) = paths.GetValueOrDefault((band.Name, far.Area.Prefix));
                    paths[(band.Name, far.Area.Prefix)] = (spots + 1, km + far.Km);
                }
            }
        }

        public List<Opening> Openings() =>
        [
            .. from band in table.Bands
               let found = paths.Where(path => path.Key.Band == band.Name).OrderByDescending(path => path.Value.Km).ToList()
               where found.Count > 0
               select new Opening(band.Name, found.Sum(path => path.Value.Spots), found.ConvertAll(path => path.Key.Country)),
        ];

        private (Area Area, double Km) End(string call, string state)
        {
            var area = prefixes.Locate(call);
            return (area, home.PathTo(Districts.Refine(prefixes, area, call, state).Position).Kilometres);
        }
    }

    private sealed record Opening(string Band, int Spots, List<string> Countries)
    {
        public string Naming(int most) =>
            string.Join(' ', [$"{Band}({Spots})", .. Countries.Take(most)])
            + (Countries.Count > most ? $" +{Countries.Count - most}" : "");
    }
}
