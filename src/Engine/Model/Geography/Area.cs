namespace DxNode.Engine.Geography;

/// <summary>A country, or a part of one that has its own zones or position.</summary>
/// <param name="Name">As clusters show it: <c>England-G</c>.</param>
/// <param name="Prefix">The country's primary prefix.</param>
/// <param name="Country">The number that DXSpider uses, which is not the ADIF number.</param>
/// <param name="UtcOffset">Hours that local standard time is ahead of UTC.</param>
public sealed record Area(string Name, string Prefix, int Country, int CqZone, int ItuZone, Position Position, double UtcOffset)
{
    /// <summary>For a call that fits no prefix, and for a ship or an aircraft.</summary>
    public static Area Unknown { get; } = new("", "", 666, 0, 0, default, 0);

    /// <summary>None if the country file does not say.</summary>
    internal Continents Continent { get; init; }

    /// <summary>The name as people write it: <c>Canary Islands</c>.</summary>
    internal string PlainName =>
        (Name.EndsWith($"-{Prefix}", StringComparison.Ordinal) ? Name[..^(Prefix.Length + 1)] : Name).Replace('-', ' ');
}

/// <summary>Where a station counts, as filters and spot lines need it.</summary>
/// <param name="State">The US state, or empty.</param>
public readonly record struct Whereabouts(int Country, int CqZone, int ItuZone, string State);
