using DxNode.Ax25.Channel;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Appliance.Tests.Radio.Simulation;

internal enum UserStack
{
    /// <summary>A <see cref="PlainTnc"/>.</summary>
    Plain,

    /// <summary>Our own link code, in version 2.0.</summary>
    Own,

    /// <summary>A circuit from a neighbour that runs our own code.</summary>
    NetRom,
}

/// <summary>Users without filters at 1200 baud, who are offered 1.5 spots a second and type commands now and then.</summary>
internal sealed record ChannelTrial
{
    public int Users { get; init; } = 1;

    public UserStack Stack { get; init; }

    public double BitErrorRate { get; init; }

    /// <summary>Whether the users hear only the node.</summary>
    public bool Hidden { get; init; }

    public int Seconds { get; init; } = 900;

    public string Command { get; init; } = "show/time";

    /// <summary>The mean time from an answer to the user's next command.</summary>
    public int PauseSeconds { get; init; } = 60;

    public double UserT1Seconds { get; init; } = 6;

    public TrialResult Run(int seeds)
    {
        var result = new TrialResult();
        for (var seed = 1; seed <= seeds; seed++)
        {
            Run(new World(seed), result);
        }

        return result;
    }

    private void Run(World world, TrialResult result)
    {
        var air = new Medium(world, ChannelTiming.ForBaud(1200));
        using var node = new SimulatedNode(world, air, Stack == UserStack.NetRom ? "[netrom]\nalias = \"DUTDX\"" : "");
        world.Run(60);
        var neighbour = Stack == UserStack.NetRom ? new Station(world, "GB7FAR", options => options).Join(air) : null;
        world.Run(60);
        (air.BitErrorRate, air.Hilltop) = (BitErrorRate, Hidden ? node.Tnc : null);
        List<SimulatedUser> users = [];
        foreach (var call in Enumerable.Range(0, Users).Select(n => $"G9AA{(char)('A' + n)}"))
        {
            users.Add(Stack == UserStack.Plain
                ? new SimulatedUser(world, new PlainTnc(world, air, call, "GB7DUT") { T1 = TimeSpan.FromSeconds(UserT1Seconds) })
                : new SimulatedUser(world, neighbour ?? new Station(world, call).Join(air), call));
            world.RunUntil(() => users[^1].IsGreeted, 600);
        }

        var flood = new SpotFlood(world, (dx, comment) => node.Spot(dx, comment));
        flood.Start(1.5, Seconds);
        var end = world.Now + TimeSpan.FromSeconds(Seconds);
        users.ForEach(user => AskLater(world, user, end, result));
        world.Run(Seconds);
        result.Spots.AddRange(users.Select(user => user.Spots.Count * 100.0 / Seconds));
        world.Run(300);
        result.Dropped += users.Count(user => user.Stream.HasClosed);
    }

    private void AskLater(World world, SimulatedUser user, TimeSpan end, TrialResult result) =>
        world.After(TimeSpan.FromSeconds(PauseSeconds * (0.5 + world.Random.NextDouble())), () =>
        {
            if (world.Now > end)
            {
                return;
            }

            var (asked, index) = (world.Now, result.Waits.Count);
            result.Waits.Add(double.PositiveInfinity);
            user.Type(Command, () =>
            {
                result.Waits[index] = (world.Now - asked).TotalSeconds;
                AskLater(world, user, end, result);
            });
        });
}

internal sealed class TrialResult
{
    /// <summary>The seconds from each command to the prompt after its answer; infinite if that never came.</summary>
    public List<double> Waits { get; } = [];

    /// <summary>The spots that each user got in 100 s.</summary>
    public List<double> Spots { get; } = [];

    public int Dropped { get; set; }

    public int Unanswered => Waits.Count(double.IsInfinity);

    public double Wait(int percent) => Waits.Order().ElementAt((int)Math.Ceiling(Waits.Count * percent / 100.0) - 1);
}
