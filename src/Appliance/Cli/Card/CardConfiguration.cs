using DxNode.Appliance.Cli.Setup;
using DxNode.Appliance.Config;
using DxNode.Engine;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Cli.Card;

/// <summary>
/// Puts the values of dxnode.txt into the node's configuration, and keeps the rest of that. The feed and the partner go into a
/// marked block, so that they never mix with the sysop's own. The block also lists the other keys that were set, so that one
/// which is emptied in dxnode.txt is taken out again.
/// </summary>
internal sealed class CardConfiguration
{
    private const string BlockStart = "# From dxnode.txt, and written again at every start, down to its end:";
    private const string BlockEnd = "# The end of what is from dxnode.txt.";
    private const string Node = "[node]";
    private const string Port = "[[port]]";

    // A table that has a leading key comes and goes with that key, which is listed first.
    private static readonly Place[] Places =
    [
        new("call", Node, null, "call"),
        new("sysop", Node, null, "sysop"),
        new("locator", Node, null, "locator"),
        new("qth", Node, null, "qth"),
        new("tnc", Port, "kiss", "kiss"),
        new("tnc_type", Port, "kiss", "tnc"),
        new("serial_baud", Port, "kiss", "serial_baud"),
        new("air_baud", Port, "kiss", "air_baud"),
        new("telnet", "[[telnet]]", "listen", "listen"),
        new("web", "[web]", "listen", "listen"),
    ];

    private readonly CardFile card;
    private readonly TextFile own;
    private readonly string data;

    // To tell which key of dxnode.txt a fault in the configuration comes from.
    private readonly List<(string Setting, string Key)> written = [];

    /// <param name="own">The configuration so far, or null on a new card.</param>
    /// <param name="tnc">The <c>kiss</c> of the port.</param>
    public CardConfiguration(CardFile card, TextFile? own, string data, string? tnc)
    {
        (this.card, this.data) = (card, data);
        this.own = own ?? new TextFile(Path.Combine(data, Configuration.FileName), NewCard());

        // A card with a restored backup needs no edit.
        var isEdited = Places.Select(place => place.CardKey).Concat(["sound_card", "feed", "partner"]).Any(card.Has);
        Text = isEdited ? Merge(tnc) : this.own.Text;
        Call = CallIn(new TomlText(Text));
        IsUnedited = !isEdited && Call is null;
        if (Call is null && card.FaultIn("call") is null)
        {
            card.Fault("call", "the node needs a callsign");
        }

        Faults = IsUnedited ? [] : FindFaults();
    }

    public string Text { get; }

    public string? Call { get; }

    public bool IsUnedited { get; }

    /// <summary>Those that are not dxnode.txt's, which holds its own.</summary>
    public IReadOnlyList<string> Faults { get; }

    private static string NewCard()
    {
        var text = new TomlText(ConfigurationFile.Sample);
        text.Set("[[telnet]]", "listen", "listen", SetupCommand.Listener("all", "7300"));
        return text.ToString();
    }

    private static string? CallIn(TomlText text) =>
        Callsign.TryParse(text.Get(Node, null, "call") ?? "", out var call) && call != NodeSettings.NoCall ? call : null;

    private static string Address(string text) => text.Contains("://", StringComparison.Ordinal)
        || text.Split(':')[0].ToLowerInvariant() is "script" or "program"
        ? text
        : $"telnet://{string.Join(':', UserText.Words(text))}";

    private static object Number(string text) => SetupCommand.Number(text);

    // Without the configuration's name for the key, and the value.
    private static string Remedy(string problem) =>
        problem.Split("\": ", 2) is [_, var remedy] ? remedy : UserText.FirstWord(problem).Remainder;

    private string Merge(string? tnc)
    {
        List<string> lines = [.. own.Text.TrimEnd('\n').Split('\n')];
        var start = lines.FindIndex(line => line.StartsWith(BlockStart, StringComparison.Ordinal));
        var former = start < 0 ? [] : UserText.Words(lines[start][BlockStart.Length..]);
        if (start >= 0)
        {
            lines.RemoveRange(start, Math.Max(start, lines.IndexOf(BlockEnd, start)) - start + 1);
        }

        var text = new TomlText(string.Join('\n', lines));
        var set = new List<string>();
        foreach (var place in Places)
        {
            if (ValueFor(place.CardKey, tnc) is { } value && (place.IsLeading || place.IsIn(text)))
            {
                Set(text, place, value);
                set.Add(place.CardKey);
            }
            else if (former.Contains(place.CardKey) || (card[place.CardKey] is { } word && CardFile.IsNone(word)))
            {
                place.RemoveFrom(text);
            }
        }

        if (text.Get(Port, "kiss", "kiss") is not null && text.Get(Port, "kiss", "name") is null)
        {
            text.Set(Port, "kiss", "name", "radio");
        }

        // Without a call each link would have a fault too, which would only confuse.
        var links = Links();
        return $"{text}\n{BlockStart} {string.Join(' ', set)}\n{(CallIn(text) is null ? "" : links)}{BlockEnd}\n";
    }

