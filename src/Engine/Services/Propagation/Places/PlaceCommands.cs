using DxNode.Engine.Commands;
using DxNode.Engine.Geography;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Propagation.Places;

/// <summary>Headings, distances and local times.</summary>
internal sealed class PlaceCommands(Gazetteer places, EventLoop loop)
{
    private const double KmPerMile = 1.609344;
    private const string TimeHelp = """
        Times elsewhere are standard time, without summer time. A locator, or a user
        with a position, gets the time of the nearest country or district.
        """;

    public IEnumerable<Command> Declare() =>
    [
        new("show/heading <prefix, call or locator> ...", "Gives the beam heading and distance to a place.", ShowHeadingsAsync)
        {
            ShortForms = ["sh/h"],
            Help = "Headings are from true north, by the short path. The long path is opposite.",
        },
        new("show/qra <locator> [<locator>]\nshow/qra <deg> <min> <N|S> <deg> <min> <E|W>",
            "Gives the path between locators, or a position's locator.", ShowLocatorsAsync)
        {
            ShortForms = ["sh/q"],
            Help = """
                With one locator the path starts at your own. A call or a prefix will do too.
                Examples: show/qra IO92QL JN06    show/qra 52 41 N 0 58 E
                """,
        },
        new("show/time [<prefix, call or locator> ...]", "Gives the time here and at other places.", request =>
            ShowTimesAsync(request, $"Local Time: {ClusterTime.Date(Local)} {Local:HHmm}, UTC {ClusterTime.Time(loop.UtcNow)}"))
        {
            ShortForms = ["sh/ti"],
            Help = TimeHelp,
        },
        new("show/date [<prefix, call or locator> ...]", "Gives the UTC date, and the time at other places.", request =>
            ShowTimesAsync(request, $"{ClusterTime.Date(loop.UtcNow)}  {ClusterTime.Time(loop.UtcNow)}"))
        {
            Help = TimeHelp,
        },
    ];

    private DateTime Local => loop.Time.GetLocalNow().DateTime;

    private static (int Out, int Back, double Miles, double Km) Path(Position from, Position to)
    {
        var (bearing, km) = from.PathTo(to);
        return (Place.Degrees(bearing), Place.Degrees(to.PathTo(from).Bearing), km / KmPerMile, km);
    }

    private async Task ShowHeadingsAsync(Request request)
    {
        var targets = await places.FindAllAsync(request, UserText.Words(request.RequiredText()));
        var home = places.Home(request);
        foreach (var (word, place) in targets)
        {
            var path = Path(home.Position, place.Position);
            request.Reply(
                $"{word,-2} {place.Name}: {path.Out} degs - dist: {path.Miles:0} mi, {path.Km:0} km"
                + $" Reciprocal heading: {path.Back} degs");
        }
    }

    private async Task ShowLocatorsAsync(Request request)
    {
        if (Position.FromDegreesAndMinutes(request.RequiredText()) is { } position)
        {
            request.Reply($"QRA {position} = {position.Locator}");
            return;
        }

        var ends = new List<(string Label, Position Position)>();
        foreach (var word in request.Words.Count <= 2 ? request.Words : throw request.Misuse())
        {
            // A slip in a locator would otherwise pass for a prefix, and give the path to some other country.
            var upper = word.ToUpperInvariant();
            if (upper is [>= 'A', >= 'A', <= '9', <= '9', ..] && !upper.Contains('/') && Position.FromLocator(upper) is null)
            {
                throw new RefusalException($"'{UserText.Excerpt(word)}' is not a locator such as JO02LQ");
            }

            var place = (await places.FindAsync(word))[0];
            ends.Add((Position.FromLocator(upper) is null ? $"{upper} ({place.Position.Locator})" : upper, place.Position));
        }

        if (ends.Count == 1 && places.Home(request).Position is var home)
        {
            ends.Insert(0, (home.Locator, home));
        }

        var path = Path(ends[0].Position, ends[1].Position);
        request.Reply($"{ends[0].Label} -> {ends[1].Label} To: {path.Out} Fr: {path.Back} Dst: {path.Miles:0}Mi {path.Km:0}Km");
    }

    private async Task ShowTimesAsync(Request request, string here)
    {
        var targets = await places.FindAllAsync(request, request.Words);
        request.Reply(here);
        foreach (var (word, place) in targets)
        {
            var there = loop.UtcNow.AddHours(place.UtcOffset);
            request.Reply(
                $"{word,-9} {place.Name,-20} Local (standard) time: {there:HHmm} ({place.UtcOffset:+0.0#;-0.0#;+0.0} Hours)");
        }
    }
}
