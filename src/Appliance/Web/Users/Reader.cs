using DxNode.Engine.Needs;
using DxNode.Engine.Spots;

namespace DxNode.Appliance.Web.Users;

/// <summary>Whoever asks for spots, with what they have worked.</summary>
/// <param name="Call">Without its SSID. Null for someone who has not logged in.</param>
internal sealed record Reader(string? Call, WorkedCountries Worked)
{
    public static Reader Stranger { get; } = new(null, WorkedCountries.None);

    /// <summary>Gives the <c>need</c> terms their meaning for this reader.</summary>
    public SpotSelection Bind(SpotSelection selection)
    {
        var note = selection.Condition.Needs == NeedKinds.None || !Worked.IsEmpty ? null
            : Call is null ? "Note: every country is needed until you log in under My log."
            : "Note: every country is needed until you upload a log under My log.";
        return selection with
        {
            Condition = selection.Condition.For(Worked),
            Note = note is null ? selection.Note : $"{selection.Note}\n{note}".TrimStart(),
        };
    }

    /// <summary>The foremost way in which the reader needs a station, or null.</summary>
    public string? NeedOf(Spot spot) => Worked.MarkOf(spot.NeedFor(Worked)) switch
    {
        NeedKinds.Country => "dxcc",
        NeedKinds.Band => "band",
        NeedKinds.Mode => "mode",
        NeedKinds.CountryQsl => "qsl",
        _ => null,
    };
}
