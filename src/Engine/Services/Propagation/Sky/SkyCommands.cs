using System.Globalization;
using DxNode.Engine.Commands;
using DxNode.Engine.Propagation.Places;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Propagation.Sky;

internal sealed class SkyCommands(Gazetteer places, EventLoop loop, IWorker background)
{
    private const int MostDays = 366;
    private const string Common = """
        Times are UTC, on the UTC day; --:-- means not on that day. With +3 or -1 it
        is that many days from today, up to 366. Azimuth and elevation are for now,
        without refraction.
        """;

    public IEnumerable<Command> Declare() =>
    [
        new("show/sun [<+/-days>] [<prefix, call or locator> ...]", "Gives sunrise, sunset and where the sun is.", request =>
            ShowAsync(request, Sun.Body))
        {
            ShortForms = ["sh/su"],
            Help = $"{Common}\nExample: show/sun +3 ZS G4ABC FN42",
        },
        new("show/grayline [<+/-days>] [<prefix, call or locator> ...]", "Gives dawn, sunrise, sunset and dusk.", GraylineAsync)
        {
            Help = """
                Dawn begins and dusk ends with the sun 6 degrees below the horizon. The low
                bands open between places that are both in that twilight. Times and days
                are as for show/sun. Example: show/grayline ZL G4ABC
                """,
        },
        new("show/moon [<+/-days>] [<prefix, call or locator> ...]", "Gives moonrise, moonset and where the moon is.", request =>
            ShowAsync(request, Moon.Body))
        {
            ShortForms = ["sh/m"],
            Help = $"{Common} RGain compares an echo with one from 385,000 km.",
        },
    ];

    // To the nearest minute, but never into the next day.
    private static string Clock(DateTime? time) => time is { } at
        ? ClusterTime.Time(at.AddSeconds(30) is var rounded && rounded.Day == at.Day ? rounded : at).Insert(2, ":")
        : "--:-- ";

    private static (int Days, List<string> Targets) ReadDays(Request request)
    {
        var counts = request.Words.Where(word => word.TrimStart('+', '-').All(char.IsAsciiDigit)).ToList();
        var days = 0;
        return counts is [] || (counts is [var count] && int.TryParse(count, CultureInfo.InvariantCulture, out days)
            && days is >= -MostDays and <= MostDays)
            ? (days, [.. request.Words.Except(counts)])
            : throw new RefusalException($"Give one number of days, from -{MostDays} to +{MostDays}");
    }

    private static string Heading(string word, Place place, DateTime day) =>
        $"{Columns.Fit($"{word,-6} {place.Name}", 37)} {day:dd/MM/yyyy}";

    private async Task<(int Days, List<(string Word, Place Place)> Targets)> ReadAsync(Request request)
    {
        var (days, words) = ReadDays(request);
        var targets = words.Count > 0 ? await places.FindAllAsync(request, words) : [(request.Sender.Call, places.Home(request))];
        return (days, targets);
    }

    private async Task GraylineAsync(Request request)
    {
        var (days, targets) = await ReadAsync(request);
        var day = loop.UtcNow.AddDays(days);
        var events = await background.RunAsync(() => targets.ConvertAll(
            target => (Sun.Body.On(day, target.Place.Position), Sun.Body.TwilightOn(day, target.Place.Position))));
        request.Reply($"{"Location",-37} dd/mm/yyyy Dawn   Rise   Set    Dusk");
        foreach (var ((word, place), (sun, twilight)) in targets.Zip(events))
        {
            DateTime?[] times = [twilight.Rise, sun.Rise, sun.Set, twilight.Set];
            var text = times.Any(time => time is not null)
                ? string.Join(' ', times.Select(Clock)).TrimEnd()
                : request.Sender.Word(sun.StartsUp ? "up all day" : "down all day");
            request.Reply($"{Heading(word, place, day)} {text}");
        }
    }

    private async Task ShowAsync(Request request, Body body)
    {
        var (days, targets) = await ReadAsync(request);
        var (time, isMoon) = (loop.UtcNow.AddDays(days), body == Moon.Body);
        var events = await background.RunAsync(() => targets.ConvertAll(target => body.On(time, target.Place.Position)));
        var pointing = days != 0 ? "" : isMoon ? "      Azim   Elev RGain" : "      Azim   Elev";
        request.Reply($"{"Location",-37} dd/mm/yyyy Rise   Set{pointing}");
        foreach (var ((word, place), (rise, set, startsUp)) in targets.Zip(events))
        {
            var look = body.From(place.Position, time);
            var times = (rise ?? set) is not null ? $"{Clock(rise)} {Clock(set)}"
                : request.Sender.Word(startsUp ? "up all day" : "down all day");
            request.Reply(($"{Heading(word, place, time)} {times,-13}"
                + (days == 0 ? $" {look.Azimuth,6:0.0} {look.Elevation,6:0.0}" : "")
                + (days == 0 && isMoon ? $" {Moon.PathGain(look.Kilometres),5:+0.0;-0.0;0.0}" : "")).TrimEnd());
        }

        if (isMoon)
        {
            request.Say($"Illuminated fraction of the Moon's disk is {Moon.LitFraction(time):0.00}");
        }

        if (isMoon && days != 0)
        {
            request.Say($"Path gain against 385,000 km is {Moon.PathGain(Moon.At(time).Length):+0.0;-0.0;0.0} dB");
        }
    }
}
