using DxNode.Engine.Bands;
using DxNode.Engine.Commands;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots;

/// <summary>Which modes a user gets spots of, from people and from skimmers.</summary>
internal sealed class ModeCommands(UserStore users)
{
    private const string Guessing = """
        The mode is the one that the comment names, or else the one that the band
        table has at that frequency. Spots of no known mode always pass.
        """;

    private static readonly string[] Switchable = ["cw", "ssb", "fm", "rtty", "psk", "ft8", "ft4", "ft2", "sstv", "digi"];

    private static readonly (string Name, Modes Modes)[] Skimmed =
    [
        ("CW", Modes.Cw), ("RTTY", Modes.Rtty), ("PSK", Modes.Psk | Modes.OtherData),
        ("FT", ModeNames.AnyFt), ("BEACON", Modes.Beacon),
    ];

    private static readonly PreferenceSwitch SeeMe =
        new("seeme", Preferences.SeeMe, "Sends you every skimmer's report of your own call, at once.", "Reports of your call")
        {
            Help = "Portable forms count. It needs no set/skimmer, and no filter applies.",
        };

    public IEnumerable<Command> Declare() =>
    [
        .. Switchable.SelectMany(DeclareSwitch),
        new("set/skimmer [cw] [rtty] [psk] [ft] [beacon]", "Sends you the spots of automatic receivers.", SetSkimmerAsync)
        {
            ShortForms = ["set/sk"],
            Aliases = ["set/wantrbn"],
            Help = """
                All kinds unless you name some; the node needs a feed of them. A line has
                the mode, the weakest signal, Q: how many skimmers heard it, and Z: the
                others' CQ zones. Your rbn filter applies, or else your spot filter. What
                only one skimmer hears comes if that filter names it or the station in full.
                show/dx rbn lists the last half hour.
                """,
        },
        new("unset/skimmer", "Stops the spots of automatic receivers.", request => SkimAsync(request, Modes.None))
        {
            Aliases = ["set/noskimmer", "unset/wantrbn"],
        },
        .. SeeMe.Declare(users),
    ];

    private IEnumerable<Command> DeclareSwitch(string name)
    {
        var (title, modes) = (name == "digi" ? "data-mode" : name.ToUpperInvariant(), ModeNames.Parse(name));
        async Task SwitchAsync(Request request, bool on)
        {
            var call = request.Session().Call;
            await users.UpdateAsync(
                call, user => user with { HiddenModes = on ? user.HiddenModes & ~modes : user.HiddenModes | modes });
            request.Say(PreferenceSwitch.Switched($"{name.ToUpperInvariant()} spots", on, call));
        }

        yield return new(
            $"set/{name}", $"Sends you {title} spots, as for a new user.", request => SwitchAsync(request, on: true));
        yield return new($"unset/{name}", $"Stops {title} spots.", request => SwitchAsync(request, on: false))
        {
            Aliases = [$"set/no{name}"],
            Help = Guessing,
        };
    }

    // DXSpider goes by the first letters, so ft8 and bcn are in use too.
    private Task SetSkimmerAsync(Request request)
    {
        var words = UserText.Words(request.Text.ToUpperInvariant().Replace(',', ' ').Replace("BCN", "BEA").Replace("DXF", "BEA"));
        var kinds = words.Where(word => !word.StartsWith("NO", StringComparison.Ordinal)).Select(word =>
            Array.Find(Skimmed, kind =>
                word.StartsWith(kind.Name[..Math.Min(3, kind.Name.Length)], StringComparison.Ordinal)) is { Name: not null } found
                ? found
                : throw request.Misuse($"'{UserText.Excerpt(word)}' is not a kind of skimmer spot"));
        return SkimAsync(
            request, (words.Length == 0 ? Skimmed : kinds).Aggregate(Modes.None, (modes, kind) => modes | kind.Modes));
    }

    private async Task SkimAsync(Request request, Modes modes)
    {
        var call = request.Session().Call;
        await users.UpdateAsync(call, user => user with { SkimmerModes = modes });
        var names = Skimmed.Where(kind => (kind.Modes & modes) != 0).Select(kind => kind.Name).DefaultIfEmpty("NONE");
        request.Say($"RBN/Skimming set to {string.Join(", ", names)} for {call}");
    }
}
