using System.Globalization;
using DxNode.Engine.Commands;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Timekeeping;

internal sealed class ClockCommands(NodeSettings settings, WallClock clock, ClockKeeper keeper, Func<string, bool> isPartner)
{
    private static readonly string[] DateForms = ["yyyy-M-d", "d-MMM-yyyy"];
    private static readonly string[] TimeForms = ["HHmm", "H:mm", "H:mm:ss"];

    public IEnumerable<Command> Declare() =>
    [
        new("show/clock", "Shows whether the clock is trusted, and how the partners' compare.", Show) { Privilege = 1 },
        new("set/time [<date>] <time>\nset/time <partner>\nset/time ok", "Sets the node's time, in UTC.", Set)
        {
            Privilege = 6,
            Help = """
                  set/time 2026-12-21 14:05     or 21-Dec-2026 1405Z
                  set/time GB7FED               takes it from that partner's next spots
                  set/time ok                   says that the clock is right as it is
                Each ends any doubt. The system's clock is not changed: the node keeps the
                difference until that clock is set or the machine boots.
                """,
        },
    ];

    private void Show(Request request)
    {
        request.Reply(Columns.Fields(
            ("Time", $"{clock.UtcNow:d-MMM-yyyy HH:mm:ss}Z"),
            ("State", clock.Doubt is { } doubt ? $"in doubt: {doubt}" : "trusted"),
            ("System clock", (settings.Clock.IsSynchronised() ? "synchronised" : "not known to be synchronised")
                + (clock.Offset == TimeSpan.Zero ? "" : $", {ClockKeeper.Describe(-clock.Offset)}")),
            ("Waiting for", keeper.Awaited)));
        request.Reply(keeper.PartnerLeads.SelectMany(entry => Columns.Fields((entry.PartnerClock.Call,
            (entry.Lead is { } lead ? ClockKeeper.Describe(lead) : "not yet clear")
            + (entry.PartnerClock.HasDates ? " by its spots" : " by its stamps, which have no date")))));
    }

    private void Set(Request request)
    {
        var text = request.RequiredText().ToUpperInvariant();
        if (text == "OK")
        {
            keeper.Set(clock.UtcNow);
        }
        else if (Read(text) is { } time)
        {
            keeper.Set(time);
        }
        else if (!Callsign.TryParse(text, out var partner))
        {
            throw request.Misuse("Write the time in UTC, as in 2026-12-21 14:05");
        }
        else if (!keeper.TakeFrom(isPartner(partner) ? partner : throw new RefusalException($"{partner} is not a partner")))
        {
            request.Reply($"The node will take the time from {partner} once that has sent three spots");
            return;
        }

        request.Reply($"The time is {clock.UtcNow:d-MMM-yyyy HH:mm:ss}Z");
    }

    private DateTime? Read(string text)
    {
        // ISO 8601 has a T between the two, and so has OCT.
        var words = UserText.Words(text is [>= '0' and <= '9', _, _, _, '-', ..] ? text.Replace('T', ' ') : text);
        var (culture, date) = (CultureInfo.InvariantCulture, DateOnly.FromDateTime(clock.UtcNow));
        return words is [_] or [_, _] && TimeOnly.TryParseExact(words[^1].TrimEnd('Z'), TimeForms, culture, default, out var time)
            && (words is [_] || DateOnly.TryParseExact(words[0], DateForms, culture, default, out date))
            && date.Year is >= 2000 and < 2200
            ? date.ToDateTime(time, DateTimeKind.Utc)
            : null;
    }
}
