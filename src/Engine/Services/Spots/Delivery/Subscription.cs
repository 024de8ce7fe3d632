using DxNode.Engine.Bands;
using DxNode.Engine.Filters;
using DxNode.Engine.Needs;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots;

/// <summary>All that decides which live spots a user gets and how they look. Equal subscriptions get the same lines.</summary>
/// <param name="Spots">Null for a user who has turned spots off.</param>
/// <param name="WatchList">Empty on a fast link, which gets every spot in order.</param>
/// <param name="SparedPort">The port whose broadcast the user hears, and wants no copies of.</param>
/// <param name="Worked">None unless needed spots are marked or go first.</param>
/// <param name="FirstNeeds">The needs that go first.</param>
internal readonly record struct Subscription(
    Filter? Spots, Modes HiddenModes, Filter Skimmers, Modes SkimmerModes, SpotStyle Style, string WatchList, string? SparedPort,
    WorkedCountries Worked, NeedKinds FirstNeeds)
{
    /// <param name="asked">The needs that the filter asks for.</param>
    public static Subscription Of(UserSession session, Filter spots, Filter skimmers, NeedKinds asked)
    {
        var (user, peer) = (session.User, session.Connection.Peer);
        return new(
            user.Wants(Preferences.Spots) && !session.IsDiverted ? spots : null,
            user.HiddenModes,
            skimmers.IsEmpty ? spots : skimmers,
            session.IsDiverted ? Modes.None : user.SkimmerModes & ~user.HiddenModes,
            SpotStyle.Of(session),
            peer.Path.IsSlow ? user.WatchList : "",
            user.Wants(Preferences.Copies) ? null : peer.Port,
            peer.Path.IsSlow || user.Wants(Preferences.DxNeed) ? session.Worked : WorkedCountries.None,
            peer.Path.IsSlow && !session.Worked.IsEmpty ? NeedKinds.Country | asked : NeedKinds.None);
    }

    public bool Takes(Spot spot) => (HiddenModes & spot.Mode) == 0 && Spots?.Passes(spot) == true;
}
