namespace DxNode.Engine.Geography;

/// <summary>A callsign and where it counts.</summary>
public sealed record Station(string Call, Whereabouts Whereabouts)
{
    /// <summary>Stands in for a party that an item does not have.</summary>
    public static Station None { get; } = new("", new Whereabouts(0, 0, 0, ""));
}

/// <summary>The tables in force for placing a call.</summary>
public sealed class Atlas(PrefixTable prefixes, UsCallTable usCalls)
{
    public PrefixTable Prefixes { get; set; } = prefixes;

    public UsCallTable UsCalls { get; } = usCalls;

    public Station Place(string call)
    {
        var area = Prefixes.Locate(call);
        return new Station(call, new Whereabouts(area.Country, area.CqZone, area.ItuZone, UsCalls.StateOf(call)));
    }
}
