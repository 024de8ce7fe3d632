using DxNode.Engine.Commands;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots;

/// <summary>Whether a user gets live spots, and what they show.</summary>
internal static class SpotDisplayCommands
{
    private const string Places = """
        The DX station's stands before the time and the spotter's after it. Each
        place shows the first that is on and known of grid, state, ITU and CQ zone.
        """;

    private static readonly PreferenceSwitch[] Switches =
    [
        new("dx", Preferences.Spots, "Sends you live spots, as for a new user.", "DX Spots"),
        new("dxgrid", Preferences.DxGrid, "Adds grid squares to spots.", "DX Grid") { Help = Places },
        new("dxcq", Preferences.DxCq, "Adds CQ zones to spots, in place of ITU zones.", "DX CQ Zones")
        {
            Help = Places,
            Excludes = Preferences.DxItu,
        },
        new("dxitu", Preferences.DxItu, "Adds ITU zones to spots, in place of CQ zones.", "DX ITU Zones")
        {
            Help = Places,
            Excludes = Preferences.DxCq,
        },
        new("usstate", Preferences.UsState, "Adds US states to spots.", "US State display")
        {
            Help = Places, OldName = "dxstate",
        },
        new("dxneed", Preferences.DxNeed, "Marks the spots that you need.", "Marks on needed spots")
        {
            Help = """
                *DXCC, *BAND, *MODE or *QSL takes the end of the comment, so no column moves.
                CC11 lines get no mark. See help needs.
                """,
        },
        new("compact", Preferences.Compact, "Sends live spots without padding, so that more fit a slow link.", "Compact spots")
        {
            Help = "A logging program that counts columns needs the ordinary line.",
        },
        new("copies", Preferences.Copies, "Sends you spots even if your radio port broadcasts them.", "Copies of broadcasts")
        {
            Help = """
                Turn it off if you read the broadcasts from your monitor. You still get the
                spots that the port's filter leaves out, and those that you watch or need.
                It counts only while you are linked on a radio port that broadcasts.
                """,
        },
    ];

    public static IEnumerable<Command> Declare(UserStore users) =>
    [
        .. Switches.SelectMany(preference => preference.Declare(users)),
        new($"set/repeats <0-{RepeatFilter.MostMinutes}>", "Shows a station on one frequency once in so many minutes.", request =>
            SetRepeatsAsync(users, request, request.Text))
        {
            Help = """
                A spot within a kHz of one that you were given is a repeat. A move or another
                band is news. 0 shows every spot, as for a new user.
                """,
        },
        new("unset/repeats", "Shows every spot of a station again.", request => SetRepeatsAsync(users, request, "0")),
        new("set/ve7cc", "Sends spots as CC11 lines for a program, until you leave.", request => SetCc11(request, true)),
        new("unset/ve7cc", "Sends spots as ordinary lines again.", request => SetCc11(request, false)),
    ];

    private static async Task SetRepeatsAsync(UserStore users, Request request, string text)
    {
        var minutes = UserText.TryNumber(text, out var number) && number <= RepeatFilter.MostMinutes
            ? number
            : throw request.Misuse();
        await users.UpdateAsync(request.Session().Call, user => user with { RepeatMinutes = minutes });
        request.Say(minutes > 0
            ? (Phrase)$"You get a station on one frequency once in {minutes} min"
            : "You get every spot of a station");
    }

    private static void SetCc11(Request request, bool on)
    {
        request.Session().WantsCc11 = on;
        request.Reply("Operation successful");
    }
}
