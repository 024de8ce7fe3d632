using System.Globalization;
using System.Runtime.InteropServices;
using DxNode.Engine.Bands;
using DxNode.Engine.Commands;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Shares;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots;

/// <summary>Counts of stored spots by day, band and spotter.</summary>
internal sealed class StatisticsCommands(EventLoop loop, BandPlan plan, Atlas atlas, SpotHistory history)
{
    private const int MostRanked = 100;
    private const string Dates = """
        It covers 31 days up to today unless you say otherwise. A date is written
        25nov02, 25-nov-02, 25/11/02 (day first), 021125 or 2002-11-25.
        """;

    private static readonly string[] DateForms =
        ["dMMMyy", "dMMMyyyy", "d-MMM-yy", "d-MMM-yyyy", "d/M/yy", "d/M/yyyy", "yyMMdd", "yyyy-MM-dd"];
    private static readonly int[] UnitedKingdom = [61, 62, 63, 64, 65, 66, 67];
    private static readonly Sheet Hf = new("HF", ["160m", "80m", "60m", "40m", "30m", "20m", "17m", "15m", "12m", "10m"]);
    private static readonly Sheet Vhf = new("VHF+", ["6m", "4m", "2m", "70cm", "23cm", "13cm", "9cm", "6cm", "3cm", "12mm"]);

    public IEnumerable<Command> Declare() =>
    [
        new("show/dxstats [<days>] [<date>]", "Counts the spots of each day.", ShowTotalsAsync) { Help = Dates },
        .. DeclareSheet("hf", Hf),
        .. DeclareSheet("vhf", Vhf),
    ];

    private static string Row(string label, int width, IEnumerable<string> cells) =>
        $"{label.PadLeft(width)}|{string.Concat(cells.Select((cell, column) => cell.PadLeft(column == 0 ? 6 : 5) + "|"))}";

    private static string Row(string label, int width, int[] counts) =>
        Row(label, width, [$"{counts.Sum()}", .. counts.Select(count => $"{count:#}")]);

    private static int[] Totals(Sheet sheet, IEnumerable<int[]> rows) =>
        [.. sheet.Bands.Select((_, column) => rows.Sum(row => row[column]))];

    private IEnumerable<Command> DeclareSheet(string name, Sheet sheet) =>
    [
        new($"show/{name}stats [<days>] [<date>]", $"Counts each day's {sheet.Title} spots by band.", request =>
            ShowDaysAsync(request, sheet))
        {
            Help = Dates,
        },
        new($"show/{name}table [<days>] [<date>] [<prefix or call> ... | all]", $"Ranks {sheet.Title} spotters.", request =>
            ShowSpottersAsync(request, sheet))
        {
            Help = $"""
                Those of your own country, the UK counting as one, unless you name others.
                {Dates}
                """,
        },
    ];

    private (Period Period, string Heading, List<string> Others) ReadPeriod(Request request, bool takesOthers = false)
    {
        var (days, last, others) = (31, loop.UtcNow.Date, new List<string>());
        foreach (var word in request.Words)
        {
            if (word.Length <= 3 && UserText.TryNumber(word, out var number))
            {
                days = number is >= 1 and <= 366 ? number : throw new RefusalException("The number of days runs from 1 to 366");
            }
            else if (DateTime.TryParseExact(word, DateForms, CultureInfo.InvariantCulture, DateTimeStyles.None, out var date)
                && date.Year is >= 1900 and <= 2200)
            {
                last = date;
            }
            else
            {
                others.Add(takesOthers
                    ? word.ToUpperInvariant()
                    : throw request.Misuse($"'{UserText.Excerpt(word)}' is not days or a date"));
            }
        }

        return (new Period(last.AddDays(1 - days), last.AddDays(1)), $"{days} days from {ClusterTime.Date(last).Trim()}", others);
    }

    /// <summary>Shows a counter each spot with the column of its band. Without a sheet there is one column.</summary>
    private Task VisitAsync(Period period, Sheet? sheet, Action<IStoredSpot, int> count, Func<bool> abandoned)
    {
        var columns = sheet?.Bands.Select(name => plan.Table.Named(name) is [var band] ? band : null).ToList();
        return history.VisitAsync(
            period,
            spot =>
            {
                var frequency = spot.Frequency;
                if ((columns?.FindIndex(band => band?.Contains(frequency) == true) ?? 0) is >= 0 and var column)
                {
                    count(spot, column);
                }

                return true;
            },
            abandoned);
    }

