using DxNode.Engine.Commands;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Propagation;

internal sealed class SolarCommands(NodeSettings settings, EventLoop loop, Atlas atlas, UserStore users, SolarReports reports)
{
    private const int MostRows = 100;

    private delegate SolarReport Reader(string text, DateTime hour, Station logger, Station origin);

    public IEnumerable<Command> Declare() =>
    [
        new("show/wwv [<count> | <from>-<to>]", "Lists the latest WWV reports of solar flux, A and K.", request =>
            Show(request, FilterKind.Wwv, WwvReport.Heading)) { ShortForms = ["sh/ww"] },
        new("show/wcy [<count> | <from>-<to>]", "Lists the latest reports of the beacon DK0WCY.", request =>
            Show(request, FilterKind.Wcy, WcyReport.Heading)) { ShortForms = ["sh/w", "sh/wc"] },
        new("wwv sf=<flux>,a=<A>,k=<K>,<forecast>", "Sends the network a WWV report for this hour.", request =>
            Post(request, SolarText.Wwv)) { Privilege = 5 },
        new("wcy k=<K>,expk=<K>,a=<A>,r=<R>,sf=<flux>,sa=<word>,gmf=<word>,au=<word>",
            "Sends the network a WCY report for this hour.",
            request => Post(request, SolarText.Wcy)) { Privilege = 5 },
        .. new PreferenceSwitch("wwv", Preferences.Wwv, "Sends you WWV reports, as for a new user.", "WWV").Declare(users),
        .. new PreferenceSwitch("wcy", Preferences.Wcy, "Sends you WCY reports, as for a new user.", "WCY").Declare(users),
    ];

    private void Show(Request request, FilterKind kind, string heading)
    {
        var (first, last) = request.Text.Split('-') switch
        {
            [""] => (1, 10),
            [var count] when UserText.TryNumber(count, out var rows) => (1, rows),
            [var low, var high] when UserText.TryNumber(low, out var from) && UserText.TryNumber(high, out var to) => (from, to),
            _ => throw request.Misuse(),
        };
        request.Reply([heading, .. reports.Latest(kind).Take(last).Skip(first - 1).Take(MostRows).Select(report => report.Row)]);
    }

    private void Post(Request request, Reader read)
    {
        var (author, now) = (request.Session(), loop.UtcNow);
        var report = read(
            request.RequiredText(), now.Date.AddHours(now.Hour), atlas.Place(author.Call), atlas.Place(settings.Call));
        if (!reports.Offer(report, author: author))
        {
            throw new RefusalException("Sorry, this is a duplicate");
        }
    }
}
