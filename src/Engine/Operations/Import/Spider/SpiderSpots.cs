using DxNode.Engine.Bands;
using DxNode.Engine.Geography;
using DxNode.Engine.Import.Formats;
using DxNode.Engine.Import.Target;
using DxNode.Engine.Spots;
using DxNode.Engine.Text;

namespace DxNode.Engine.Import.Spider;

/// <summary>The spot history: a file <c>spots/YEAR/DAY.dat</c> for each day, with a line for each spot.</summary>
internal sealed class SpiderSpots(SourceFolder source, Destination to, Atlas atlas, BandTable bands, DateTime now)
{
    public void Import()
    {
        // A spot takes about as much room in the database as in the file.
        var (room, oldest) = (((long)to.Settings.HistoryMiB << 20) * 9 / 10, now.Date.AddDays(-to.Settings.HistoryDays));
        var days = source.Files("local_data/spots", withSubfolders: true).Concat(source.Files("data/spots", withSubfolders: true))
            .Select(path => (File: new FileInfo(path), Day: DayOf(path))).Where(day => day.Day is not null)
            .DistinctBy(day => day.Day).OrderByDescending(day => day.Day).ToList();
        var taken = days.TakeWhile(day => day.Day >= oldest && (room -= day.File.Length) >= 0).Reverse().ToList();
        if (taken.Count < days.Count)
        {
            to.Report.LeaveOut(
                $"the spots of {Plural.Of(days.Count - taken.Count, "day")} up to "
                + $"{ClusterTime.Date(days[taken.Count].Day!.Value).Trim()}: "
                + $"they are beyond days = {to.Settings.HistoryDays} or mib = {to.Settings.HistoryMiB} in [history]");
        }

        var weaver = new SpotMerger(to.Sql);
        foreach (var (file, day) in taken)
        {
            to.Report.Try(() => ImportDay(file, day!.Value, weaver));
        }

        weaver.Finish();
    }

    private static DateTime? DayOf(string path) => path.Split('/') is [.., var folder, [.. var name, '.', 'd', 'a', 't']]
        && UserText.TryNumber(folder, out var year) && year is > 1970 and < 3000 && UserText.TryNumber(name, out var day)
        && day is > 0 and <= 366
            ? new DateTime(year, 1, 1, 0, 0, 0, DateTimeKind.Utc).AddDays(day - 1)
            : null;

    private void ImportDay(FileInfo file, DateTime day, SpotMerger weaver)
    {
        var item = $"the spots of {day:yyyy-MM-dd}";
        if (to.Recall(item) == file.Length)
        {
            to.Report.Count(isNew: false, File.ReadLines(file.FullName).Count());
            return;
        }

        var spots = new List<Spot>();
        foreach (var (number, line) in SourceFolder.RawLines(file.FullName).Where(line => line.Text.Length > 0))
        {
            if (Parse(line) is { } spot)
            {
                spots.Add(spot);
            }
            else
            {
                to.Report.LeaveOut($"{file.FullName}:{number}: this is not a spot");
            }
        }

        var added = weaver.Add(day, spots);
        to.Report.Count(isNew: true, added);
        to.Report.Count(isNew: false, spots.Count - added);
        to.Remember(item, file.Length);
    }

    private Spot? Parse(string line)
    {
        var fields = line.Split('^');
        if (fields is not [var kilohertz, var dx, var stamp, var raw, var spotter, ..]
            || !Frequency.TryParse(kilohertz, out var frequency)
            || !uint.TryParse(stamp, out var seconds) || !Callsign.IsSpottable(dx)
            || !(Callsign.IsSpottable(spotter) || Callsign.IsSpotter(spotter)))
        {
            return null;
        }

        string Field(int at) => fields.ElementAtOrDefault(at) ?? "";

        // Country and zones as they were then, since a call's prefix may have moved.
        Station Place(string call, int country, int cq, int itu, int state) =>
            UserText.TryNumber(Field(country), out var number) && number < 10_000 && UserText.TryNumber(Field(cq), out var cqZone)
            && cqZone is > 0 and <= 40 && UserText.TryNumber(Field(itu), out var ituZone) && ituZone <= 90
                ? new Station(call, new Whereabouts(
                    number, cqZone, ituZone, Field(state) is [>= 'A' and <= 'Z', >= 'A' and <= 'Z'] ? Field(state) : ""))
                : atlas.Place(call);

        var (time, comment) =
            (ClusterTime.StartOfMinute(ClusterTime.FromUnix(seconds)), UserText.Clean(SourceFolder.Decode(raw)).Trim());
        var origin = Callsign.IsSpottable(Field(7)) ? Field(7) : "";
        return new Spot(frequency, Place(dx, 5, 9, 8, 12), Place(spotter, 6, 11, 10, 13), time, Columns.Cut(comment, 200), origin)
        {
            Mode = ModeNames.Guess(frequency, comment, bands),
        };
    }
}
