using DxNode.Engine.Bands;
using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Spots.Skimmers;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots.Commands;

/// <summary>Tells a user what became of a station's latest spots.</summary>
internal sealed class WhyCommand(SpotPipeline pipeline, SpotAudience audience, SpotBroadcasts broadcasts, Atlas atlas)
{
    private const int Usual = 5;
    private const int Most = 50;

    public Command Declare() => new("show/why <call> [<count>]", "Says why you did or did not get a station's spots.", Show)
    {
        Help = $"""
            It lists that call's latest {Usual} spots, portable forms too, each with what
            decided: a line of your filter, a switch, set/repeats, the room on your link,
            or the node's own checks. It covers this visit and the last {SpotJournal.Length} spots.
            """,
    };

    private static Phrase Quote(Filter filter, IFilterable spot) => filter.FirstMatch(spot) is { } line
        ? (Phrase)$"{UserText.Excerpt(line.Listing, 100)}"
        : $"no line matches, and the last is: {UserText.Excerpt(filter.Last!.Listing, 100)}";

    private static Phrase Hidden(string command) => $"hidden by {command}";

    private static Phrase HiddenMode(Modes mode) => Hidden("unset/" + ModeNames.SwitchesOf(mode)[0]);

    private static string Row(UserSession session, Spot spot, Phrase outcome) =>
        $"{ClusterTime.Time(spot.Time)} {spot.Frequency} {spot.Dx.Call} <{Callsign.WithoutSsid(spot.Spotter.Call)}> "
        + session.Word(outcome);

    private void Show(Request request)
    {
        var (session, count) = (request.Session(), Usual);
        var call = UserText.FirstWord(request.Text).Word.ToUpperInvariant();
        if (request.Words.Count > 2 || !Callsign.IsSpottable(call)
            || (request.Words.Count == 2 && !(UserText.TryNumber(request.Words[1], out count) && count is > 0 and <= Most)))
        {
            throw request.Misuse();
        }

        bool IsCall(string spotted) => spotted == call || Callsign.Home(spotted) == call;

        var listener = audience.ListenerOf(session);
        var rows = pipeline.Journal.Of(IsCall).Take(count)
            .Select(entry => Row(session, entry.Spot, Explain(entry, session, listener))).ToList();
        if (listener is not null && pipeline.Skimmed.LatestOf(IsCall) is { } station)
        {
            rows.Add(Explain(station, session, new SubscriberGroup(listener.Subscribe(atlas.Prefixes), null)));
        }

        request.Reply(rows.DefaultIfEmpty(session.Word($"No spot of {call} has come lately; sh/dx {call} looks further back")));
    }

    private Phrase Explain(JournalEntry entry, UserSession session, SpotListener? listener)
    {
        var (serial, spot, fault) = entry;
        if (fault is not null)
        {
            return $"dropped by the node: {fault}";
        }

        if (listener?.Record.SubscriptionAt(serial) is not { } subscription)
        {
            return "came before this visit, or before your last changes";
        }

        var (filter, withheld) = (subscription.Spots, listener.Record.Of(serial));
        return spot.Spotter.Call == session.Call && spot.Channel == spot.Origin ? "your own spot"
            : filter is null ? Hidden("unset/dx")
            : (subscription.HiddenModes & spot.Mode) != 0 ? HiddenMode(spot.Mode)
            : !filter.Passes(spot) ? (Phrase)$"filtered out: {Quote(filter, spot)}"
            : withheld == Withheld.Repeat ? "a repeat (set/repeats)"
            : withheld == Withheld.Skipped ? "skipped, as your link had no room for it"
            : session.Connection.Outbox.Waiting.Any(waiting => waiting.Item.Serial == serial) ? "waits for room on your link"
            : broadcasts.Carries(subscription.SparedPort, spot)
                && new SubscriberGroup(subscription, listener.Watched).Judge(spot).Interest == Interest.None
                ? Hidden("unset/copies")
            : filter.IsEmpty ? "shown"
            : (Phrase)$"shown: {Quote(filter, spot)}";
    }

    // Skimmers' spots are too many for the journal, so the latest is judged by the settings of now.
    private static string Explain(SkimmedStation station, UserSession session, SubscriberGroup group)
    {
        var (subscription, picked) = (group.Subscription, group.Pick(station));
        var (spot, hearing) = (station.AsSpot(Math.Max(0, picked)), station.AsFilterSees(0));
        return Row(session, spot, (subscription.HiddenModes & station.Mode) != 0 ? HiddenMode(station.Mode)
            : (subscription.SkimmerModes & station.Mode) == 0 ? "from skimmers, which takes set/skimmer"
            : picked >= 0 ? "from skimmers, and your settings pass it"
            : subscription.Skimmers.Passes(hearing) ? "too few skimmers heard it"
            : (Phrase)$"filtered out: {Quote(subscription.Skimmers, hearing)}");
    }
}
