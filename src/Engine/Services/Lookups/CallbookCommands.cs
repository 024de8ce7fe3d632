using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Lookups.Online;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Lookups;

internal sealed class CallbookCommands(QslManagers managers, EventLoop loop, IWorker background, Log log)
{
    private const int QuestionsPerMinute = 10;
    private const string Closed = "That service has closed, so the node asks its own online callbook.";

    private readonly RateWindow<string> questions = new(loop, TimeSpan.FromMinutes(1));

    public required LocalCallbooks Local { get; set; }

    /// <summary>The configured callbooks, in the order of asking.</summary>
    public required IReadOnlyList<OnlineCallbook> Online { get; set; }

    public IEnumerable<Command> Declare() =>
    [
        new("show/callbook <call> ...", "Looks a call up in this node's callbook files.", Each(ShowLocalAsync)),
        new("show/cba <call> ...", "Shows a postal address from any callbook.", Each(ShowAddressAsync))
        {
            Help = "The node's own files come first, and then its online callbook.",
        },
        new("show/qrz <call> ...", "Looks a call up in an online callbook.", Each(ShowOnlineAsync))
        {
            Help = "It asks QRZ.com and then HamQTH.com, if the sysop has an account there.",
        },
        new("show/wm7d <call> ...", "Does what show/qrz does.", Each(ShowOnlineAsync)) { Help = Closed },
        new("show/db0sdx <call> ...", "Shows QSL details from spots and an online callbook.", Each(ShowQslAsync))
        {
            Help = Closed,
        },
    ];

    private static Func<Request, Task> Each(Func<Request, string, Task> show) => async request =>
    {
        foreach (var call in request.Stations())
        {
            await show(request, call);
        }
    };

    // A callbook seldom lists EA8/DL1ABC/P, but it has DL1ABC.
    private static IEnumerable<string> Forms(string call) => new[] { call, Callsign.Home(call) }.Distinct();

    private async Task ShowLocalAsync(Request request, string call)
    {
        if (!(await TryLocalAsync(request, call) ?? throw new RefusalException("This node has no callbook files")))
        {
            request.Say($"{call} is not in the callbook");
        }
    }

    private async Task ShowAddressAsync(Request request, string call)
    {
        var found = await TryLocalAsync(request, call);
        if (found is false && Online.Count == 0)
        {
            request.Say($"{call} is not in the callbook");
        }
        else if (found is not true)
        {
            await ShowOnlineAsync(request, call, listing => listing.PostalAddress);
        }
    }

    private async Task ShowQslAsync(Request request, string call)
    {
        var gathered = await managers.TableAsync(call);
        request.Reply(gathered);
        if (gathered.Count == 0 || Online.Count > 0)
        {
            await ShowOnlineAsync(request, call);
        }
    }

    /// <returns>Whether the call is listed, or null if there are no files.</returns>
    private async Task<bool?> TryLocalAsync(Request request, string call)
    {
        foreach (var form in Forms(call))
        {
            var faults = new List<string>();
            var (entry, hasFiles) = await background.RunAsync(() => Local.Find(form, faults));
            faults.ForEach(log.Recurring);
            if (!hasFiles)
            {
                return null;
            }

            if (entry is not null)
            {
                request.Reply(
                    Columns.Wrap([$"{form}:", .. entry.Select((field, at) => at < entry.Count - 1 ? field + "," : field)]));
                return true;
            }
        }

        return false;
    }

    private Task ShowOnlineAsync(Request request, string call) => ShowOnlineAsync(request, call, listing => listing.Details);

    private async Task ShowOnlineAsync(Request request, string call, Func<Listing, IEnumerable<string>> render)
    {
        var trouble = Online.Count == 0 ? new RefusalException("The sysop has not set up an online callbook on this node") : null;
        foreach (var (form, callbook) in Forms(call).SelectMany(form => Online.Select(callbook => (form, callbook))))
        {
            if (!callbook.Remembers(form) && !questions.TryAdd(Callsign.WithoutSsid(request.Sender.Call), QuestionsPerMinute))
            {
                throw new RefusalException($"The limit is {QuestionsPerMinute} online look-ups a minute");
            }

            try
            {
                if (await callbook.FindAsync(form) is { } listing)
                {
                    request.Reply(render(listing));
                    request.Say($"Data from {callbook.Name}");
                    return;
                }
            }
            catch (RefusalException refusal)
            {
                trouble ??= refusal;
            }
        }

        var names = trouble is null ? string.Join(", ", Online.Select(callbook => callbook.Name)) : throw trouble;
        request.Say($"{call} is not listed at {names}");
    }
}
