using DxNode.Engine.Geography;
using DxNode.Engine.Propagation.Sky;
using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Propagation;

[TestClass]
public sealed class SunAndMoonTests : NodeTest
{
    [TestMethod]
    [DataRow("Sun")]
    [DataRow("Moon")]
    public async Task AgreesWithPyEphemOverTwoHundredPlacesAndDates(string name)
    {
        var (body, cases) = (name == "Sun" ? Sun.Body : Moon.Body, Cases());
        var answers = await Python.AskAsync(
            "ask_ephem.py",
            [.. cases.Select(c => $"{name} {c.Place.Latitude} {c.Place.Longitude} {ClusterTime.ToUnix(c.Time)}")]);
        var (seconds, degrees, events, polarEvents, eventless) = (0.0, 0.0, 0, 0, 0);
        foreach (var ((place, time), answer) in cases.Zip(answers))
        {
            var (where, day, look) = ($"{place} at {time:u}", body.On(time, place), body.From(place, time));
            foreach (var (ours, theirs) in new[] { (day.Rise, answer[0]), (day.Set, answer[1]) })
            {
                Assert.AreEqual(theirs == "-", ours is null, where);
                var error = ours is { } at ? Math.Abs(at.TimeOfDay.TotalSeconds - double.Parse(theirs)) : 0;

                // The command rounds to the minute, which may add 30 s. At a pole the sun climbs only 1" in a minute.
                Assert.IsLessThan(Math.Abs(place.Latitude) == 90 ? 60 : 30, error, where);
                seconds = Math.Max(seconds, error);
                events += ours is null ? 0 : 1;
                polarEvents += ours is not null && Math.Abs(place.Latitude) == 90 ? 1 : 0;
            }

            eventless += (day.Rise ?? day.Set) is null ? 1 : 0;
            var apart = Math.Max(
                Math.Abs(Math.IEEERemainder(look.Azimuth - double.Parse(answer[2]), 360)),
                Math.Abs(look.Elevation - double.Parse(answer[3])));
            Assert.IsLessThan(0.1, apart, where);
            degrees = Math.Max(degrees, apart);
            Assert.AreEqual(1, look.Kilometres / double.Parse(answer[5]), 0.0003, where);
            if (body == Moon.Body)
            {
                Assert.AreEqual(double.Parse(answer[4]), Moon.LitFraction(time), 0.01, where);
            }
        }

        Console.WriteLine($"{name}: {events} events, {polarEvents} at a pole, {eventless} days without;"
            + $" worst {seconds:0.0} s, {degrees:0.0000} deg");
        Assert.IsTrue(events > 250 && polarEvents > 0 && eventless > 10, "The cases must cover ordinary and polar days.");
    }

    [TestMethod]
    public void TheSunIsShownForTheUserOrElseTheNode()
    {
        Assert.AreEqual(
            """
            Using the position of GB7DUT. Give your own with set/qra or set/location.
            Location                              dd/mm/yyyy Rise   Set      Azim   Elev
            G4AAA  IO91WM                         21/12/2026 08:04Z 15:53Z   72.5  -43.1
            """,
            User.Run("sh/su"));
        User.Run(@"set/qra JQ78TF\nset/qth Longyearbyen");
        Assert.Contains("G4AAA  Longyearbyen                   21/12/2026 down all day ", User.Run("sh/sun"));
        Assert.EndsWith("21/06/2027 up all day", User.Run("sh/sun +182"));
    }

    // The times of twilight are PyEphem's, with the sun's centre 6 degrees down and no refraction.
    [TestMethod]
    public void TheGraylineAddsCivilDawnAndDusk()
    {
        Assert.EndsWith(
            """
            Location                              dd/mm/yyyy Dawn   Rise   Set    Dusk
            G4AAA  IO91WM                         21/12/2026 07:23Z 08:04Z 15:53Z 16:34Z
            """,
            User.Run("sh/grayline"));
        Assert.EndsWith("21/12/2026 08:31Z --:--  --:--  12:53Z", User.Run("sh/grayline JP99LP"));
        Assert.EndsWith("21/06/2027 up all day", User.Run("sh/grayline +182 JP99LP"));
    }

    [TestMethod]
    public void OtherDaysAndPlacesAreTakenInAnyOrder()
    {
        Assert.AreEqual(User.Run("sh/sun -1 5b4 fn42"), User.Run("sh/sun 5B4 -1 FN42"));
        Assert.MatchesRegex(
            @"\n5B4    Cyprus-5B +20/12/2026 04:\d\dZ 14:\d\dZ\nFN42   Locator FN42 ", User.Run("sh/sun -1 5b4 fn42"));
        Assert.Contains("22/12/2027", User.Run("sh/moon 366 G"));
        Assert.MatchesRegex(@"^'QQ' is no prefix.*\nLocation.*\nG  ", User.Run("sh/sun qq g"));
        foreach (var days in new[] { "+367", "-99999999999", "1 2", "+", "--1" })
        {
            Assert.AreEqual("Give one number of days, from -366 to +366", User.Run($"sh/sun {days}"));
        }
    }

    [TestMethod]
    public void TheMoonHasItsGainAndLitFraction()
    {
        Assert.MatchesRegex(
            @"Elev RGain\nEA     Spain-EA .* \+\d\.\d\nIlluminated fraction of the Moon's disk is 0\.\d\d$", User.Run("sh/m ea"));

        // The perigee of 24 December 2026 is at 356,650 km, and the moon is full.
        Assert.EndsWith("disk is 1.00\nPath gain against 385,000 km is +1.3 dB", User.Run("sh/moon +3 ea"));
        Assert.AreEqual(1, Enumerable.Range(0, 29).Count(day => User.Run($"sh/moon +{day} ea").Contains("2026 --:--  ")
            || User.Run($"sh/moon +{day} ea").Contains("2027 --:--  ")));
    }

    private static List<(Position Place, DateTime Time)> Cases()
    {
        var (random, start) = (new Random(7), new DateTime(2020, 1, 1, 0, 0, 0, DateTimeKind.Utc));
        List<(Position, DateTime)> cases =
        [
            // The one sunrise and sunset of a pole's year, and days when the moon rises and sets there.
            (new(90, 0), new(2026, 3, 18, 6, 0, 0)), (new(90, 0), new(2026, 9, 25, 6, 0, 0)),
            (new(-90, 0), new(2026, 3, 22, 6, 0, 0)), (new(-90, 0), new(2026, 9, 20, 6, 0, 0)),
            (new(90, 0), new(2026, 3, 19, 6, 0, 0)), (new(-90, 0), new(2026, 4, 1, 6, 0, 0)),
        ];
        while (cases.Count < 200)
        {
            var latitude = cases.Count % 20 is 0 or 1
                ? 90 - (cases.Count % 2 * 180)
                : Math.Round((random.NextDouble() * 180) - 90, 3);
            var longitude = cases.Count % 7 is 0 or 1
                ? 180 - (cases.Count % 7 * 360)
                : Math.Round((random.NextDouble() * 360) - 180, 3);
            cases.Add((new Position(latitude, longitude), start.AddSeconds(random.Next(15 * 365 * 86400))));
        }

        return cases;
    }
}
