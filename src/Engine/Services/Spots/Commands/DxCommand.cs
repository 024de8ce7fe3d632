using DxNode.Engine.Access;
using DxNode.Engine.Bands;
using DxNode.Engine.Commands;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots;

/// <summary>Posting a spot.</summary>
internal sealed class DxCommand(
    NodeSettings settings, EventLoop loop, BandPlan bands, Atlas atlas,
    BarredLists barred, FilterBook filters, SpotPipeline pipeline, PostingRules rules)
{
    private const int LongestComment = 200;

    private static readonly Dictionary<string, long> Units =
        new(StringComparer.OrdinalIgnoreCase) { ["kHz"] = 1000, ["MHz"] = 1_000_000 };

    private readonly RateWindow<string> posted = new(loop, TimeSpan.FromMinutes(1));

    public Command Declare() => new("dx <frequency> <call> [<comment>]\ndx <call> <frequency> [<comment>]", "Posts a spot.", Post)
    {
        RestrictedForms = [new(2, "by G4XYZ 14025 VK2ABC")],
        Help = """
            The frequency is kHz if that lies in a band, else MHz, with a decimal point
            or comma. Example: dx 14025.5 VK2ABC up 2
            dx by <call> ... credits the spot to someone else and needs privilege 2.
            """,
    };

    private static RefusalException NotSent(Phrase reason) => new($"Sorry, the spot is not sent: {reason}");

    private void Post(Request request)
    {
        var session = request.Session();
        var spot = pipeline.Classify(Read(request) with { Address = session.Connection.Peer.Address });
        var account = Callsign.WithoutSsid(session.Call);
        if (posted.Count(account) >= settings.Limits.SpotsPerMinute)
        {
            throw NotSent($"the limit is {settings.Limits.SpotsPerMinute} spots a minute");
        }

        if (!filters.ForUser(session.Call, FilterKind.Spots, input: true).Passes(spot))
        {
            throw NotSent("the sysop's input filter stops it (show/filter)");
        }

        rules.Admit(session);

        // Delivery is paid for by those who get the spot.
        var verdict = barred.BarsSpotter(session.Call)
            ? SpotVerdict.BarredSpotter
            : Meter.Under(null, () => pipeline.Offer(spot, session));
        if (verdict is not (SpotVerdict.Accepted or SpotVerdict.ShownLocally))
        {
            throw verdict switch
            {
                SpotVerdict.Duplicate => new RefusalException("Sorry, this is a duplicate"),
                SpotVerdict.BarredDx => NotSent($"{spot.Dx.Call} is barred on this node"),
                SpotVerdict.BarredSpotter => NotSent("the spotter is barred on this node"),
                SpotVerdict.BarredNode => NotSent("the sysop has barred this node's own spots"),
                _ => NotSent($"the word {barred.BarredWordIn(spot.Comment, spot.Dx.Call)} is barred on this node"),
            };
        }

        posted.Add(account);
        if (loop.Clock.IsInDoubt)
        {
            request.Say($"This node's clock is in doubt, so your spot has not gone to other nodes");
        }
        else if (verdict == SpotVerdict.ShownLocally)
        {
            request.Say($"Your spot goes to other nodes; users here have had it already");
        }
    }

    private Spot Read(Request request)
    {
        var spotter = request.Sender.Call;
        var (first, text) = UserText.FirstWord(request.Text);
        if (first.Equals("by", StringComparison.OrdinalIgnoreCase))
        {
            (var credited, text) = UserText.FirstWord(text);
            (first, text) = UserText.FirstWord(text);

            // Some programs always write "dx by" with the user's own call.
            spotter = credited.ToUpperInvariant();
            request.Demand(Callsign.Home(spotter) == Callsign.Home(request.Sender.Call) ? 0 : 2);
            if (!Callsign.IsSpotter(spotter))
            {
                throw request.Misuse($"'{UserText.Excerpt(credited)}' is not a callsign");
            }
        }

        var (second, comment) = UserText.FirstWord(text);
        var startsWithFrequency = Frequency.TryParse(first, out _);
        var unit = startsWithFrequency ? Units.GetValueOrDefault(second) : 0;
        if (unit > 0)
        {
            (second, comment) = UserText.FirstWord(comment);
        }

        var (number, dx) = startsWithFrequency ? (first, second) : (second, first);
        if (second.Length == 0 || !Frequency.TryParse(number, out _))
        {
            throw request.Misuse("A spot needs a frequency, such as 14025.5, and a callsign");
        }

        if (!Callsign.IsSpottable(dx.ToUpperInvariant()))
        {
            throw NotSent($"'{UserText.Excerpt(dx)}' is not a callsign");
        }

        var frequency = unit > 0 ? bands.Table.Interpret(number, unit) : bands.Table.Interpret(number);
        return new Spot(
            frequency ?? throw NotSent($"{number} is not in a band, as kHz or as MHz (show/bands)"),
            atlas.Place(dx.ToUpperInvariant()),
            atlas.Place(spotter),
            ClusterTime.StartOfMinute(loop.UtcNow),
            comment.Length <= LongestComment ? comment : throw NotSent($"a comment can have at most {LongestComment} characters"),
            settings.Call);
    }
}
