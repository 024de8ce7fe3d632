using System.IO.Compression;
using System.Text;
using DxNode.Appliance.Tests.Import;
using DxNode.Engine.Databases;
using DxNode.Engine.Import.Formats;
using DxNode.Engine.Lookups.Online;
using DxNode.Engine.Mail.Delivery;
using DxNode.Engine.Tests.Propagation;

namespace DxNode.Fuzz.Targets;

/// <summary>Files and answers that other programs have written.</summary>
internal sealed class ImportedFileTarget : FileTarget
{
    private const string Licensee = "EN|1|||K1ABC|L|L1|A B|A||B|||||1 Main St|Derry|NH|03038\r\n";

    public override IEnumerable<byte[]> Seeds =>
    [
        .. Written("imported"),
        .. new[] { Tle.Low, Tle.Station, Tle.Molniya, Tle.Geostationary }
            .Select(orbit => Encoding.ASCII.GetBytes($"K{orbit with { Name = "SAT" }}")),
        [(byte)'Z', .. Zip()],
        [(byte)'c', .. BTreeFile.Of(("G4AAA", """{"sort":"U","name":"Al","group":["FOC"],"email":["a@example.org"]}"""))],
    ];

    protected override IReadOnlyList<Reader> Readers { get; } =
    [
        Parsed('A', "import.ful", file => Ak1aFile.Entries(file).Count()),
        Parsed('M', "letters", file => MessageFile.Parse(file, 256 * 1024)),
        Used('E', "EN.dat", "load/usdb", "show/usdb K1ABC"),
        Used('Z', "l_amat.zip", "load/usdb", "show/usdb K1ABC"),
        Used('K', "keps", "load/keps", "show/satellite\nshow/satellite SAT 2") with { Prepare = MendChecksums },
        Used('L', "log.adi", "load/adif G4AAA log.adi", "spoof G4AAA show/needs"),
        Used('I', "contests.ics", "", "show/contest\nshow/contest jan 2027"),
        Used('C', "callb/club/calls.c", "", "show/callbook K1ABC"),
        new('Q', "qrz.xml", (_, path) => Answer(new Qrz(), path)),
        new('H', "hamqth.xml", (_, path) => Answer(new HamQth(), path)),
        Parsed('P', "data.pl", PerlData.Parse),
        .. OldNodeFiles.Names.Select(file => new Reader(file.Key, "old", (_, path) => OldNodeFiles.Import(file.Value, path))),
    ];

    private static void Answer(ICallbookProtocol protocol, string path)
    {
        var answer = new XmlAnswer(File.ReadAllBytes(path), protocol.Root);
        var shown = $"{protocol.KeyIn(answer)} {protocol.EndsSession(answer)} {protocol.ListingIn(answer)}";
        Assert.IsFalse(shown.Any(char.IsControl), shown);
    }

    // Else nearly every change to an orbit would end at its checksum.
    private static byte[] MendChecksums(byte[] bytes) => Encoding.Latin1.GetBytes(string.Join(
        '\n', Encoding.Latin1.GetString(bytes).Split('\n').Select(line => line.Length == 69 ? Tle.Summed(line[..68]) : line)));

    private static byte[] Zip()
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in new[] { ("EN.dat", Licensee), ("HD.dat", "HD|1|||K1ABC|A|HA\r\n") })
            {
                var entry = zip.CreateEntry(name, CompressionLevel.NoCompression);
                entry.LastWriteTime = new DateTime(2026, 1, 1);
                using var writer = new StreamWriter(entry.Open());
                writer.Write(text);
            }
        }

        return bytes.ToArray();
    }
}
