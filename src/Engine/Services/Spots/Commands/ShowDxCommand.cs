using DxNode.Engine.Bands;
using DxNode.Engine.Commands;
using DxNode.Engine.Filters;
using DxNode.Engine.Needs;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots.Skimmers;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots;

/// <summary>Searching the stored spots.</summary>
internal sealed class ShowDxCommand(
    Limits limits, EventLoop loop, BandPlan bands, FilterLanguage language,
    FilterBook filters, SpotFinder finder, RecentlySkimmed skimmed, SpotFormatter formatter)
{
    // A band map takes more than a screen, and these come from memory.
    private const int SkimmedPerStored = 10;

    public int MostShown { get; set; } = limits.SpotsShown;

    public Command Declare() => new("show/dx [<option> ...]", "Lists stored spots, newest first.", ShowAsync)
    {
        ShortForms = ["sh/d"],
        Aliases =
            [new("show/fdx", "real"), new("show/mydx", "filter"), new("show/myfdx", "filter real"), new("show/dxcc", "dxcc")],

        // sh/dx/d3 starts three days ago, whereas sh/dx d3 is Angola.
        StrokeArgument = part => part is ['d' or 'D', .. var days] && UserText.TryNumber(days, out _) ? $"day {days}" : part,
        Help = """
            Options combine in any order:
              20   11-20         how many (10 if not given), or which rows
              VK  */P  *ABC*     the DX call starts with, ends with or holds this
              exact              ... or is exactly this
              20m  hf/cw  1820  14000-14033    band, group, sub-band or kHz
              cw  ft8  pota      the mode, or the programme that the comment names
              today  day 0-7     only today, or only those days ago; 0 is today
              day 3              as in DXSpider: 3 days ago and all before it
              need dxcc          only what you need (help needs)
              by G4  info <text> spotter; text in the comment
              dxcc G  by W dxcc  the whole country of the DX, or of the spotter
              zone 14,15  itu 27  state NH     and by_zone, by_itu, by_state
              qsl  iota [EU-064]  qra [JN86]   comments that mention these
              filter             only what your own filter and modes pass
              real               in the layout of live spots
              rbn                what skimmers have heard in the last half hour
            Every term of help filtering works too, with and, or, not and brackets.
            A word such as 2m or cw is also a prefix; on 2m and mode cw are not.
            """,
    };

    /// <summary>The filter and the modes that decide about the sender's live spots of this kind.</summary>
    public (Filter Filter, Modes Hidden) OwnChoice(IOperator sender, bool ofSkimmers)
    {
        Filter InForce(FilterKind kind) => sender is UserSession { IsInteractive: true } session
            ? filters.Of(session.Spender, kind).Current
            : filters.ForUser(sender.Call, kind).Current;

        var (spots, user) = (InForce(FilterKind.Spots), (sender as UserSession)?.User);
        var hidden = user?.HiddenModes ?? Modes.None;
        return !ofSkimmers ? (spots, hidden) : (
            InForce(FilterKind.Skimmers) is { IsEmpty: false } own ? own : spots,
            user is { SkimmerModes: not Modes.None } ? hidden | ~user.SkimmerModes : hidden);
    }

    private async Task ShowAsync(Request request)
    {
        var query = new SpotQuery(request.Text, language, bands.Table, loop.UtcNow.Date, request.Sender.Privilege);
        var session = request.Sender as UserSession;
        var (own, hidden) = query.UsesOwnFilter ? OwnChoice(request.Sender, query.IsOfSkimmers) : (Filter.None, Modes.None);
        var condition = query.UsesOwnFilter
            ? new AllOf([query.Condition, own.AsCondition(), new Negation(new InMode(hidden))])
            : query.Condition;
        var selection = new SpotSelection(condition.For(session?.Worked ?? WorkedCountries.None), query.Period);
        var wanted = (int)Math.Min(query.Count, (long)MostShown * (query.IsOfSkimmers ? SkimmedPerStored : 1));
        var found = await (query.IsOfSkimmers
            ? skimmed.FindAsync(selection.Condition, query.Skip, wanted)
            : finder.FindAsync(selection, query.Skip, wanted, request.IsAbandoned));

        var today = loop.UtcNow.Date;
        request.Reply(
            from spot in found
            let style = SpotStyle.Of(session, spot)
            select query.AsLive ? formatter.Live(spot, style) : formatter.Listed(spot, style, today));
        if (found.Count == 0)
        {
            var isSearch = query.Condition != Condition.Always || query.Period != Period.Always || query.Skip > 0
                || query.IsOfSkimmers;
            request.Say(isSearch ? (Phrase)$"sh/dx: '{UserText.Excerpt(request.Text, 60)}' not found"
                : own.IsEmpty && hidden == Modes.None ? "sh/dx: no spots yet"
                : "sh/dx: no stored spot passes your filter");
        }
        else if (found.Count == wanted && wanted < query.Count)
        {
            request.Say($"sh/dx: the limit is {wanted} spots at a time");
        }

        query.NotesFor(request.Sender).ToList().ForEach(request.Say);
    }
}
