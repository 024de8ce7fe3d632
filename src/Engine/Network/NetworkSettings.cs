using DxNode.Engine.Network.Partners;

namespace DxNode.Engine.Network;

/// <summary>A cluster that this node logs in to as a user, for its spots.</summary>
/// <param name="Name">What lists and the filter term <c>channel</c> call it.</param>
/// <param name="Login">The callsign to log in with.</param>
public sealed record FeedSettings(string Name, DialTarget Connect, string Login)
{
    internal const int UsualSkimmers = 2;

    public string? Password { get; init; }

    /// <summary>Sent once logged in.</summary>
    public IReadOnlyList<string> Commands { get; init; } = [];

    /// <summary>How many skimmers must hear a station that this feed reports.</summary>
    internal int Skimmers { get; init; } = UsualSkimmers;

    // The generated text would hold the password.
    public override string ToString() => Name;
}

/// <summary>What becomes of a spot whose spotter is not among the users of its first node.</summary>
internal enum SpotterCheck
{
    Off,
    Warn,
    Drop,
}

public sealed record NetworkSettings
{
    public IReadOnlyList<Partner> Partners { get; init; } = [];

    public IReadOnlyList<Partner> Bbses { get; init; } = [];

    public IReadOnlyList<FeedSettings> Feeds { get; init; } = [];

    public TimeSpan OldestSpot { get; init; } = TimeSpan.FromMinutes(60);

    public TimeSpan OldestWwv { get; init; } = TimeSpan.FromMinutes(60);

    /// <summary>Spots from spotters in these CQ zones are neither shown nor passed on.</summary>
    public IReadOnlyList<int> ExcludedZones { get; init; } = [];

    /// <summary>The spots of one spotter that links and feeds may bring in a minute, or 0 for no limit.</summary>
    internal int SpotterSpotsPerMinute { get; init; }

    internal SpotterCheck VerifySpotters { get; init; }

    /// <summary>How long the history keeps spotters' addresses.</summary>
    internal int AddressDays { get; init; } = 7;
}
