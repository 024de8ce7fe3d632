using DxNode.Engine.Bands;
using DxNode.Engine.Commands;
using DxNode.Engine.Filters;
using DxNode.Engine.Needs;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots.Skimmers;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots;

/// <summary>Who is on now, by frequency.</summary>
internal sealed class BandMapCommand(
    EventLoop loop, BandPlan bands, FilterLanguage language, RecentSpots recent, RecentlySkimmed skimmed,
    ShowDxCommand showDx, SpotFormatter formatter)
{
    // A kilobyte, which is ten seconds at 1200 baud.
    private const int UsualOnSlowPath = 30;
    private const int BriefComment = 16;

    // They come from memory, as skimmers' spots do in show/dx.
    private const int MostPerShown = 10;

    public Command Declare() => new(
        "show/bandmap [<band>] [<option> ...]", "Lists who is on now, a line for each station, by frequency.", ShowAsync)
    {
        Help = """
            It covers the last half hour, and shows what your filter and modes pass,
            with skimmers' spots if you take them. Without a band it counts each band.
              sh/bandmap 20m            also 20m/cw, 20m,40m, hf or 14000-14070
              sh/bandmap 20m mode cw    any term of help filtering
              sh/bandmap 20m 50         the latest 50; else 100, or 30 on a slow path
              sh/bandmap 20m all        whatever your filter says
              sh/bandmap 20m real       in the layout of live spots
            """,
    };

    private static string Line(Spot spot, SpotStyle style, bool isBrief)
    {
        var time = ClusterTime.Time(spot.Time);
        if (isBrief)
        {
            return string.Join(
                ' ', UserText.Words($"{spot.Frequency} {spot.Dx.Call} {time} {style.Fit(spot.Comment, BriefComment)}"));
        }

        var (front, spotter) = ($"{spot.Frequency,9} {spot.Dx.Call,-11} {time} ", $"<{Callsign.WithoutSsid(spot.Spotter.Call)}>");
        return front + style.Fit(spot.Comment, style.Width - 3 - front.Length - spotter.Length) + spotter;
    }

    private async Task ShowAsync(Request request)
    {
        var (spectrum, options) = ReadSpectrum(request.Text);
        var query = new SpotQuery(options, language, bands.Table, loop.UtcNow.Date);
        if (query.Period != Period.Always)
        {
            throw new RefusalException("A band map is of the last half hour; show/dx searches other days");
        }

        // The spectrum comes last, or a station that has left it would still be shown there.
        var isUnfiltered = Token.Split(options).Any(token => token.Is("all"));
        var stations = (await FindAsync(request.Sender, query, isUnfiltered)).FindAll((spectrum ?? Condition.Always).Matches);
        if (stations.Count == 0)
        {
            request.Say(!isUnfiltered && showDx.OwnChoice(request.Sender, false) is not ({ IsEmpty: true }, Modes.None)
                ? (Phrase)$"No station of the last {recent.Reach} minutes passes your filter"
                : $"No station in the last {recent.Reach} minutes");
        }
        else if (request.Text.Length == 0)
        {
            var counts = stations.CountBy(spot => bands.Table.BandOf(spot.Frequency)?.Name ?? "").ToDictionary();
            request.Reply(bands.Table.Bands.Where(band => counts.ContainsKey(band.Name))
                .Select(band => $"{band.Name}:{counts[band.Name]}").Chunk(8).Select(row => string.Join(' ', row)));
            request.Say("Name a band to see its stations, as in sh/bandmap 20m");
        }
        else
        {
            List(request, query, stations);
        }

        query.NotesFor(request.Sender).ToList().ForEach(request.Say);
    }

    /// <summary>The first word is a band if it can be, so 6m and 2m are not prefixes here.</summary>
    private (Condition? Spectrum, string Options) ReadSpectrum(string text)
    {
        var (first, rest) = UserText.FirstWord(text);
        (first, rest) = first.Equals("on", StringComparison.OrdinalIgnoreCase) && rest.Length > 0
            ? UserText.FirstWord(rest)
            : (first, rest);
        try
        {
            return first.Equals("all", StringComparison.OrdinalIgnoreCase)
                ? (null, text)
                : (new OnFrequency([.. first.Split(',').SelectMany(bands.Table.RangesOf)]), rest);
        }
        catch (RefusalException)
        {
            return (null, text);
        }
    }

    private async Task<List<IStoredSpot>> FindAsync(IOperator sender, SpotQuery query, bool isUnfiltered)
    {
        Condition Wanted(bool ofSkimmers) => (!isUnfiltered && showDx.OwnChoice(sender, ofSkimmers) is var (filter, hidden)
            ? new AllOf([query.Condition, filter.AsCondition(), new Negation(new InMode(hidden))])
            : query.Condition).For((sender as UserSession)?.Worked ?? WorkedCountries.None);

        var heard = query.IsOfSkimmers || sender is UserSession { User.SkimmerModes: not Modes.None }
            ? await skimmed.FindAsync(Wanted(ofSkimmers: true), 0, int.MaxValue)
            : [];
        return await recent.StationsAsync(query.IsOfSkimmers ? new Negation(Condition.Always) : Wanted(ofSkimmers: false), heard);
    }

    private void List(Request request, SpotQuery query, List<IStoredSpot> stations)
    {
        var session = request.Sender as UserSession;
        var isSlow = session?.Connection.Peer.Path.IsSlow == true;
        var most = (int)Math.Min(
            query.CountGiven ?? (isSlow ? UsualOnSlowPath : showDx.MostShown), (long)showDx.MostShown * MostPerShown);
        var shown = stations.Skip(query.Skip).Take(most).Select(spot => spot.Materialize())
            .OrderBy(spot => spot.Frequency.Hertz).ThenBy(spot => spot.Dx.Call, StringComparer.Ordinal).ToList();
        request.Reply(
            from spot in shown
            let style = SpotStyle.Of(session, spot)
            select query.AsLive || style.Cc11
                ? formatter.Live(spot, style)
                : Line(spot, style, isSlow || request.Sender.IsTerse));
        if (shown.Count < stations.Count)
        {
            request.Say($"{shown.Count} of {stations.Count} stations; give a number or a range for others");
        }
    }
}
