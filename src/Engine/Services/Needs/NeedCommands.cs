using DxNode.Engine.Bands;
using DxNode.Engine.Commands;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Needs;

/// <summary>Marking countries by hand, and showing what is worked.</summary>
internal sealed class NeedCommands(WorkedStore store, Atlas atlas)
{
    private const int MostDescribed = 20;
    private const string Arguments = "all|<country> ... [<band> ...] [cw|phone|data] [qsl]";

    public static HelpTopic Topic { get; } = new(["needs", "need", "adif"], "How to get only the spots that you need.", """
        Tell the node what you have worked: upload your log as ADIF on its web page,
        or give it to the sysop. By radio, use set/worked all, and then set/needed
        with the countries that you lack. It holds for all your SSIDs.
          acc/spots need dxcc      only countries that you have never worked
          need band   need mode    also a new band, or a new one of cw, phone and data
          need qsl                 not confirmed; also band_qsl and mode_qsl
          sh/dx need dxcc          the same terms work in searches
          set/dxneed               marks spots with *DXCC, *BAND, *MODE or *QSL
          sh/needs  clear/needs    show and erase what the node has
        On a slow link new countries go first, and then what else your filter needs.
        A card, LoTW, eQSL and QRZ all count as confirmed. Deleted countries do not
        count. The node keeps no contacts, only their bands and modes by country.
        """)
    {
        Brief = """
            set/worked all, set/needed P5 3Y/B
            acc/spots need dxcc
            sh/needs, h needs all
            """,
    };

    public IEnumerable<Command> Declare() =>
    [
        new($"set/worked {Arguments}", "Marks countries as worked.", MarkWorkedAsync)
        {
            Help = """
                Give a country by a prefix, a call or its number. qsl marks it as confirmed
                too. Example: set/worked VK9X 3Y0K 20m cw qsl. See help needs.
                """,
        },
        new($"set/needed {Arguments}", "Marks countries as not worked.", MarkNeededAsync)
        {
            Aliases = ["unset/worked"],
            Help = """
                With a band or a mode, only that is needed again, and with qsl only the
                confirmation. Example: set/needed P5 BS7. See help needs.
                """,
        },
        new("show/needs [<country> ...] [<band>] [cw|phone|data] [qsl]", "Lists the countries that you need.", ShowAsync)
        {
            Aliases = ["show/worked"],
            Help = """
                With a band or a mode it lists those that you need there, and with qsl those
                not confirmed. With countries, it shows what you have of each.
                """,
        },
        new("clear/needs", "Erases all that the node knows of your log.", ClearAsync),
    ];

    public static Phrase Totals(string call, WorkedCountries worked, PrefixTable prefixes)
    {
        var (holder, all) = (Callsign.WithoutSsid(call), prefixes.CountryCount);
        var (count, confirmed) = (worked.Count(Slots.Country, confirmed: false), worked.Count(Slots.Country, confirmed: true));
        return $"{holder} has worked {count} of {all} countries, and has {confirmed} confirmed";
    }

    // AM and FM are left to Spain and Martinique.
    private static uint SlotNamed(string word) => Slots.BandNamed(word)
        | (word is not ("am" or "fm" or "ft") && ModeNames.All.TryGetValue(word, out var mode) ? Slots.GroupOf(mode) : 0);

    private static string Describe(Area country, Credit credit, IOperator reader)
    {
        static string List(uint slots) => string.Join(' ', Slots.NamesOf(slots).DefaultIfEmpty("-"));

        var name = $"{country.Prefix} ({country.PlainName})";
        return reader.Word(credit.Worked == 0 ? (Phrase)$"{name}: needed"
            : credit.Confirmed == 0 ? (Phrase)$"{name}: worked {List(credit.Worked)}; not confirmed"
            : $"{name}: worked {List(credit.Worked)}; confirmed {List(credit.Confirmed)}");
    }

    private Choice Read(Request request)
    {
        var words = UserText.Words(request.Text.ToLowerInvariant().Replace(',', ' ')).Distinct().ToList();
        var isOfQsl = words.RemoveAll(word => word is "qsl" or "confirmed") > 0;
        var countries = words.Where(word => SlotNamed(word) == 0)
            .SelectMany(word => word == "all" ? atlas.Prefixes.Entities : [atlas.Prefixes.CountryNamed(word)]);
        return new([.. countries.Except([Area.Unknown])], words.Aggregate(0u, (all, word) => all | SlotNamed(word)), isOfQsl);
    }

    private Task MarkWorkedAsync(Request request)
    {
        var choice = Read(request);
        return MarkAsync(request, choice, credit => credit | Credit.Of(Slots.Country | choice.Slots, choice.IsOfQsl));
    }

    private async Task MarkNeededAsync(Request request)
    {
        var choice = Read(request);
        var kept = choice.Slots == 0 ? 0 : ~choice.Slots;
        if (choice.Countries.Count > 0 && (await store.FindAsync(request.Session().Call)).IsEmpty)
        {
            throw new RefusalException("You need every country, as none is marked as worked. First give: set/worked all");
        }

        await MarkAsync(request, choice, credit => new(credit.Worked & (choice.IsOfQsl ? ~0u : kept), credit.Confirmed & kept));
    }

    private async Task MarkAsync(Request request, Choice choice, Func<Credit, Credit> change)
    {
        var call = request.Session().Call;
        var numbers = choice.Countries.Count > 0 ? choice.Countries.ConvertAll(area => area.Country) : throw request.Misuse();
        var worked = await store.UpdateAsync(call, before => before.Changed(numbers, (_, credit) => change(credit)));
        request.Reply(choice.Countries.Take(numbers.Count <= MostDescribed ? MostDescribed : 0)
            .Select(country => Describe(country, worked[country.Country], request.Sender)));
        request.Say(Totals(call, worked, atlas.Prefixes));
    }

    private async Task ShowAsync(Request request)
    {
        var (choice, call) = (Read(request), request.Session().Call);
        var worked = await store.FindAsync(call);
        if (choice.Countries.Count > 0)
        {
            request.Reply(choice.Countries.Select(country => Describe(country, worked[country.Country], request.Sender)));
            return;
        }

        if (worked.IsEmpty)
        {
            request.Say(FilterNotes.NoLog(Callsign.WithoutSsid(call)));
            return;
        }

        var slots = Slots.Country | choice.Slots;
        var needed = atlas.Prefixes.Entities
            .Where(area => ((choice.IsOfQsl ? worked[area.Country].Confirmed : worked[area.Country].Worked) & slots) != slots)
            .Select(area => area.Prefix).Order(StringComparer.Ordinal).ToList();
        request.Say(Totals(call, worked, atlas.Prefixes));
        request.Reply(Columns.Wrap([request.Sender.Word($"Needed ({needed.Count}):"), .. needed]));
    }

    private async Task ClearAsync(Request request)
    {
        var call = request.Text.ToLowerInvariant() is "" or "all" ? request.Session().Call : throw request.Misuse();
        await store.EraseAsync(call);
        request.Say(Totals(call, WorkedCountries.None, atlas.Prefixes));
    }

    private sealed record Choice(List<Area> Countries, uint Slots, bool IsOfQsl);
}
