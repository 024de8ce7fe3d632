using System.Buffers.Binary;
using DxNode.Engine.Bands;
using DxNode.Engine.Geography;

namespace DxNode.Engine.Needs;

/// <summary>The <see cref="Slots"/> of one country. What is confirmed is also worked.</summary>
internal readonly record struct Credit(uint Worked, uint Confirmed)
{
    public static Credit Of(uint slots, bool isConfirmed) => new(slots, isConfirmed ? slots : 0);

    public static Credit operator |(Credit one, Credit other) => new(one.Worked | other.Worked, one.Confirmed | other.Confirmed);
}

/// <summary>
/// What someone has worked and confirmed, in eight bytes for each country. It never changes, so any thread may use it.
/// </summary>
internal sealed class WorkedCountries
{
    /// <summary>Above the numbers of every country file.</summary>
    public const int NumberLimit = 1000;

    private const int BytesPerCountry = 10;

    // By country number, since it is asked about every spot for every user.
    private readonly Credit[] credits;

    public WorkedCountries(ReadOnlySpan<Credit> byCountry)
    {
        credits = [.. byCountry[..(byCountry.LastIndexOfAnyExcept(default(Credit)) + 1)]];
        Any = credits.Aggregate(default(Credit), (all, credit) => all | credit);
    }

    public static WorkedCountries None { get; } = new([]);

    public bool IsEmpty => credits.Length == 0;

    /// <summary>The slots in which some country is worked or confirmed.</summary>
    public Credit Any { get; }

    public bool HasQsls => Any.Confirmed != 0;

    public IEnumerable<int> Countries => Enumerable.Range(0, credits.Length).Where(country => credits[country] != default);

    public Credit this[int country] => (uint)country < (uint)credits.Length ? credits[country] : default;

    /// <summary>Reads what <see cref="Encode"/> has written.</summary>
    public static WorkedCountries Decode(ReadOnlySpan<byte> bytes)
    {
        Span<Credit> credits = stackalloc Credit[NumberLimit];
        for (; !bytes.IsEmpty; bytes = bytes[BytesPerCountry..])
        {
            credits[BinaryPrimitives.ReadUInt16LittleEndian(bytes)] =
                new(BinaryPrimitives.ReadUInt32LittleEndian(bytes[2..]), BinaryPrimitives.ReadUInt32LittleEndian(bytes[6..]));
        }

        return new(credits);
    }

    /// <summary>For each country its number and the two sets of slots, all little-endian. This is stored.</summary>
    public byte[] Encode()
    {
        var bytes = new byte[Countries.Count() * BytesPerCountry];
        foreach (var (at, country) in Countries.Index())
        {
            var entry = bytes.AsSpan(at * BytesPerCountry);
            BinaryPrimitives.WriteUInt16LittleEndian(entry, (ushort)country);
            BinaryPrimitives.WriteUInt32LittleEndian(entry[2..], credits[country].Worked);
            BinaryPrimitives.WriteUInt32LittleEndian(entry[6..], credits[country].Confirmed);
        }

        return bytes;
    }

    public WorkedCountries Changed(IEnumerable<int> countries, Func<int, Credit, Credit> change)
    {
        Span<Credit> changed = stackalloc Credit[NumberLimit];
        credits.CopyTo(changed);
        foreach (var country in countries)
        {
            changed[country] = change(country, changed[country]);
        }

        return new(changed);
    }

    public WorkedCountries Plus(WorkedCountries more) => Changed(more.Countries, (country, credit) => credit | more[country]);

    /// <summary>How many countries are worked, or confirmed, in all of these slots.</summary>
    public int Count(uint slots, bool confirmed) =>
        credits.Count(credit => ((confirmed ? credit.Confirmed : credit.Worked) & slots) == slots);

    /// <summary>The greatest of a station's needs. Countries marked by hand may have no bands, and a log no QSLs.</summary>
    public NeedKinds MarkOf(NeedKinds need) =>
        (need & NeedKinds.Country) != 0 && !IsEmpty ? NeedKinds.Country
        : (need & NeedKinds.Band) != 0 && (Any.Worked & Slots.AllBands) != 0 ? NeedKinds.Band
        : (need & NeedKinds.Mode) != 0 && (Any.Worked & Slots.AllModes) != 0 ? NeedKinds.Mode
        : need & (HasQsls ? NeedKinds.CountryQsl : NeedKinds.None);

    /// <summary>Why a station is needed. A beacon never is, nor a ship, which counts for no country.</summary>
    /// <param name="unknownMode">The groups that a station of no known mode may be in.</param>
    public NeedKinds NeedOf(int country, Frequency frequency, Modes mode, uint unknownMode = 0)
    {
        if (mode == Modes.Beacon || country == Area.Unknown.Country)
        {
            return NeedKinds.None;
        }

        var (worked, confirmed) = this[country];
        var (band, group) = (Slots.BandOf(frequency), mode == Modes.None ? unknownMode : Slots.GroupOf(mode));
        return (NeedKinds)(Lacking(worked) | (Lacking(confirmed) << 3));

        int Lacking(uint held) => (int)(held == 0
            ? NeedKinds.Country | NeedKinds.Band | NeedKinds.Mode
            : ((band & ~held) != 0 ? NeedKinds.Band : 0) | ((group & ~held) != 0 ? NeedKinds.Mode : 0));
    }
}
