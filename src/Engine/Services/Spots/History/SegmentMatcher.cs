using System.Collections;
using System.Text;
using DxNode.Engine.Filters;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots.History;
using DxNode.Engine.Storage;

namespace DxNode.Engine.Spots;

/// <summary>
/// Works out from the index which rows of a segment can meet a condition. Each term is tested once for each distinct value, and
/// a term on a call, a country or a frequency reads only the chunks where such values lie.
/// </summary>
internal sealed class SegmentMatcher
{
    // Past this, one sweep over all that lies between the ranges costs less than a look-up for each.
    private const int MostLookUps = 4;
    private const int StepsPerValue = 8;
    private const string Last = "\u007F";

    private readonly Func<Sql, long, BitArray> sift;
    private readonly Action beforeTest;
    private readonly AddressReader addresses;
    private readonly IndexValue probe = new();
    private byte[] buffer = new byte[256];

    /// <param name="beforeTest">May end the search by throwing.</param>
    public SegmentMatcher(Condition condition, AddressReader addresses, Action beforeTest)
    {
        (this.addresses, this.beforeTest) = (addresses, beforeTest);
        sift = Plan(condition, isWanted: true);
    }

    public BitArray Sift(Sql sql, long segment) => sift(sql, segment);

    private static BitArray Mark(FromAddress term, Dictionary<long, StoredAddress> stored)
    {
        var marked = new BitArray(SpotIndex.SegmentSize);
        foreach (var (id, entry) in stored)
        {
            marked[(int)(id % SpotIndex.SegmentSize)] = term.Matches(entry.Address);
        }

        return marked;
    }

    private static IndexField PlaceOf(Party party) => party == Party.Call ? IndexField.DxPlace : IndexField.SpotterPlace;

    private static IndexField TextOf(Party? party) => party switch
    {
        null => IndexField.Comment,
        Party.Call => IndexField.Dx,
        Party.By => IndexField.Spotter,
        Party.Origin => IndexField.Origin,
        _ => IndexField.Channel,
    };

    private static Func<Sql, long, BitArray> Every(bool isMarked) => (_, _) => new BitArray(SpotIndex.SegmentSize, isMarked);

    /// <param name="isWanted">
    /// False under a negation. Each marked row is tested again, so a term that the index cannot settle marks too many rows where
    /// it is wanted, and too few where it is not.
    /// </param>
    private Func<Sql, long, BitArray> Plan(Condition condition, bool isWanted) => condition switch
    {
        AllOf all => Join([.. all.Parts.Select(part => Plan(part, isWanted))], isAll: true),
        AnyOf any => Join([.. any.Parts.Select(part => Plan(part, isWanted))], isAll: false),
        Negation not when Plan(not.Inner, !isWanted) is var inner => (sql, segment) => inner(sql, segment).Not(),
        OnFrequency on =>
            Term(on, IndexField.Frequency, on.Ranges.Select(range => (IndexValue.Of(range.Low), IndexValue.Of(range.High)))),
        InNumbered { Numbering: Numbering.Country } country => Term(country, PlaceOf(country.Party), country.Numbers.Select(
            number => (IndexValue.StartOfCountry(number), IndexValue.StartOfCountry(number + 1)))),
        InNumbered zone => Term(zone, PlaceOf(zone.Party), []),
        InState state => Term(state, PlaceOf(state.Party), []),
        InMode mode => Term(mode, IndexField.Mode, []),
        TextTest text => Term(text, TextOf(text.Party), text.Leads.Select(lead => (lead, lead + Last))),
        FromAddress from => (sql, segment) => Mark(from, addresses.OfSegment(sql, segment)),
        OfSignal => Every(false),
        InContinent within when isWanted => Plan(new InNumbered(within.Party, Numbering.Country, within.Countries), isWanted),
        IsNeeded need when isWanted => Plan(new Negation(new InNumbered(Party.Call, Numbering.Country, need.Unneeded)), isWanted),
        _ => Every(isWanted),
    };

    private static Func<Sql, long, BitArray> Join(Func<Sql, long, BitArray>[] parts, bool isAll) => (sql, segment) =>
    {
        var rows = new BitArray(SpotIndex.SegmentSize, isAll);
        foreach (var part in parts.TakeWhile(_ => isAll ? rows.HasAnySet() : !rows.HasAllSet()))
        {
            _ = isAll ? rows.And(part(sql, segment)) : rows.Or(part(sql, segment));
        }

        return rows;
    };

    /// <param name="within">Where the values that can pass lie. With none, they may lie anywhere.</param>
    private Func<Sql, long, BitArray> Term(Condition term, IndexField field, IEnumerable<(string Low, string High)> within)
    {
        var ranges = within.ToList();
        if (ranges.Count is 0 or > MostLookUps)
        {
            var ends = ranges.SelectMany(range => new[] { range.Low, range.High }).Order(StringComparer.Ordinal).ToList();
            ranges = [(ends.FirstOrDefault(""), ends.LastOrDefault("\uFFFF"))];
        }

        var bounds = ranges.ConvertAll(range => (range.Low, range.High, Passes: Test(term, range.Low, range.High)));
        return (sql, segment) =>
        {
            var marked = new BitArray(SpotIndex.SegmentSize);
            foreach (var (low, high, passes) in bounds)
            {
                using var chunks = sql.Rows(
                    """
                    SELECT chunk, last_value >= ?4 FROM spot_index
                    WHERE segment = ?1 AND field = ?2 AND last_value >= ?3 ORDER BY last_value
                    """,
                    segment, (int)field, low, high);
                for (var isLast = false; !isLast && chunks.Read(); isLast = chunks.GetBoolean(1))
                {
                    IndexChunk.Mark(chunks.GetFieldValue<byte[]>(0), passes, marked, ref buffer);
                }
            }

            return marked;
        };
    }

    private Func<ReadOnlySpan<byte>, bool> Test(Condition term, string low, string high)
    {
        var (from, to) = (Encoding.UTF8.GetBytes(low), Encoding.UTF8.GetBytes(high));
        return value =>
        {
            if (from.Length > 0 && (value.SequenceCompareTo(from) < 0 || value.SequenceCompareTo(to) > 0))
            {
                return false;
            }

            Work.Add(StepsPerValue);
            beforeTest();
            probe.Text = Encoding.UTF8.GetString(value);
            return term.Matches(probe);
        };
    }
}
