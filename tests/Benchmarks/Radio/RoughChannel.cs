using DxNode.Appliance.Tests.Radio.Simulation;

namespace DxNode.Benchmarks.Radio;

/// <summary>Replies and spots on a simulated channel with bit errors or hidden stations.</summary>
internal static class RoughChannel
{
    private const int Seeds = 10;

    public static Task RunAsync()
    {
        Console.WriteLine("| Bits wrong | Users | Their stack | Reply, median | Reply, 90% | Unanswered | Dropped "
            + "| Spots in 100 s, all users |\n|---|---|---|---|---|---|---|---|");
        IEnumerable<ChannelTrial> trials =
        [
            .. from stack in Enum.GetValues<UserStack>()
               from rate in (double[])[0, 1 / 2000.0, 1 / 1000.0, 1 / 500.0]
               select new ChannelTrial { Stack = stack, BitErrorRate = rate },
            .. from stack in (UserStack[])[UserStack.Plain, UserStack.Own]
               from crowd in ((int Users, bool Hidden)[])[(6, false), (6, true), (12, false), (12, true)]
               select new ChannelTrial { Stack = stack, Users = crowd.Users, Hidden = crowd.Hidden, PauseSeconds = 90 },
        ];
        foreach (var trial in trials)
        {
            var result = trial.Run(Seeds);
            Console.WriteLine($"| {(trial.BitErrorRate > 0 ? $"1 in {1 / trial.BitErrorRate:N0}" : "none")} "
                + $"| {trial.Users}{(trial.Hidden ? ", hidden" : "")} | {trial.Stack} | {result.Wait(50):0.0} s "
                + $"| {result.Wait(90):0.0} s | {result.Unanswered} of {result.Waits.Count} | {result.Dropped} "
                + $"| {result.Spots.Average() * trial.Users:0} |");
        }

        return Task.CompletedTask;
    }
}
