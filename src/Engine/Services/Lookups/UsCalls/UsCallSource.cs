using System.IO.Compression;
using DxNode.Engine.Disk;
using DxNode.Engine.Text;

namespace DxNode.Engine.Lookups.UsCalls;

/// <summary>
/// The files of an import: a zip from the FCC, its EN.dat unpacked, or DXSpider's usdbraw, which may be gzipped.
/// </summary>
internal sealed class UsCallSource : IDisposable
{
    private readonly string path;
    private readonly ZipArchive? zip;

    public UsCallSource(string path)
    {
        this.path = path;
        zip = HasEnding(".zip") ? ZipFile.OpenRead(path) : null;
    }

    /// <summary>The names that load/usdb looks for when it is given none.</summary>
    public static IReadOnlyList<string> UsualNames { get; } = ["l_amat.zip", "EN.dat", "usdbraw.gz", "usdbraw"];

    /// <summary>The file with the addresses.</summary>
    public Part Addresses => zip is not null ? InZip("EN.dat") ?? throw new RefusalException($"{path} has no EN.dat in it")
        : HasEnding(".gz") ? new Part(path, GzipLength(), () => new GZipStream(File.OpenRead(path), CompressionMode.Decompress))
        : OnDisk(path);

    /// <summary>The FCC's file that says which licences are in force, or null.</summary>
    public Part? Licences => zip is not null ? InZip("HD.dat")
        : Path.GetFileName(path).Equals("EN.dat", StringComparison.OrdinalIgnoreCase)
            && DataFiles.Newest(Path.GetDirectoryName(path)!, ["HD.dat"]) is { } beside ? OnDisk(beside)
        : null;

    public void Dispose() => zip?.Dispose();

    private static Part OnDisk(string path) => new(path, DataFiles.Behind(path).Length, () => File.OpenRead(path));

    private bool HasEnding(string ending) => path.EndsWith(ending, StringComparison.OrdinalIgnoreCase);

    private Part? InZip(string name) => zip!.Entries.Where(entry => entry.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        .Select(entry => new Part($"{path}/{name}", entry.Length, entry.Open)).FirstOrDefault();

    // RFC 1952: the last four bytes.
    private uint GzipLength()
    {
        using var reader = new BinaryReader(File.OpenRead(path));
        reader.BaseStream.Seek(-4, SeekOrigin.End);
        return reader.ReadUInt32();
    }

    /// <param name="Length">In bytes, unpacked.</param>
    internal sealed record Part(string Name, long Length, Func<Stream> Open);
}
