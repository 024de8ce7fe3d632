using System.Numerics;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Spots;

/// <summary>Which stations are being spotted most. A slow link prefers those, so that all its users hear of them.</summary>
internal sealed class SpotPopularity(EventLoop loop)
{
    private readonly RateWindow<string> spotted = new(loop, TimeSpan.FromMinutes(15));

    /// <summary>How much the station is spotted: 0 for once or twice lately, and one more for each doubling.</summary>
    /// <remarks>The steps are coarse, so that among stations of about the same interest the freshest spot still wins.</remarks>
    public byte Count(Spot spot)
    {
        spotted.Add(spot.Dx.Call);
        return (byte)BitOperations.Log2((uint)spotted.Count(spot.Dx.Call) - 1);
    }
}
