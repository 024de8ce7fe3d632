using DxNode.Engine.Languages;
using DxNode.Engine.Needs;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots;

/// <summary>Everything about a user that changes how a spot looks.</summary>
internal readonly record struct SpotStyle(int Width, Preferences Extras, bool Cc11, CharacterSet Letters)
{
    private const Preferences Relevant = Preferences.Beep | Preferences.Compact | Preferences.DxGrid | Preferences.DxCq
        | Preferences.DxItu | Preferences.UsState | Preferences.DxNeed;

    public static SpotStyle Plain { get; } = new(80, Preferences.None, false, CharacterSet.Unicode);

    /// <summary>The one way in which the reader most needs the spot in hand.</summary>
    public NeedKinds Mark { get; private init; }

    private string MarkText => Mark switch
    {
        NeedKinds.None => "",
        NeedKinds.Country => " *DXCC",
        NeedKinds.Band => " *BAND",
        NeedKinds.Mode => " *MODE",
        _ => " *QSL",
    };

    /// <param name="session">Null for an operator who is no user here.</param>
    public static SpotStyle Of(UserSession? session, Spot spot) =>
        session is null ? Plain : Of(session).Marking(spot.NeedFor(session.Worked), session.Worked);

    public static SpotStyle Of(UserSession session) => new(
        session.Width,
        (session.User.Preferences & Relevant) | (session.IsTerse ? Preferences.Terse | Preferences.Compact : Preferences.None),
        session.WantsCc11,
        session.Letters);

    public bool Shows(Preferences extra) => (Extras & extra) != 0;

    public SpotStyle Marking(NeedKinds need, WorkedCountries worked) =>
        Shows(Preferences.DxNeed) ? this with { Mark = worked.MarkOf(need) } : this;

    /// <summary>Cuts or pads a comment to a width. A mark takes the end of it, so that no column moves.</summary>
    public string Fit(string comment, int width) => MarkText is var mark && mark.Length <= width
        ? Letters.Fit(comment, width - mark.Length) + mark
        : Letters.Fit(comment, width);
}
