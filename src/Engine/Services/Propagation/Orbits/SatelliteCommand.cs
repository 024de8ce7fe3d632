using System.Text.RegularExpressions;
using DxNode.Engine.Commands;
using DxNode.Engine.Geography;
using DxNode.Engine.Propagation.Places;
using DxNode.Engine.Propagation.Sky;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Propagation.Orbits;

internal sealed partial class SatelliteCommand(Keps keps, Gazetteer places, EventLoop loop, IWorker background)
{
    private const double LowestElevation = -5;
    private const int MostHours = 24;
    private const int MostMinutes = 60;
    private const int MostRows = 300;

    public Command Declare() =>
        new("show/satellite\nshow/satellite <name> [<hours> [<minutes>]]", "Lists satellites, or tracks one from your place.",
            ShowAsync)
        {
            ShortForms = ["sh/sat"],
            Help = """
                The table covers 3 hours in steps of 5 minutes unless you say otherwise, and
                has the times when the satellite is less than 5 degrees below your horizon.
                Part of a name will do, or the catalogue number.
                Example: show/satellite AO-7 12 2
                """,
        };

    // People write AO-7 and AO7 for the bulletin's AO-07. Numbers stay apart, or AO-7 for 3 hours would be AO-73.
    private static string Key(string name) => string.Concat(NamePart().Matches(name.ToUpperInvariant())
        .Select(part => char.IsAsciiDigit(part.Value[0]) ? " " + part.Value.TrimStart('0').PadLeft(1, '0') : part.Value));

    // Lists such as CelesTrak's give two names: "OSCAR 7 (AO-7)".
    private static List<ElementSet> Named(List<ElementSet> all, string name) =>
        all.FindAll(
            set => set.Number.Equals(CatalogueNumber.Normal(name), StringComparison.OrdinalIgnoreCase)
                || set.Name.Split('(').Append(set.Name).Select(Key).Contains(Key(name)));

    private static List<string> Track(ElementSet set, Position from, DateTime now, int hours, int minutes)
    {
        var (model, rows, wasUp) = (new Sgp4(set), new List<string>(), false);
        for (var ahead = 0; ahead <= hours * 60 && rows.Count <= MostRows; ahead += minutes)
        {
            var time = ahead == 0 ? now : ClusterTime.StartOfMinute(now).AddMinutes(ahead);
            var point = model.At(time) ?? throw new RefusalException($"By its elements, {set.Name} is no longer in orbit");
            var (look, (below, height)) = (Earth.LookAt(point, from, time), Earth.Beneath(point, time));
            var isUp = look.Elevation >= LowestElevation;
            if (isUp && !wasUp && ahead > 0)
            {
                rows.Add("-----");
            }

            if (isUp || ahead == 0)
            {
                rows.Add($"{(ahead == 0 ? "Now  " : $"{time:dd/MM}")} {time:HH:mm} {below.Latitude,7:0.0} {below.Longitude,7:0.0}"
                    + $" {height,7:0.0} {look.Azimuth,7:0.0} {look.Elevation,7:0.0} {look.Kilometres,7:0.0}");
            }

            wasUp = isUp;
        }

        return rows;
    }

    // A name may itself end in a number, so the longest run of words that is a name wins.
    private static (ElementSet Set, int[] Numbers) Choose(Request request, List<ElementSet> all)
    {
        var words = request.Words.ToArray();
        var least =
            Math.Max(1, words.Length - words.Reverse().Take(2).TakeWhile(word => UserText.TryNumber(word, out _)).Count());
        var length = words.Length;
        while (length > least && Named(all, string.Join(' ', words[..length])).Count == 0)
        {
            length--;
        }

        var name = string.Join(' ', words[..length]);
        var found = Named(all, name) is [_, ..] exact ? exact : all.FindAll(set => Key(set.Name).Contains(Key(name).Trim()));
        return found switch
        {
            [var one] => (one, [.. words[length..].Select(int.Parse)]),
            [] => throw new RefusalException($"Satellite {UserText.Excerpt(name)} is unknown; show/satellite lists them"),
            _ => throw new RefusalException(
                $"That fits several satellites: {string.Join(", ", found.Take(8).Select(set => $"{set.Name} = {set.Number}"))}"),
        };
    }

    [GeneratedRegex(@"[0-9]+|\p{L}+")]
    private static partial Regex NamePart();

    private async Task ShowAsync(Request request)
    {
        var (all, now) = (await keps.CurrentAsync(), loop.UtcNow);
        if (all.Count == 0)
        {
            throw new RefusalException("This node has no satellite elements. The sysop loads them with load/keps.");
        }

        if (request.Words.Count == 0)
        {
            request.Say($"Satellites, with the age of their elements in days (* is stale):");
            var cells = all.Select(set => $"{set.Name}:{(now - set.Epoch).Days}{(Keps.IsStale(set, now) ? "*" : "")} ");
            request.Reply(Columns.Wrap(cells).Select(line => line.TrimEnd()));
            return;
        }

        var (chosen, numbers) = Choose(request, all);
        var (hours, minutes) = (numbers is [var first, ..] ? first : 3, numbers is [_, var second] ? second : 5);
        if (hours is < 1 or > MostHours || minutes is < 1 or > MostMinutes)
        {
            throw new RefusalException($"The hours run from 1 to {MostHours}, and the step from 1 to {MostMinutes} minutes");
        }

        var home = places.Home(request);
        var rows = await background.RunAsync(() => Track(chosen, home.Position, now, hours, minutes));
        request.Say($"{chosen.Name} from {home.Position}, for {hours} h in steps of {minutes} min");
        if (Keps.IsStale(chosen, now))
        {
            request.Say($"The elements are stale, being of {chosen.Epoch:d-MMM-yyyy}, so the times may be well out");
        }

        request.Reply(["dd/mm  UTC      Lat     Lon  Alt Km      Az      El Dist Km", .. rows.Take(MostRows)]);
        if (rows.Count == 1)
        {
            request.Say($"No pass was found at those times");
        }
        else if (rows.Count > MostRows)
        {
            request.Say($"The table stops at its limit of {MostRows} lines");
        }
    }
}
