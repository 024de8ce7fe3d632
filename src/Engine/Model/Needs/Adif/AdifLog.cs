using DxNode.Engine.Bands;
using DxNode.Engine.Geography;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Needs.Adif;

/// <summary>A record that was skipped.</summary>
/// <param name="Record">Its place among the records, from 1.</param>
internal sealed record AdifFault(int Record, int Line, Phrase Problem);

/// <summary>Sums a log up as it is read, and keeps none of its contacts. One thread at a time may use it.</summary>
internal sealed class AdifLog
{
    public const int MostMiB = 512;
    public const int MostRecords = 1_000_000;

    private const int FaultsKept = 10;
    private const int BytesPerStep = 4;

    // No header is nearly so long.
    private const int MostBytesBeforeRecord = 1 << 20;

    private readonly Credit[] credits = new Credit[WorkedCountries.NumberLimit];
    private readonly List<AdifFault> faults = [];
    private readonly Dictionary<int, int> countryOfAdif = [];
    private readonly Dictionary<int, int> countsSince = [];
    private readonly int newestAdif;
    private readonly PrefixTable prefixes;
    private readonly AdifReader reader;
    private long bytesRead;
    private bool isAllConfirmed;

    public AdifLog(PrefixTable prefixes)
    {
        (this.prefixes, reader) = (prefixes, new AdifReader(OnEnded));
        foreach (var (adif, country, since) in CountryNumbers.OfAdif())
        {
            (countryOfAdif[adif], countsSince[country], newestAdif) = (country, since, Math.Max(newestAdif, adif));
        }
    }

    public int Records { get; private set; }

    /// <summary>Sound records that count for no country of today: a deleted one, a ship, or a listener's report.</summary>
    public int Uncounted { get; private set; }

    public int Skipped { get; private set; }

    /// <summary>The first few of those that were skipped.</summary>
    public IReadOnlyList<AdifFault> Faults => faults;

    public static RefusalException TooLarge() =>
        new($"Nothing is changed: a log can have at most {MostRecords} contacts and {MostMiB} MiB");

    /// <inheritdoc cref="AdifReader.Read"/>
    /// <exception cref="RefusalException">It is no log, or too large.</exception>
    public void Read(ReadOnlySpan<byte> bytes)
    {
        Work.Add(bytes.Length / BytesPerStep);
        reader.Read(bytes);
        bytesRead += bytes.Length;
        if (bytesRead > (long)MostMiB << 20 || Records > MostRecords)
        {
            throw TooLarge();
        }

        if (Records == 0 && bytesRead > MostBytesBeforeRecord)
        {
            throw NoLog();
        }
    }

    /// <exception cref="RefusalException">It is no log, or no record is sound.</exception>
    public WorkedCountries Finish()
    {
        reader.Finish();
        return Records == 0 ? throw NoLog()
            : Skipped < Records ? new WorkedCountries(credits)
            : throw new RefusalException($"Nothing is changed: no record is sound. {Describe(faults[0])}");
    }

    public static Phrase Describe(AdifFault fault) => $"Record {fault.Record}, line {fault.Line}: {fault.Problem}";

    private static RefusalException NoLog() =>
        new("Nothing is changed: that file has no contact in ADIF. Export the log as an .adi file, and do not zip it");

    private static uint GroupOf(string? mode) => mode switch
    {
        null => 0,
        "CW" or "PCW" or "CWR" or "CW-R" or "A1A" => Slots.Cw,
        "SSB" or "USB" or "LSB" or "AM" or "FM" or "PH" or "PHONE" => Slots.Phone,
        "DIGITALVOICE" or "C4FM" or "DMR" or "DSTAR" or "D-STAR" or "FREEDV" or "M17" => Slots.Phone,
        _ => Slots.Data,
    };

    // ADIF wants MHz, but some programs write kHz.
    private static uint BandAt(string? number) =>
        number is null ? 0
        : Frequency.TryParse(number, 1_000_000, out var megahertz) && Slots.BandOf(megahertz) is > 0 and var band ? band
        : Frequency.TryParse(number, out var kilohertz) ? Slots.BandOf(kilohertz)
        : 0;

    private void OnEnded(AdifRecord record, AdifEnding ending)
    {
        if (ending == AdifEnding.Header)
        {
            // eQSL's inbox lists the cards that have come, and its older form says so in no field.
            isAllConfirmed = record[AdifField.Program]?.Contains("DOWNLOADINBOX", StringComparison.Ordinal) == true;
            return;
        }

        Records++;
        var problem = record.IsMiscounted ? "a field does not have the length that it states"
            : ending == AdifEnding.Missing ? "it does not end in <EOR>"
            : Count(record);
        if (problem is not null && ++Skipped <= FaultsKept)
        {
            faults.Add(new AdifFault(Records, record.Line, problem));
        }
    }

    /// <returns>What is wrong with it, if anything.</returns>
    private Phrase? Count(AdifRecord record)
    {
        var (call, bandName) = (record[AdifField.Call], record[AdifField.Band]);
        var band = bandName is not null && Slots.BandNamed(bandName.Replace(" ", "")) is > 0 and var named
            ? named
            : BandAt(record[AdifField.Frequency]);
        if (band == 0 && bandName is not null)
        {
            return $"'{UserText.Excerpt(bandName)}' is not a band";
        }

        // The log's own number is the best word, since prefixes change hands. Programs write 0 when they do not know.
        var hasNumber = UserText.TryNumber(record[AdifField.Dxcc], out var adif) && adif > 0 && adif <= newestAdif;
        if (!hasNumber && (call is null || !Callsign.IsSpottable(call) || !call.Any(char.IsAsciiDigit)))
        {
            return call is null ? (Phrase)"it has no call" : $"'{UserText.Excerpt(call)}' is not a callsign";
        }

        var country = hasNumber
            ? countryOfAdif.GetValueOrDefault(adif, Area.Unknown.Country)
            : CountryOf(call!, record[AdifField.Date]);
        if (country == Area.Unknown.Country || record[AdifField.IsListener] == "Y")
        {
            Uncounted++;
            return null;
        }

        credits[country] |= Credit.Of(
            Slots.Country | band | GroupOf(record[AdifField.Mode] ?? record[AdifField.OtherMode]),
            isAllConfirmed || record[AdifField.QslReceived] is not null || record[AdifField.QrzStatus] == "C");
        return null;
    }

    // PJ2 in 2005 was the Netherlands Antilles, which is deleted, and not Curacao.
    private int CountryOf(string call, string? date) =>
        prefixes.Locate(call).Country is var country
        && date is { Length: 8 } && UserText.TryNumber(date, out var day) && day < countsSince.GetValueOrDefault(country)
            ? Area.Unknown.Country
            : country;
}
