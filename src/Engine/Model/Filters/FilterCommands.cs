using DxNode.Engine.Bands;
using DxNode.Engine.Commands;
using DxNode.Engine.Shares;
using DxNode.Engine.Text;

namespace DxNode.Engine.Filters;

internal sealed class FilterCommands(
    FilterBook book, FilterLanguage language, CommandTable table, Func<IEnumerable<string>> otherOwners)
{
    private const int SetsOthers = 8;
    private const int SeesOthers = 5;

    public static HelpTopic Topic { get; } = new(["filtering", "filter", "filters"], "How to write a filter.", """
        accept/spots [0-9] <expression>   passes what matches
        reject/spots [0-9] <expression>   drops what matches
        clear/spots [0-9|all]             removes lines; show/filter lists them
        The slot is 1 unless you give one. Slots are tried from 0 to 9, the reject
        before the accept, and the first match decides. If none matches, a spot is
        dropped when the last line tried was an accept, and passes after a reject.
        A term is a keyword and a list with commas; any item may match:
          on 20m,hf/cw,7000/7040   band, group, sub-band or kHz (show/bands)
          mode cw,ft8              or ssb am fm phone rtty psk ft4 ft2 digi sstv beacon
          call VK,*/P   by G,M     start of the DX call or spotter; * and ? work
          info iota,"up 2",{^cq}   text in the comment; {} is a regular expression
          call_dxcc EA8,61         country, by any prefix or number (show/prefix)
          call_cont af,oc  call_zone 14-16  call_itu 27  call_state NH
          by_cont eu  by_dxcc G    and so on, the same of the spotter
          need dxcc,band,mode,qsl  what you have not worked or confirmed (help needs)
          activity pota,sota       or wwff iota bota wca gma lighthouse any, by the
                                   programme's word or a reference such as US-1044
          self                     the spotter is the station itself
          origin GB7  channel GB7  the first node, and the neighbour it came from
          db >10  wpm 15-25  type cq,beacon     what a skimmer has measured
          all                      everything
        Join terms with not, and, or, which bind in that order, and brackets. Terms
        side by side mean and. Example:
          rej/spots 1 on hf/cw and not info iota
          acc/spots 2 on hf or on vhf and (by_zone 14,15 or call_zone 14,15)
        A call with an SSID and no filter of its own uses that of the bare call.
        """)
    {
        Brief = """
            acc/spots on 20m,40m and by_cont eu
            rej/spots mode ft8 or call G,M
            sh/filter, clear/spots all, h filter all
            """,
    };

    public IEnumerable<Command> Declare() =>
    [
        HelpCommands.Group(table, "accept", "These pass what matches; see help filtering."),
        HelpCommands.Group(table, "reject", "These drop what matches; see help filtering."),
        HelpCommands.Group(table, "clear", "These remove filter lines; see help filtering."),
        .. FilterKind.All.SelectMany(
            kind => new[] { DeclareSet(kind, accepts: true), DeclareSet(kind, accepts: false), DeclareClear(kind) }),
        new("show/filter [<call> | user_default | node_default]", "Lists your filters.", Show)
        {
            ShortForms = ["sh/fi", "sh/fil"],
            Aliases = ["show/filters"],
            RestrictedForms = [new(SeesOthers, "G4XYZ")],
        },
    ];

    private string? Owner(string word) =>
        word.ToLowerInvariant() is FilterKey.UserDefault or FilterKey.NodeDefault ? word.ToLowerInvariant()
        : Callsign.TryParse(word, out var call) ? call
        : otherOwners().FirstOrDefault(name => name.Equals(word, StringComparison.OrdinalIgnoreCase));

    /// <summary>Reads the owner and <c>input</c>, in either order, from the front of the arguments.</summary>
    private (FilterKey Key, string Remainder) ReadKey(Request request, FilterKind kind)
    {
        var (key, text) = (new FilterKey(request.Sender.Call, kind), request.Text);
        for (var count = 0; count < 2; count++)
        {
            var (word, remainder) = UserText.FirstWord(text);
            if (word.Equals("input", StringComparison.OrdinalIgnoreCase))
            {
                (key, text) = (key with { Input = true }, remainder);
            }
            else if (Owner(word) is { } owner)
            {
                (key, text) = (key with { Owner = owner }, remainder);
            }
        }

        request.Demand(key.Owner == request.Sender.Call && !key.Input ? 0 : SetsOthers);
        return (key, text);
    }

    private static int Slot(int number) => number <= 9 ? number : throw new RefusalException("Filter slots run from 0 to 9");

    private static string Title(FilterKey key) => key.Input ? key.Kind.Name + " input" : key.Kind.Name;

    private Command DeclareSet(FilterKind kind, bool accepts)
    {
        var name = $"{(accepts ? "accept" : "reject")}/{kind.Name}";
        var own = kind == FilterKind.Route ? "" : $"{name} [0-9] <expression>\n";
        return new Command(
            $"{own}{name} <call>|user_default|node_default [input] [0-9] <expression>",
            $"Sets a filter line that {(accepts ? "passes" : "drops")} matching {kind.Traffic}.",
            request => SetAsync(request, kind, accepts))
        {
            Privilege = kind == FilterKind.Route ? SetsOthers : 0,
            RestrictedForms = kind == FilterKind.Route ? [] : [new(SetsOthers, "G4XYZ all"), new(SetsOthers, "input all")],
            Help = $"""
                Keywords:
                {kind.KeywordHelp}.
                See help filtering. input filters what that call sends here. A default
                serves those with no filter.
                """,
        };
    }

    private Command DeclareClear(FilterKind kind) => new(
        $"clear/{kind.Name} [0-9|all]\nclear/{kind.Name} <call>|user_default|node_default [input] [0-9|all]",
        $"Removes a slot of the filter on {kind.Traffic}, or all.",
        request => ClearAsync(request, kind))
    {
        RestrictedForms = [new(SetsOthers, "G4XYZ all"), new(SetsOthers, "input all")],
        Help = "The slot is 1 unless you give one.",
    };

    private async Task SetAsync(Request request, FilterKind kind, bool accepts)
    {
        // A call by itself is a slip for "call K1ABC", and no attempt on that station's filter.
        var (key, expression) = request.Words is [var only] && Callsign.TryParse(only, out _)
            ? (new FilterKey(request.Sender.Call, kind), only)
            : ReadKey(request, kind);
        var slot = 1;
        if (UserText.FirstWord(expression) is var (word, remainder) && UserText.TryNumber(word, out var number))
        {
            (slot, expression) = (Slot(number), remainder);
        }

        if (expression.Length == 0)
        {
            throw request.Misuse();
        }

        try
        {
            var (condition, notes) =
                language.Parse(expression, Token.Split(expression), kind, privilege: request.Sender.Privilege);
            await book.SetAsync(key, new FilterLine(slot, accepts, expression), condition.Cost);
            request.Say($"Filter {slot} updated for {key.Owner}{(key.Input ? " (input)" : "")}");
            request.Reply(notes.Choices);
            Warnings(request, key, notes).ToList().ForEach(request.Say);
        }
        catch (RefusalException fault)
        {
            throw new RefusalException($"Filter not changed. {fault.Phrase}");
        }
    }

    private IEnumerable<Phrase> Warnings(Request request, FilterKey key, FilterNotes notes)
    {
        if (notes.UsesNeeds && key.Owner == request.Sender.Call && request.Sender is ISpotReader { Worked.IsEmpty: true })
        {
            notes.Warn(FilterNotes.NoLog(Callsign.WithoutSsid(key.Owner)));
        }

        // Accepts before a last reject are only exceptions to it, which is seldom what their writer has in mind.
        var lines = book.LinesOf(key);
        if (lines is [.., { Accepts: false } last] && !last.Expression.Equals("all", StringComparison.OrdinalIgnoreCase)
            && lines.Any(line => line.Accepts))
        {
            notes.Warn($"Note: the last line is a reject, so all that no line matches passes. Put rejects first, as in slot 0.");
        }

        return notes.Warnings;
    }

    private async Task ClearAsync(Request request, FilterKind kind)
    {
        var (key, which) = ReadKey(request, kind);
        int? slot = which.Length == 0 ? 1
            : which.Equals("all", StringComparison.OrdinalIgnoreCase) ? null
            : UserText.TryNumber(which, out var number) ? Slot(number)
            : throw request.Misuse();
        var slots = slot?.ToString() ?? "all";
        request.Say(await book.ClearAsync(key, slot)
            ? (Phrase)$"{Title(key)} Filter {slots} deleted for {key.Owner}"
            : $"{Title(key)} Filter {slots} was not set for {key.Owner}");
        if (key.Owner == request.Sender.Call && book.ForUser(key.Owner, kind, key.Input).Key is { } other && other != key)
        {
            request.Say($"The filter of {other.Owner} applies while you have none; accept/{kind.Name} all overrides it.");
        }
    }

    private void Show(Request request)
    {
        var owner = request.Text.Length == 0 ? request.Sender.Call : Owner(request.Text) ?? throw request.Misuse();
        var isOwn = owner == request.Sender.Call;
        request.Demand(isOwn ? 0 : SeesOthers);
        List<FilterKey> keys =
        [
            .. FilterKind.All
                .SelectMany(kind => new[] { new FilterKey(owner, kind, Input: true), new FilterKey(owner, kind) })
                .Select(key => isOwn ? book.ForUser(owner, key.Kind, key.Input).Key ?? key : key)
                .Where(key => book.LinesOf(key).Count > 0),
        ];
        request.Reply(keys.Count == 0
            ? [request.Sender.Word($"No filters defined for {owner}")]
            : keys.SelectMany(key => Describe(key, request.Sender)));
        if (Spender.Current is { } reader && reader.Call == owner)
        {
            book.Prepare(reader);
            keys.Where(key => !key.Input).Select(key => book.Of(reader, key.Kind).Excuse).OfType<Phrase>().ToList()
                .ForEach(request.Say);
        }

        if (isOwn && request.Sender is ISpotReader user && ModeNames.SwitchesOf(user.HiddenModes) is [var first, ..] off)
        {
            request.Say($"Modes switched off: {string.Join(", ", off)}. To switch one on: set/{first}");
        }

        if (isOwn && request.Sender is ISpotReader { RepeatMinutes: > 0 and var minutes })
        {
            request.Say($"You get a station on one frequency once in {minutes} min");
        }
    }

    private IEnumerable<string> Describe(FilterKey key, IOperator reader)
    {
        yield return $"{key.Owner} : {Title(key)}";
        foreach (var line in book.LinesOf(key))
        {
            yield return $" {line.Listing}";
            if (book.TryParse(key, line, out var problem) is null)
            {
                yield return "  " + reader.Word($"is passed over: {problem}");
            }
        }
    }
}