    private async Task<Dictionary<DateTime, int[]>> CountDaysAsync(Request request, Period period, Sheet? sheet)
    {
        var counts = new Dictionary<DateTime, int[]>();
        void Count(IStoredSpot spot, int column) =>
            (CollectionsMarshal.GetValueRefOrAddDefault(counts, spot.Time.Date, out _) ??= new int[sheet?.Bands.Length ?? 1])
                [column]++;

        await VisitAsync(period, sheet, Count, request.IsAbandoned);
        return counts;
    }

    private async Task<SpotterRanking> RankAsync(Request request, Period period, Sheet sheet, Func<IStoredSpot, bool> isWanted)
    {
        var ranking = new SpotterRanking(sheet.Bands.Length, MostRanked);
        using var held = Spender.Current?.Hold(Share.Memory);
        void Count(IStoredSpot spot, int column)
        {
            if (isWanted(spot))
            {
                ranking.Count(Callsign.WithoutSsid(spot.CallOf(Party.By)), column);
            }
        }

        // Asked on the loop, between the turns at the disk.
        bool IsOver() => held?.Reserve(ranking.Bytes) is { } refusal ? throw refusal : request.IsAbandoned();

        do
        {
            await VisitAsync(period, sheet, Count, IsOver);
        }
        while (ranking.EndPass() && !request.IsAbandoned());
        return ranking;
    }

    private async Task ShowTotalsAsync(Request request)
    {
        var (period, heading, _) = ReadPeriod(request);
        var counts = await CountDaysAsync(request, period, null);
        request.Reply($"Total DX Spots for {heading}");
        request.Reply(counts.OrderBy(day => day.Key).Select(day => $"{ClusterTime.Date(day.Key),12}: {day.Value[0],7}"));
        request.Reply($"{"Total",12}: {counts.Values.Sum(day => day[0]),7}");
    }

    private async Task ShowDaysAsync(Request request, Sheet sheet)
    {
        var (period, heading, _) = ReadPeriod(request);
        var counts = await CountDaysAsync(request, period, sheet);
        request.Reply([$"{sheet.Title} DX Spot Stats, last {heading}", Row("Date", 6, ["Total", .. sheet.Bands])]);
        request.Reply(counts.OrderBy(day => day.Key).Select(day => Row(ClusterTime.Date(day.Key)[..6], 6, day.Value)));
        request.Reply(Row("Total", 6, Totals(sheet, counts.Values)));
    }

    private async Task ShowSpottersAsync(Request request, Sheet sheet)
    {
        var (period, heading, named) = ReadPeriod(request, takesOthers: true);
        var home = atlas.Prefixes.Locate(request.Sender.Call);
        var everyone = named.Contains("ALL");
        var calls = named.Where(word => Callsign.TryParse(word, out _)).Select(Callsign.WithoutSsid).ToHashSet();
        HashSet<int> countries = named.Count == 0
            ? UnitedKingdom.Contains(home.Country) ? [.. UnitedKingdom] : [home.Country]
            : [.. named.Where(word => word != "ALL" && !Callsign.TryParse(word, out _)).Select(CountryOf)];
        var ranking = await RankAsync(request, period, sheet,
            spot => everyone || countries.Contains(spot.WhereaboutsOf(Party.By).Country)
                || calls.Contains(Callsign.WithoutSsid(spot.CallOf(Party.By))));

        request.Reply(
            $"{sheet.Title} DX Spot Stats, last {heading} for DXCC {string.Join(',', named.DefaultIfEmpty(home.Prefix))}");
        request.Reply(
            [Row("Callsign", 9, ["Tot", .. sheet.Bands]), .. ranking.Best.Select(best => Row(best.Key, 9, best.Value))]);
        request.Reply(Row($"{ranking.Spotters} calls", 9, ranking.Totals));
    }

    private int CountryOf(string prefix) => atlas.Prefixes.AreasOf(prefix) is [var area, ..]
        ? area.Country
        : throw new RefusalException($"'{UserText.Excerpt(prefix)}' is not days, a date, a prefix or a call");

    private sealed record Sheet(string Title, string[] Bands);
}
