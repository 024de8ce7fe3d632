using DxNode.Engine.Geography;

namespace DxNode.Engine.Propagation.Sky;

/// <summary>The first rising and the first setting of a UTC day. A day may lack either or both.</summary>
public readonly record struct RiseAndSet(DateTime? Rise, DateTime? Set, bool StartsUp);

/// <summary>The sun or the moon, as seen from the ground.</summary>
public sealed class Body(Func<DateTime, Vector> at, double radiusKm)
{
    // The almanacs' convention: the upper limb touches a sea horizon, lifted by 34 minutes of arc.
    private const double RefractionDegrees = 34 / 60.0;
    private const double Hour = 3600;
    private const double Day = 24 * Hour;

    public Look From(Position place, DateTime utc) => Earth.LookAt(at(utc), place, utc);

    /// <summary>
    /// Searches the day itself, since the closed formula for the hour angle fails near the poles, where a body rises by its
    /// change of declination.
    /// </summary>
    public RiseAndSet On(DateTime day, Position place) => Crossings(
        day, place, look => look.Elevation + RefractionDegrees + double.RadiansToDegrees(radiusKm / look.Kilometres));

    /// <summary>The start of dawn and the end of dusk: civil twilight lasts until the centre is 6 degrees down.</summary>
    internal RiseAndSet TwilightOn(DateTime day, Position place) => Crossings(day, place, look => look.Elevation + 6);

    private RiseAndSet Crossings(DateTime day, Position place, Func<Look, double> heightOf)
    {
        double Height(double second) => heightOf(From(place, day.Date.AddSeconds(second)));

        var points = Turns(Height);
        var events = new RiseAndSet(null, null, points[0].Height > 0);
        foreach (var (before, after) in points.Zip(points.Skip(1)).Where(pair => pair.First.Height > 0 != pair.Second.Height > 0))
        {
            var rises = after.Height > 0;
            var time = day.Date.AddSeconds(Bisect(before.Second, after.Second, second => Height(second) > 0 == rises));
            events = rises ? events with { Rise = events.Rise ?? time } : events with { Set = events.Set ?? time };
        }

        return events;
    }

    // The ends of the day and each highest and lowest point: between two of them the horizon is crossed at most once.
    private static List<(double Second, double Height)> Turns(Func<double, double> height)
    {
        bool Climbs(double second) => height(second + 1) > height(second - 1);

        List<double> seconds = [0];
        var climbed = Climbs(0);
        for (var end = Hour; end <= Day; end += Hour)
        {
            var climbs = Climbs(end);
            if (climbs != climbed)
            {
                seconds.Add(Bisect(end - Hour, end, second => Climbs(second) == climbs));
            }

            climbed = climbs;
        }

        return [.. seconds.Append(Day).Select(second => (second, height(second)))];
    }

    private static double Bisect(double early, double late, Func<double, bool> isPast)
    {
        while (late - early > 1)
        {
            var middle = (early + late) / 2;
            (early, late) = isPast(middle) ? (early, middle) : (middle, late);
        }

        return (early + late) / 2;
    }
}
