using System.Diagnostics;

namespace DxNode.Appliance.Tests.Cli.Card;

/// <summary>The card's shell functions, on files and with the real sfdisk and e2fsck. Only the mount is a stand-in.</summary>
[TestClass]
public sealed class PartitionTests : IDisposable
{
    private const string Data = """
        mkdir files && echo kept >files/mail && mke2fs -q -t ext4 -b 4096 -i 65536 -J size=4 -d files data 160M >/dev/null
        mount_ext4() { e2fsck -fn "$1" >/dev/null 2>&1; }
        """;

    private readonly ScratchDirectory directory = new();

    public void Dispose() => directory.Dispose();

    [TestMethod]
    [DataRow("", "grown 999424")]
    [DataRow("250MiB,4MiB", "16384")]
    public void TheThirdPartitionGrowsOnceUnlessTheSysopHasAddedAFourth(string fourth, string expected) => Assert.AreEqual(
        expected, Run($$"""
            truncate --size 512M card && printf '%s\n' 4MiB,8MiB,c 12MiB,12MiB 24MiB,8MiB {{fourth}} | sfdisk --quiet card
            grow_partition card && echo grown
            grow_partition card && echo again
            partx --noheadings --output SECTORS --nr 3 card
            """));

    [TestMethod]
    [DataRow(0, 0)]
    [DataRow(0, 1)]
    [DataRow(1, 1)]
    public void DataThatIsSoundOrCanBeMendedIsMounted(int block, int spoilt) => Assert.AreEqual("mounted kept", Run($"""
        {Data}
        dd if=/dev/zero of=data bs=4096 seek={block} count={spoilt} conv=notrunc status=none
        mount_data data /data >/dev/null 2>&1 && echo mounted
        debugfs -R 'cat /mail' data 2>/dev/null
        """));

    [TestMethod]
    [DataRow("for block in 0 32768; do dd if=/dev/zero of=data bs=4096 seek=$block count=1 conv=notrunc status=none; done")]
    [DataRow("mkfs.vfat data >/dev/null")]
    public void DataThatCannotBeMendedOrIsAnotherFileSystemIsLeftAsItIs(string damage) => Assert.AreEqual("same", Run($"""
        {Data}
        {damage}
        cp --sparse=always data before
        mount_data data /data >/dev/null 2>&1 && echo mounted
        cmp data before && echo same
        """));

    private string Run(string script)
    {
        var functions = Path.Combine(Repository.Root, "deploy/rpi/image/root/usr/lib/dxnode-card/partitions");
        using var shell = Process.Start(new ProcessStartInfo("sh", ["-c", $"PATH=$PATH:/usr/sbin; . \"$0\"\n{script}", functions])
        {
            WorkingDirectory = directory.Path,
            RedirectStandardOutput = true,
        })!;
        return string.Join(' ', shell.StandardOutput.ReadToEnd().Split('\n', StringSplitOptions.TrimEntries)).Trim();
    }
}
