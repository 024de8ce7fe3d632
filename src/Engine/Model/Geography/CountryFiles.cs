using DxNode.Engine.Disk;
using DxNode.Engine.Text;

namespace DxNode.Engine.Geography;

/// <summary>Chooses and reads a country file.</summary>
public static class CountryFiles
{
    internal const int MostMiB = 8;

    private static readonly Lazy<PrefixTable> Embedded = new(() => CtyFile.ReadDat(TextFile.Embedded("cty.dat")));

    public static IReadOnlyList<string> Names { get; } = ["cty.dat", "cty.csv", "wpxloc.raw"];

    public static PrefixTable BuiltIn => Embedded.Value;

    /// <summary>
    /// The most recently changed country file in a directory, whatever the case of its name, or the built-in one.
    /// </summary>
    /// <exception cref="RefusalException">The file is faulty.</exception>
    public static PrefixTable Load(string directory) =>
        DataFiles.Newest(directory, Names) is { } path ? Parse(TextFile.Read(path, MostMiB)) : BuiltIn;

    /// <summary>Reads a file in the format that its name's ending gives.</summary>
    public static PrefixTable Parse(TextFile file)
    {
        var table = Path.GetExtension(file.Name).ToLowerInvariant() switch
        {
            ".csv" => CtyFile.ReadCsv(file),
            ".raw" => WpxlocFile.Read(file),
            _ => CtyFile.ReadDat(file),
        };
        return table.EntryCount > 0 ? table : throw new RefusalException($"{file.Name} holds no countries");
    }
}