    private object? ValueFor(string key, string? tnc) => key switch
    {
        "call" or "sysop" => card.Read(key, NodeSection.Call),
        "tnc" => tnc,
        "tnc_type" or "serial_baud" when !card.Has("tnc") && card.Has("sound_card") => null,
        "tnc_type" => card.Read(key, text => text.ToLowerInvariant()),
        "serial_baud" when !card.Has(key) && card.Has("tnc_type") && tnc is ['/', ..] => SetupCommand.SpeedOf(card["tnc_type"]),
        "serial_baud" or "air_baud" => card.FaultIn(key) is null ? card.Read(key, Number) : null,
        "telnet" => card.Read(key, text => SetupCommand.Listener(text, "7300")),
        "web" => card.Read(key, text => SetupCommand.Listener(text, "8080")),
        _ => card.Read(key, UserText.Clean),
    };

    private string Links()
    {
        var text = new TomlText("");
        void Add(string cardKey, string table, string key, Func<string, string> read)
        {
            if (card.Read(cardKey, read) is { } value)
            {
                Set(text, new Place(cardKey, table, null, key), value);
            }
        }

        if (card.Has("feed"))
        {
            Add("feed", "[[feed]]", "connect", Address);
            Add("feed_call", "[[feed]]", "call", NodeSection.Call);
        }

        if (card.Has("partner") && !card.Has("partner_call"))
        {
            card.Fault("partner_call", "a partner needs its callsign");
        }
        else if (card.Read("partner_call", NodeSection.Call) is { } call)
        {
            Set(text, new Place("partner_call", "[[link]]", null, "call"), call);
            Add("partner", "[[link]]", "connect", Address);
            Add("partner_password", "[[link]]", "password", password => password);
        }

        return text.ToString().TrimStart('\n');
    }

    private void Set(TomlText text, Place place, object value)
    {
        text.Set(place.Table, place.Leader, place.Key, value);
        written.Add((TomlText.Setting(place.Key, value), place.CardKey));
    }

    // The node's own reader judges every value, so the card takes exactly what the node takes.
    private List<string> FindFaults()
    {
        var (others, lines) = (new List<string>(), Text.Split('\n'));
        foreach (var fault in FaultsIn(Text))
        {
            var parts = fault[own.Name.Length..].Split(':', 3);
            var line = parts is [_, var digits, _] && UserText.TryNumber(digits, out var number) && number <= lines.Length
                ? lines[number - 1] + " "
                : "";
            if (written.FindLast(entry => line.StartsWith(entry.Setting + " ", StringComparison.Ordinal)).Key is { } key)
            {
                card.Fault(key, Remedy(parts[2].Trim().TrimEnd('.')));
            }
            else if (Call is not null)
            {
                others.Add(fault);
            }
        }

        // The lines have moved, so the numbers come from the file as the sysop has it.
        var problems = others.Select(Problem).ToHashSet();
        return others.Count > 0 && FaultsIn(own.Text).Where(fault => problems.Contains(Problem(fault))).ToList() is [_, ..] same
            ? same
            : others;
    }

    private string Problem(string fault) => fault[own.Name.Length..].Split(':', 3)[^1];

    private string[] FaultsIn(string text)
    {
        try
        {
            _ = Configuration.Parse(new TextFile(own.Name, text), data);
            return [];
        }
        catch (RefusalException fault)
        {
            return fault.Message.Split('\n');
        }
    }

    private sealed record Place(string CardKey, string Table, string? Leader, string Key)
    {
        public bool IsLeading => Leader is null || Leader == Key;

        public bool IsIn(TomlText text) => text.Get(Table, Leader, Leader!) is not null;

        public void RemoveFrom(TomlText text)
        {
            if (Leader == Key)
            {
                text.CommentOut(Table, Key);
            }
            else
            {
                text.Unset(Table, Leader, Key);
            }
        }
    }
}
