using DxNode.Engine.Shares;
using DxNode.Engine.Text;

namespace DxNode.Engine.Filters;

/// <summary>What the stored filters take up, in all and for each call. Every line is held in memory.</summary>
internal sealed class FilterRoom
{
    private const int BytesPerLine = 200;

    private readonly Dictionary<string, Usage> byHolder = [];
    private Usage all;

    /// <param name="sign">+1 for lines that have come, and -1 for those that go.</param>
    public void Count(FilterKey key, IEnumerable<FilterLine> lines, int sign)
    {
        var holder = Callsign.WithoutSsid(key.Owner);
        foreach (var usage in lines.Select(Usage.Of))
        {
            all = all.Plus(usage, sign);
            if ((byHolder[holder] = byHolder.GetValueOrDefault(holder).Plus(usage, sign)) == default)
            {
                byHolder.Remove(holder);
            }
        }
    }

    /// <exception cref="RefusalException">There is no room for the line.</exception>
    public void Take(FilterKey key, FilterLine line, FilterLine? replaced, Limits limits)
    {
        var (growth, own) =
            (Usage.Of(line).Plus(Usage.Of(replaced), -1), byHolder.GetValueOrDefault(Callsign.WithoutSsid(key.Owner)));
        if (growth.Patterns > 0 && own.Patterns + growth.Patterns > Patterns.MostPerOwner)
        {
            throw new RefusalException(
                $"One callsign can have at most {Patterns.MostPerOwner} regular expressions in its filters.");
        }

        var mostPatterns = Spender.Current?.Owner.Trust switch
        {
            Trust.Stranger => limits.FilterPatterns,
            Trust.Registered => 2 * limits.FilterPatterns,
            _ => 3 * limits.FilterPatterns,
        };
        if (growth.Patterns > 0 && all.Patterns + growth.Patterns > mostPatterns)
        {
            throw new RefusalException($"This node is at its limit of {mostPatterns} regular expressions; use plain words.");
        }

        Spender.AllowanceOf(Share.Filters)?.Take(growth.Bytes, own.Bytes, all.Bytes);
        if (growth.Bytes > 0 && all.Bytes + growth.Bytes > Share.StoredFilterMiB << 20)
        {
            throw new RefusalException($"This node is at its limit of {Share.StoredFilterMiB} MiB of filters; tell the sysop.");
        }
    }

    private readonly record struct Usage(int Bytes, int Patterns)
    {
        public static Usage Of(FilterLine? line) => line is null
            ? default
            : new(BytesPerLine + (sizeof(char) * line.Expression.Length), Filters.Patterns.In(line.Expression).Count());

        public Usage Plus(Usage other, int sign) => new(Bytes + (sign * other.Bytes), Patterns + (sign * other.Patterns));
    }
}
