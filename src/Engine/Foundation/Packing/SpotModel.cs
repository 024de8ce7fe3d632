using System.Text;
using System.Text.Unicode;

namespace DxNode.Engine.Packing;

/// <summary>The fields of a spot, each coded in the light of the spots before it.</summary>
internal sealed class SpotModel(Tallies tallies)
{
    private const int Near = 255;
    private const byte OtherMode = 6;

    private readonly Tables tables = Tables.Frozen;
    private readonly RecentList spotted = new(tallies["dx"], 1023);
    private readonly RecentList spotters = new(tallies["spotter"], 1023);
    private readonly RecentList origins = new(tallies["origin"], 255);
    private readonly RecentList comments = new(tallies["comment"], 255);
    private readonly TextModel text = new(Tables.Frozen.Comments, tallies["byte:comment"]);

    /// <summary>Codes all but the time, which the spot that it returns shares with the one that it is given.</summary>
    /// <param name="isRouted">The origin and the hop count go too.</param>
    public PackedSpot Code(Coder coder, PackedSpot spot, bool isRouted)
    {
        string Spell(string call) => CodeCall(coder, call);

        var dx = spotted.Code(coder, spot.Dx, Spell);
        var spotter = spotters.Code(
            coder, spot.Spotter, call => coder.Flag(tallies["self"], call == dx.Text) ? dx.Text : Spell(call));
        var hertz = CodeFrequency(coder, spot.Hertz, dx.Last);
        var comment = CodeComment(coder, spot.Comment, Locate(hertz).Mode, spotter.Last, dx.Last);
        var coded = new PackedSpot(hertz, dx.Text, spotter.Text, comment, spot.Time);
        if (isRouted && spotter.Last is { } last
            && coder.Flag(tallies["route"], (spot.Origin, spot.Hops) == (last.Origin, last.Hops)))
        {
            coded = coded with { Origin = last.Origin, Hops = last.Hops };
        }
        else if (isRouted)
        {
            var origin = origins.Code(coder, spot.Origin, Spell);
            origin.Last = coded = coded with { Origin = origin.Text, Hops = CodeHops(coder, spot.Hops, origin.Last) };
        }

        return dx.Last = spotter.Last = coded;
    }

    /// <summary>The last four characters, with A for any letter and 9 for any digit.</summary>
    private static string Shape(string call) => string.Concat(
        call.TakeLast(4).Select(letter => char.IsAsciiLetter(letter) ? 'A' : char.IsAsciiDigit(letter) ? '9' : letter));

    private string CodeCall(Coder coder, string call)
    {
        var longest = 0;
        for (var i = 1; i < tables.Heads.Count; i++)
        {
            var head = tables.Heads[i];
            longest = head.Length > tables.Heads[longest].Length && call.StartsWith(head, StringComparison.Ordinal) ? i : longest;
        }

        var spelt = tables.Heads[coder.Pick(tallies["head"], longest)];
        while (coder.Pick(tallies[$"call:{Shape(spelt)}"], Next()) is > 0 and var symbol)
        {
            spelt += PackedSpot.CallLetters[symbol - 1];
            Coder.Checked(spelt.Length, PackedSpot.LongestCall);
        }

        return spelt;

        int Next() => spelt.Length < call.Length ? PackedSpot.CallLetters.IndexOf(call[spelt.Length]) + 1 : 0;
    }

    /// <summary>Bands count from 1, and 0 is anywhere else.</summary>
    private (int Band, int Segment, byte Mode) Locate(long hertz)
    {
        foreach (var (index, band) in tables.Bands.Index())
        {
            if (Array.FindIndex(band, segment => segment.Holds(hertz / 1000)) is >= 0 and var found)
            {
                return (index + 1, found, band[found].Mode);
            }
        }

        return (0, 0, OtherMode);
    }

    private long CodeFrequency(Coder coder, long hertz, PackedSpot? last)
    {
        var move = hertz - last?.Hertz ?? 0;
        if (last is not null && coder.Flag(tallies["near"], move % 100 == 0 && Math.Abs(move / 100) <= Near / 2))
        {
            return Coder.Checked(last.Hertz + 100 * coder.Signed(tallies["move"], Near, move / 100), PackedSpot.MostHertz);
        }

        var (band, index, _) = Locate(hertz);
        if ((band = coder.Pick(tallies["band"], band)) == 0)
        {
            return coder.Number(tallies["hertz"], PackedSpot.MostHertz, hertz);
        }

        var segment = tables.Bands[band - 1][coder.Pick(tallies[$"segment:{band}"], index)];
        return 1000 * (segment.Start + coder.Uniform(segment.Width, hertz / 1000 - segment.Start))
            + 100 * coder.Pick(tallies[$"tenth:{segment.Mode}"], (int)(hertz / 100 % 10))
            + coder.Number(tallies["fine"], 99, hertz % 100);
    }

    private string CodeComment(Coder coder, string comment, byte mode, PackedSpot? bySpotter, PackedSpot? ofDx)
    {
        var (spotters, dxs) = (bySpotter?.Comment, ofDx?.Comment);
        if (spotters is not null && coder.Flag(tallies["again:spotter"], comment == spotters))
        {
            return spotters;
        }

        if (dxs is not (null or "") && dxs != spotters && coder.Flag(tallies["again:dx"], comment == dxs))
        {
            return dxs;
        }

        return coder.Flag(tallies[spotters is null ? "blank" : "blank:known"], comment.Length == 0)
            ? ""
            : comments.Code(coder, comment, Spell).Text;

        string Spell(string fresh) =>
            text.CodeComment(coder, tallies, mode, Encoding.UTF8.GetBytes(fresh)) is var bytes && Utf8.IsValid(bytes)
                ? Encoding.UTF8.GetString(bytes)
                : throw new InvalidDataException("A packed comment is not UTF-8.");
    }

    private int? CodeHops(Coder coder, int? hops, PackedSpot? last)
    {
        // Copies of one node's spots come by paths of about the same length.
        const long most = PackedSpot.MostHops + 1L;
        var (before, number) = (last?.Hops + 1L ?? 0, hops + 1L ?? 0);
        number = last is null
            ? coder.Number(tallies["hops"], most, number)
            : Coder.Checked(before + coder.Signed(tallies["detour"], 2 * most, number - before), most);
        return number == 0 ? null : (int)(number - 1);
    }
}
