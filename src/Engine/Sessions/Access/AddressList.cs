using System.Net;
using System.Text.RegularExpressions;
using DxNode.Engine.Text;

namespace DxNode.Engine.Access;

/// <summary>A file of addresses to block, as DXSpider's sysops download them: <c>badip</c>, <c>badip.torexit</c>.</summary>
/// <param name="Summary">What was read, and what was passed over.</param>
internal sealed partial record AddressList(AddressSet Addresses, string Summary)
{
    private const int MostMiB = 8;

    // With more than this it is no list, but a web server's error page or the like.
    private const int MostFaults = 10;

    // Lists made for firewalls hold these, and would shut out the sysop's own machine and house.
    private static readonly (IPAddress First, IPAddress Last)[] Home =
    [
        .. "127.0.0.1/32 10.0.0.0/8 172.16.0.0/12 192.168.0.0/16 ::1/128 fc00::/7 fe80::/10".Split(' ')
            .Select(network => AddressSet.Ends(IPNetwork.Parse(network))),
    ];

    public static List<string> PathsIn(string directory) => Directory.Exists(directory)
        ? [.. Directory.EnumerateFiles(directory).Where(path => FileName().IsMatch(Path.GetFileName(path))).Order()]
        : [];

    /// <exception cref="RefusalException">The file cannot be read, or is no list of addresses.</exception>
    public static AddressList Load(string path)
    {
        var (file, faults, atHome) = (TextFile.Read(path, MostMiB), new List<RefusalException>(), 0);
        IEnumerable<(IPAddress, IPAddress)> Entries()
        {
            foreach (var (number, line) in file.Lines("#;"))
            {
                var words = Dash().Replace(line.Split('#')[0], "-")
                    .Split([' ', '\t', ',', ';', '"'], StringSplitOptions.RemoveEmptyEntries);
                var ranges = words.Select(Range).TakeWhile(range => range is not null).Select(range => range!.Value).ToList();
                if (ranges.Count == 0 && words.Length > 0)
                {
                    faults.Add(file.Fault(number, $"'{UserText.Excerpt(words[0], 50)}' is not an address or a range"));
                }

                atHome += ranges.RemoveAll(range => Array.Exists(Home, home => Covers(range, home)));
                foreach (var range in faults.Count <= MostFaults ? ranges : throw faults[0])
                {
                    yield return range;
                }
            }
        }

        var addresses = new AddressSet(Entries());
        return addresses.Count == 0 && faults.Count > 0 ? throw faults[0] : new AddressList(
            addresses,
            $"{Plural.Of(addresses.Count, "address or range", "addresses and ranges")} in {path}"
            + (atHome > 0 ? $"; {atHome} passed over, since they cover this machine or a whole private network" : "")
            + (faults.Count > 0 ? $"; {Plural.Of(faults.Count, "line")} passed over, the first being {faults[0].Message}" : ""));
    }

    private static (IPAddress First, IPAddress Last)? Range(string word)
    {
        var ends = word.Split('-', 2);
        if (!AddressRange.TryParse(ends[0], out var low) || !AddressRange.TryParse(ends[^1], out var high))
        {
            return null;
        }

        var (first, last) = (low.BaseAddress, AddressSet.Ends(high).Last);
        return first.AddressFamily == last.AddressFamily && AddressSet.Number(first) <= AddressSet.Number(last)
            ? (first, last)
            : null;
    }

    private static bool Covers((IPAddress First, IPAddress Last) outer, (IPAddress First, IPAddress Last) inner) =>
        outer.First.AddressFamily == inner.First.AddressFamily
        && AddressSet.Number(outer.First) <= AddressSet.Number(inner.First)
        && AddressSet.Number(outer.Last) >= AddressSet.Number(inner.Last);

    // Not what an editor or a download leaves behind.
    [GeneratedRegex(@"^badip(\.(?!(bak|old|orig|tmp|part|swp)\z)[\w-]+)*\z", RegexOptions.IgnoreCase)]
    private static partial Regex FileName();

    [GeneratedRegex(@"(?<=\S) ?- ?(?=[0-9a-fA-F]{1,4}[.:])")]
    private static partial Regex Dash();
}
