using DxNode.Engine.Geography;

namespace DxNode.Engine.Propagation.Places;

/// <summary>Somewhere to point at or to look from.</summary>
/// <param name="UtcOffset">Hours that standard time there is ahead of UTC.</param>
internal sealed record Place(string Name, Position Position, double UtcOffset)
{
    public static Place Of(Area area) => new(area.Name, area.Position, area.UtcOffset);

    /// <summary>A bearing in whole degrees, from 0 to 359.</summary>
    public static int Degrees(double bearing) => (int)Math.Round(bearing) % 360;
}
