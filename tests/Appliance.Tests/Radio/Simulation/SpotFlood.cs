using System.Text.RegularExpressions;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Appliance.Tests.Radio.Simulation;

/// <summary>Spots of 500 stations, some much more often than others. The comment numbers each, to tell its age.</summary>
/// <param name="offer">Takes the call and the comment.</param>
internal sealed partial class SpotFlood(World world, Action<string, string> offer)
{
    private readonly List<TimeSpan> offeredAt = [];

    public int Offered => offeredAt.Count;

    public void Start(double perSecond, double seconds)
    {
        for (var n = 0; n < perSecond * seconds; n++)
        {
            world.After(TimeSpan.FromSeconds((n + world.Random.NextDouble()) / perSecond), Offer);
        }
    }

    /// <summary>The seconds from each spot's offer to its arrival.</summary>
    public List<double> AgesAt(SimulatedUser user) =>
    [
        .. user.Spots.Select(spot => (spot.Time, Number: Number().Match(spot.Text))).Where(spot => spot.Number.Success)
            .Select(spot => (spot.Time - offeredAt[int.Parse(spot.Number.ValueSpan)]).TotalSeconds),
    ];

    [GeneratedRegex("(?<= nr )[0-9]+")]
    private static partial Regex Number();

    private void Offer()
    {
        var station = (int)(500 * Math.Pow(world.Random.NextDouble(), 2));
        offeredAt.Add(world.Now);
        offer($"K{station % 10}D{(char)('A' + (station / 10 % 26))}{(char)('A' + (station / 260))}", $"nr {Offered - 1}");
    }
}
