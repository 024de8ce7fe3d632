using DxNode.Engine.Text;

namespace DxNode.Engine.Needs;

/// <summary>Why someone needs a station. A country that was never worked is needed in every way.</summary>
[Flags]
internal enum NeedKinds : byte
{
    None = 0,
    Country = 1 << 0,
    Band = 1 << 1,
    Mode = 1 << 2,
    CountryQsl = 1 << 3,
    BandQsl = 1 << 4,
    ModeQsl = 1 << 5,
}

internal static class NeedNames
{
    /// <exception cref="RefusalException">There is no such kind.</exception>
    public static NeedKinds Parse(string word) => word.ToLowerInvariant() switch
    {
        "dxcc" or "country" or "atno" => NeedKinds.Country,
        "band" => NeedKinds.Band,
        "mode" => NeedKinds.Mode,
        "qsl" or "unconfirmed" => NeedKinds.CountryQsl,
        "band_qsl" => NeedKinds.BandQsl,
        "mode_qsl" => NeedKinds.ModeQsl,
        _ => throw new RefusalException($"'{UserText.Excerpt(word)}' is none of {"dxcc band mode qsl band_qsl mode_qsl"}."),
    };
}
