using System.Text;
using DxNode.Engine.Geography;
using DxNode.Engine.Needs;
using DxNode.Engine.Needs.Adif;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Needs;

[TestClass]
public sealed class AdifTests
{
    private const string Sound = "<CALL:5>JA1AB<BAND:3>20m<MODE:2>CW<EOR>\n";

    [TestMethod]
    [DataRow("<call:5>ja1ab <band:3>20M <mode:2>cw <eor>", "JA cw 20m")]
    [DataRow("Log <of me>\n<PROGRAMID:4>test<CALL:4>P5AA\n<EOH>\n<CALL:5:S>JA1AB<EOR>", "JA")]
    [DataRow("<CALL:5>JA1AB<FREQ:8>14.07400<MODE:4>MFSK<SUBMODE:3>FT4<EOR>", "JA data 20m")]
    [DataRow("<CALL:5>JA1AB<FREQ:5>7,150<SUBMODE:3>LSB<EOR>", "JA phone 40m")]
    [DataRow("<CALL:5>JA1AB<FREQ:5>21025<BAND:0><MODE:12>DIGITALVOICE<EOR>", "JA phone 15m")]
    [DataRow("<CALL:5>JA1AB<BAND:4>70CM<FREQ:3>0.0<EOR>", "JA 70cm")]
    [DataRow("<CALL:9>EA8/G4ABC<DXCC:1>0<EOR>", "EA8")]
    [DataRow("<CALL:4>TO5A\n<DXCC:2>63 // French Guiana\n<QSL_RCVD:1>Y\n<eor>\n<APP_LoTW_EOF>", "FY confirmed")]
    [DataRow("<DXCC:3>001<QSL_RCVD:1>N<LOTW_QSL_RCVD:1>V<EQSL_QSL_RCVD:1>R<EOR>", "VE confirmed")]
    [DataRow("<CALL:6>IT9ABC<DXCC:3>999<QSL_RCVD:1>R<EOR>", "I")]
    [DataRow("<call:4>OE1A<app_qrzlog_status:1>C<eor>", "OE confirmed")]
    [DataRow("<PROGRAMID:21>eQSL.cc DownloadInBox<EOH><CALL:4>F5AB<EOR>", "F confirmed")]
    [DataRow("<COMMENT:27>see <eor> and <CALL:4>P5AA!<CALL:4>F5AB<EOR>", "F")]
    [DataRow("<CALL:5>PJ2AB<QSO_DATE:8>20101010<EOR>", "PJ2")]
    public void ARecordCountsForItsCountryBandAndMode(string text, string expected)
    {
        var (log, worked) = Read(Encoding.UTF8.GetBytes(text));
        Assert.AreEqual((1, 0, 0, expected), (log.Records, log.Skipped, log.Uncounted, Describe(worked)));
    }

    [TestMethod]
    [DataRow("<CALL:5>Y23AB<DXCC:3>229<EOR>")]
    [DataRow("<CALL:5>PJ2AB<QSO_DATE:8>20101009<EOR>")]
    [DataRow("<CALL:8>G4ABC/MM<EOR>")]
    [DataRow("<CALL:5>G4ABC<SWL:1>Y<EOR>")]
    public void DeletedCountriesShipsAndListenersCountForNothing(string record)
    {
        var (log, worked) = Read(Encoding.UTF8.GetBytes(record + Sound));
        Assert.AreEqual((1, 0, "JA cw 20m"), (log.Uncounted, log.Skipped, Describe(worked)));
    }

    [TestMethod]
    [DataRow("<BAND:3>20m<EOR>", "it has no call")]
    [DataRow("<CALL:5>hello<EOR>", "'HELLO' is not a callsign")]
    [DataRow("<CALL:4>F5AB<BAND:3>21m<EOR>", "'21M' is not a band")]
    [DataRow("<CALL:4>F5AB<DXCC:2>227<EOR>", "length")]
    [DataRow("<CALL:9>F5AB<BAND:3>20m<EOR>", "length")]
    [DataRow("<CALL:x>F5AB<EOR>", "length")]
    [DataRow("<CALL:4>F5AB<NOTES:9000>short<EOR>", "length")]
    [DataRow("<CALL:4>F5AB<BAND:3>20m", "does not end")]
    public void AFaultyRecordIsSkippedWithItsPlaceAndSpoilsNoOther(string record, string problem)
    {
        var (log, worked) = Read(Encoding.UTF8.GetBytes($"x\r\n<EOH>\r\n{Sound}{record}\r\n<CALL:4>VK2A<EOR>"));
        Assert.AreEqual((3, 1, "JA cw 20m; VK"), (log.Records, log.Skipped, Describe(worked)));
        Assert.MatchesRegex($"^Record 2, line 4: .*{problem}", AdifLog.Describe(log.Faults.Single()).ToString());
    }

