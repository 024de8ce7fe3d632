using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace DxNode.Image.Tests;

/// <summary>A 4 GiB card that the image has been written to, and what a PC can do with it.</summary>
internal sealed class Card : IDisposable
{
    private static readonly Lazy<string> Image = new(() =>
    {
        var image = Path.Combine(Repository.Root, "artifacts/image/written.img");
        var packed = Directory.GetFiles(Path.Combine(Repository.Root, "artifacts"), "dxnode_*_arm64.img.xz")
            .MaxBy(File.GetLastWriteTimeUtc)!;
        if (File.GetLastWriteTimeUtc(image) < File.GetLastWriteTimeUtc(packed))
        {
            Tool("sh", "-c", "xz --decompress --stdout \"$0\" >\"$1.part\" && mv \"$1.part\" \"$1\"", packed, image);
        }

        return image;
    });

    public Card()
    {
        Tool("cp", "--sparse=always", Image.Value, Device);
        Tool("truncate", "--size=4G", Device);
    }

    public ScratchDirectory Folder { get; } = new();

    public string Device => Folder.File("card");

    private string Fat => $"{Device}@@{Partition(1).Start}";

    public static string Tool(string program, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.AreEqual(0, process.ExitCode, $"{program} {string.Join(' ', arguments)}");
        return output;
    }

    /// <summary>In bytes, from the partition table.</summary>
    public (long Start, long Length) Partition(int number)
    {
        using var card = File.OpenHandle(Device, share: FileShare.ReadWrite);
        var entry = new byte[8];
        RandomAccess.Read(card, entry, 446 + (number - 1) * 16 + 8);
        return (BitConverter.ToUInt32(entry) * 512L, BitConverter.ToUInt32(entry, 4) * 512L);
    }

    public string Hash(int partition)
    {
        var (start, length) = Partition(partition);
        using var card = File.OpenHandle(Device, share: FileShare.ReadWrite);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var block = new byte[1 << 20];
        for (var at = start; at < start + length; at += block.Length)
        {
            hash.AppendData(block, 0, RandomAccess.Read(card, block, at));
        }

        return Convert.ToHexString(hash.GetHashAndReset());
    }

    public void Overwrite(long start, int length)
    {
        using var card = File.OpenHandle(Device, access: FileAccess.Write);
        RandomAccess.Write(card, new byte[length], start);
    }

    /// <summary>Fills in keys of dxnode.txt, and saves it as Notepad's "Unicode".</summary>
    public void Edit(params string[] settings)
    {
        var text = settings.Aggregate(Read("dxnode.txt"), (text, setting) =>
            Regex.Replace(text, $"^{setting.Split(' ')[0]} =[^\r]*", setting, RegexOptions.Multiline));
        File.WriteAllText(Folder.File("edited"), text, Encoding.Unicode);
        Put(Folder.File("edited"), "dxnode.txt");
    }

    public bool Has(string name) => Tool("mdir", "-b", "-i", Fat, "::").Split('\n').Contains($"::/{name}");

    public string Read(string name) => File.ReadAllText(Take(name));

    public void Put(string path, string name) => Tool("mcopy", "-o", "-i", Fat, path, $"::{name}");

    /// <returns>The path of a copy.</returns>
    public string Take(string name)
    {
        Tool("mcopy", "-n", "-i", Fat, $"::{name}", Folder.File(name));
        return Folder.File(name);
    }

    public void Dispose() => Folder.Dispose();
}
