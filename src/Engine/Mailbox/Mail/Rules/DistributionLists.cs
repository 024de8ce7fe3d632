using System.Collections.Concurrent;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Rules;

/// <summary>The files in <c>msg/distro</c>. Each holds the addresses that its name stands for, and is read at each use.</summary>
public sealed class DistributionLists(string dataDirectory)
{
    public const string Folder = "msg/distro";
    public const int MostAddresses = 200;

    private readonly ConcurrentDictionary<string, IReadOnlyList<string>> lastGood = [];

    /// <summary>The lists' files. What an editor leaves behind has no address for a name, and is passed over.</summary>
    public IEnumerable<string> Files => Path.Combine(dataDirectory, Folder) is var folder && Directory.Exists(folder)
        ? Directory.EnumerateFiles(folder, "*", new EnumerationOptions()).Where(file => Letter.IsAddress(NameOf(file))).Order()
        : [];

    /// <exception cref="RefusalException">The file is faulty.</exception>
    public static IReadOnlyList<string> Parse(TextFile file)
    {
        var addresses = new List<string>();
        foreach (var (number, line) in file.Lines())
        {
            foreach (var word in UserText.Words(line.Split('#')[0].Replace(',', ' ').Replace(';', ' ').ToUpperInvariant()))
            {
                addresses.Add(!Letter.IsAddress(word) ? throw file.Fault(number, $"'{UserText.Excerpt(word)}' is not a callsign")
                    : addresses.Count == MostAddresses ? throw file.Fault(number, $"the limit is {MostAddresses} addresses")
                    : SendLine.Address(word));
            }
        }

        return addresses;
    }

    /// <summary>Puts each list's addresses in place of its name. A list may name others. Call it off the loop.</summary>
    /// <param name="warn">Is told of a faulty list whose last good version is used.</param>
    internal List<string> Expand(IEnumerable<string> addresses, Action<string> warn)
    {
        var files = Files.DistinctBy(NameOf).ToDictionary(NameOf);
        var (expanded, opened) = (new List<string>(), new HashSet<string>());
        void Add(string address)
        {
            if (!files.TryGetValue(address, out var file))
            {
                expanded.Add(address);
            }
            else if (opened.Add(address))
            {
                Read(file, warn).ToList().ForEach(Add);
            }
        }

        addresses.ToList().ForEach(Add);
        return [.. expanded.Distinct()];
    }

    private static string NameOf(string file) => Path.GetFileName(file).ToUpperInvariant() is var name
        && name.EndsWith(".TXT", StringComparison.Ordinal) ? name[..^4] : name;

    private IReadOnlyList<string> Read(string file, Action<string> warn)
    {
        try
        {
            return lastGood[file] = Parse(TextFile.Read(file));
        }
        catch (RefusalException fault)
        {
            warn(fault.Message);
            return lastGood.GetValueOrDefault(file)
                ?? throw new RefusalException($"Sorry, the list {NameOf(file)} is faulty. The sysop's log has the details.");
        }
    }
}
