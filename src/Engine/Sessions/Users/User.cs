using DxNode.Engine.Bands;
using DxNode.Engine.Geography;
using DxNode.Engine.Languages;

namespace DxNode.Engine.Users;

/// <summary>A user's switches. The bits are stored, so none may be renumbered and no default may change.</summary>
[Flags]
public enum Preferences
{
    None = 0,
    Spots = 1 << 0,
    Beep = 1 << 1,
    Echo = 1 << 2,
    LoginInfo = 1 << 3,
    DxGrid = 1 << 4,
    DxCq = 1 << 5,
    DxItu = 1 << 6,
    UsState = 1 << 7,
    Announcements = 1 << 8,
    TalkLikeAnnouncements = 1 << 9,
    Talk = 1 << 10,
    Weather = 1 << 11,
    Wwv = 1 << 12,
    Wcy = 1 << 13,
    Compact = 1 << 14,

    /// <summary>Also the spots that the user's port broadcasts.</summary>
    Copies = 1 << 15,

    /// <summary>Short lines on every port.</summary>
    Terse = 1 << 16,

    /// <summary>Full lines even on a port that is terse.</summary>
    Verbose = 1 << 17,

    /// <summary>A mark on the spots that the user needs.</summary>
    DxNeed = 1 << 18,

    /// <summary>Every skimmer's report of the user's own call.</summary>
    SeeMe = 1 << 20,
}

/// <summary>What the node remembers about one call. Each SSID is a user of its own.</summary>
public sealed record User(string Call)
{
    public const Preferences DefaultPreferences = Preferences.Spots | Preferences.Copies | Preferences.Announcements
        | Preferences.TalkLikeAnnouncements | Preferences.Talk | Preferences.Weather | Preferences.Wwv | Preferences.Wcy;

    public string? Name { get; init; }

    public string? Qth { get; init; }

    public string? Address { get; init; }

    public string? HomeNode { get; init; }

    public string? Locator { get; init; }

    public Position? Position { get; init; }

    public string? Prompt { get; init; }

    /// <summary>Null for the node's own.</summary>
    public string? Language { get; init; }

    public CharacterSet CharacterSet { get; init; } = CharacterSet.Unicode;

    /// <summary>Lines before a pause, or 0 for none.</summary>
    public int PageLength { get; init; }

    public Preferences Preferences { get; init; } = DefaultPreferences;

    /// <summary>The modes whose spots the user has turned off.</summary>
    public Modes HiddenModes { get; init; }

    /// <summary>The modes of which the user wants skimmer spots.</summary>
    public Modes SkimmerModes { get; init; }

    /// <summary>The calls and countries whose spots go first, with spaces between.</summary>
    public string WatchList { get; init; } = "";

    /// <summary>The level that this call may rise to. No remote session starts with it.</summary>
    public int Privilege { get; init; }

    public DateTime? LastLogin { get; init; }

    /// <summary>For how long a station is not shown again on one frequency, or 0.</summary>
    internal int RepeatMinutes { get; init; }

    public bool Wants(Preferences preference) => (Preferences & preference) != 0;
}