    [TestMethod]
    public void EveryEncodingCountingAndCutIntoPiecesReadsAlike()
    {
        string[] names = ["Jörg Müßig", "Александр Попов", "two\r\nlines\r\nhere", "€ ’ 東京"];
        Encoding[] encodings = [Encoding.UTF8, Encoding.Latin1, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32];
        var cases =
            from name in names
            from length in new[] { name.Length, Encoding.UTF8.GetByteCount(name) }
            from encoding in encodings
            from lineEnd in (string[])["\r\n", "\n"]
            where encoding != Encoding.Latin1 || name.All(letter => letter < 256)
            let text = $"<NAME:{length}>{name}<CALL:4>F5AB<QTH:{length}>{name}<EOR>\r\n{Sound}".Replace("\r\n", lineEnd)
            select (byte[])[.. encoding.GetPreamble(), .. encoding.GetBytes(text)];
        foreach (var (at, bytes) in cases.Index())
        {
            var (log, worked) = Read(bytes, piece: 4 + (at % 7));
            Assert.AreEqual((0, "F; JA cw 20m"), (log.Skipped, Describe(worked)), Encoding.Latin1.GetString(bytes));
        }
    }

    [TestMethod]
    [DataRow("START-OF-LOG: 3.0\nQSO: 14025 CW 2026-01-01 0000 G4ABC 599 1 JA1AB 599 2\n", "no contact in ADIF")]
    [DataRow("<?xml version='1.0'?><ADX><RECORD><CALL>JA1AB</CALL></RECORD></ADX>", "no contact in ADIF")]
    [DataRow("<ADIF_VER:5>3.1.0<EOH>", "no contact in ADIF")]
    [DataRow("<CALL:5>JA1AB<BAND:3>2", "no record is sound. Record 1, line 1")]
    public void AFileThatIsNoLogIsRefused(string text, string reason) =>
        Assert.Contains(reason, Assert.Throws<RefusalException>(() => Read(Encoding.UTF8.GetBytes(text))).Message);

    [TestMethod]
    public void RandomBytesAreRefusedAfterAMegabyteAndSpoiltLogsNeverFail()
    {
        var (random, noise, log) = (new Random(1), new byte[1 << 16], new AdifLog(CountryFiles.BuiltIn));
        var pieces = 0;
        Assert.Throws<RefusalException>(() =>
        {
            for (; pieces < 100; pieces++)
            {
                random.NextBytes(noise);
                log.Read(noise);
            }
        });
        Assert.AreEqual(16, pieces);

        var spoilt = Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat(Sound, 20_000)));
        Enumerable.Range(0, 2000).ToList().ForEach(_ => spoilt[random.Next(8, spoilt.Length)] = "<>:9\n\0ÿ"u8[random.Next(8)]);
        var read = Read(spoilt, piece: 4096).Log;
        Assert.IsInRange(18_000, 20_000, read.Records - read.Skipped);
    }

    [TestMethod]
    public void EveryCountryOfTheBuiltInFileHasOneAdifNumber() => CollectionAssert.AreEquivalent(
        CountryFiles.BuiltIn.Entities.Select(area => area.Country).ToList(),
        CountryNumbers.OfAdif().DistinctBy(entry => entry.Adif).Select(entry => entry.Country).ToList());

    private static (AdifLog Log, WorkedCountries Worked) Read(byte[] bytes, int piece = 64)
    {
        var log = new AdifLog(CountryFiles.BuiltIn);
        bytes.Chunk(piece).ToList().ForEach(chunk => log.Read(chunk));
        return (log, WorkedCountries.Decode(log.Finish().Encode()));
    }

    private static string Describe(WorkedCountries worked) => string.Join("; ", worked.Countries.Select(country => string.Join(
        ' ',
        [
            CountryFiles.BuiltIn.CountryNumbered(country)!.Prefix, .. Slots.NamesOf(worked[country].Worked),
            .. worked[country].Confirmed == 0 ? [] : (string[])["confirmed"],
        ])).Order());
}
