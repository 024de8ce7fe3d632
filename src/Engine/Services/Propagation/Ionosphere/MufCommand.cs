using DxNode.Engine.Commands;
using DxNode.Engine.Filters;
using DxNode.Engine.Propagation.Places;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Propagation.Ionosphere;

internal sealed class MufCommand(Gazetteer places, SolarReports reports, EventLoop loop)
{
    private const int MostHours = 24;
    private const int AssumedFlux = 100;
    private const int LeastFlux = 50;
    private const int MostFlux = 400;
    private const int OldFluxDays = 3;

    // S9 is -73 dBm, and an S point 6 dB.
    private const double S0Dbm = -127;

    private static readonly double[] Bands = [1.8, 3.5, 7.0, 10.1, 14.0, 18.1, 21.0, 24.9, 28.0, 50.0];

    public Command Declare() =>
        new("show/muf <prefix, call or locator> [<hours>] [long] [sfi=<flux>]", "Predicts the MUF and signals to a place.",
            ShowAsync)
        {
            ShortForms = ["sh/mu"],
            Help = """
                It covers 2 hours, or up to 24, by MINIMUF 3.5 with the latest solar flux.
                LT is standard time at the far end, and Zen the sun's height halfway.
                Signals are for 100 W and no antenna gain: + is half an S point more,
                m warns of fading and s of noise. Expect errors of about 4 MHz, and more
                under 250 km, over 6,000 km and on the long path (long or l).
                Example: show/muf W6 12 long
                """,
        };

    private static string Cell(Signal? heard)
    {
        if (heard is not { } signal)
        {
            return "";
        }

        var halves = Math.Min((int)((signal.Dbm - S0Dbm) / 3), 19);
        return $"{(signal.Fades ? 'm' : signal.IsNoisy ? 's' : ' ')}S{halves / 2}{(halves % 2 == 1 ? '+' : ' ')}";
    }

    private static string Row(DateTime time, Place far, SkyWave wave) =>
        $"{time.Hour,2} {time.AddHours(far.UtcOffset).Hour,2}{wave.Muf,5:0.0}{(int)Math.Round(wave.MidpointSun),4}"
        + (" " + string.Concat(Bands.Select(mhz => $"{Cell(wave.On(mhz)),5}"))).TrimEnd();

    private static string End(Place place, double bearing) =>
        $"{Columns.Fit(place.Name, 30)} {place.Position,-18}    {Place.Degrees(bearing),3}";

    private static (int Hours, bool IsLong, int? Flux) ReadOptions(Request request)
    {
        (int Hours, bool IsLong, int? Flux) options = (2, false, null);
        foreach (var word in request.Words.Skip(1).Select(word => word.ToLowerInvariant()))
        {
            if (UserText.TryNumber(word, out var hours))
            {
                options.Hours = hours is >= 1 and <= MostHours
                    ? hours
                    : throw new RefusalException($"The hours run from 1 to {MostHours}");
            }
            else if (word.Split('=') is ["sfi" or "sf", var figure])
            {
                options.Flux = UserText.TryNumber(figure, out var flux) && flux is >= LeastFlux and <= MostFlux
                    ? flux
                    : throw new RefusalException($"The solar flux runs from {LeastFlux} to {MostFlux}");
            }
            else
            {
                options.IsLong = word switch
                {
                    "l" or "lo" or "lon" or "long" or "lp" => true,
                    "s" or "short" or "sp" => false,
                    _ => throw request.Misuse(),
                };
            }
        }

        return options;
    }

    private async Task ShowAsync(Request request)
    {
        var target = UserText.FirstWord(request.RequiredText()).Word;
        var (hours, isLong, givenFlux) = ReadOptions(request);
        var (far, home) = ((await places.FindAsync(target))[0], places.Home(request));
        var flux = givenFlux ?? LatestFlux(request);
        var (circuit, sunspots) = (new Circuit(home.Position, far.Position, isLong), Minimuf.Sunspots(flux));
        var start = loop.UtcNow.Date.AddHours(loop.UtcNow.Hour);
        var forecast = Enumerable.Range(0, hours).Select(ahead => start.AddHours(ahead))
            .Select(time => (Time: time, Wave: new SkyWave(circuit, time, sunspots))).ToList();
        request.Reply(
        [
            $"RxSens: {SkyWave.SensitivityDbm} dBM SFI:{flux,4}   R:{sunspots,4:0}   Month: {start.Month}   Day: {start.Day}",
            $"Power :  {SkyWave.PowerDbw,3} dBW    Distance:{circuit.Kilometres,6:0} km"
                + $"    Delay:{forecast[0].Wave.DelayMilliseconds,5:0.0} ms",
            "Location                       Lat / Long           Azim",
            End(home, circuit.Bearing),
            End(far, circuit.ReturnBearing),
            "UT LT  MUF Zen" + string.Concat(Bands.Select(mhz => $"{mhz,5:0.0}")),
            .. forecast.Select(hour => Row(hour.Time, far, hour.Wave)),
        ]);
    }

    // A report with no flux, or with that of a flare, says nothing about the F layer.
    private int LatestFlux(Request request)
    {
        var latest = reports.Latest(FilterKind.Wwv).Concat(reports.Latest(FilterKind.Wcy))
            .Where(report => report.Indices.Flux is >= LeastFlux and <= MostFlux).MaxBy(report => report.Hour);
        if (latest is null)
        {
            request.Say($"No solar flux has been reported, so {AssumedFlux} is assumed. Add sfi=150 to try another.");
        }
        else if ((loop.UtcNow - latest.Hour).Days >= OldFluxDays)
        {
            request.Say($"The latest solar flux is {(loop.UtcNow - latest.Hour).Days} days old");
        }

        return latest?.Indices.Flux ?? AssumedFlux;
    }
}
