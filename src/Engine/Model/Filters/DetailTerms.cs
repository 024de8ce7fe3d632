using System.Net;
using System.Text.RegularExpressions;
using DxNode.Engine.Text;

namespace DxNode.Engine.Filters;

/// <summary>Reads the items of the terms on <see cref="ISpotDetails"/>.</summary>
internal static partial class DetailTerms
{
    /// <summary>The level from which someone may see addresses, or learn of them by filtering.</summary>
    public const int SeesAddresses = 5;

    /// <exception cref="RefusalException">The item is faulty.</exception>
    public static Func<Signal, bool> SignalTest(Aspect aspect, string item)
    {
        if (aspect == Aspect.Calling)
        {
            var wanted = CallingOf(item) is not Calling.None and var known
                ? known
                : throw new RefusalException($"'{UserText.Excerpt(item)}' is none of {"cq de dx beacon ncdxf"}.");
            return signal => (signal.Calling & wanted) == wanted;
        }

        var (low, high) = Bounds(item);
        return aspect switch
        {
            Aspect.Decibels => signal => signal.Decibels >= low && signal.Decibels <= high,
            Aspect.Wpm => signal => signal.Wpm >= low && signal.Wpm <= high,
            _ => signal => signal.Bps >= low && signal.Bps <= high,
        };
    }

    /// <summary>As filters and skimmers spell it.</summary>
    public static Calling CallingOf(string word) => word.ToUpperInvariant() switch
    {
        "CQ" => Calling.Cq,
        "DE" => Calling.De,
        "DX" => Calling.Dx,
        "BEACON" or "BCN" => Calling.Beacon,
        "NCDXF" or "DXF" => Calling.Beacon | Calling.Ncdxf,
        _ => Calling.None,
    };

    /// <summary>An address, a range, or as in DXSpider the first numbers of an IPv4 address.</summary>
    /// <exception cref="RefusalException">The item is faulty.</exception>
    public static IPNetwork Network(string item) =>
        AddressRange.TryParse(item, out var network)
        || (item.TrimEnd('*', '.') is var start && start.Split('.') is { Length: < 4 } octets
            && AddressRange.TryParse($"{start}{string.Concat(Enumerable.Repeat(".0", 4 - octets.Length))}/{8 * octets.Length}",
                out network))
            ? network
            : throw new RefusalException($"'{UserText.Excerpt(item, 50)}' is not an address or a range such as 192.0.2.0/24");

    private static (int Low, int High) Bounds(string item)
    {
        var parts = Range().Match(item).Groups;
        if (!parts[0].Success)
        {
            throw new RefusalException($"'{UserText.Excerpt(item)}' is not a number or a range such as 20-30, <25 or >10.");
        }

        var first = int.Parse(parts["first"].ValueSpan);
        var second = parts["second"].Success ? int.Parse(parts["second"].ValueSpan) : first;
        return parts["relation"].Value switch
        {
            "<" => (int.MinValue, first - 1),
            "<=" => (int.MinValue, first),
            ">" => (first + 1, int.MaxValue),
            ">=" => (first, int.MaxValue),
            _ => (Math.Min(first, second), Math.Max(first, second)),
        };
    }

    [GeneratedRegex(@"^(?:(?<relation>[<>]=?)(?<first>[-+]?[0-9]{1,4})"
        + @"|(?<first>[-+]?[0-9]{1,4})(?:[-/](?<second>[-+]?[0-9]{1,4}))?)\z")]
    private static partial Regex Range();
}
