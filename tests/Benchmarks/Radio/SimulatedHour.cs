using DxNode.Appliance.Tests.Radio.Simulation;
using DxNode.Ax25.Channel;
using DxNode.Ax25.Frames;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Benchmarks.Radio;

/// <summary>
/// An hour of spots for users without filters, on a simulated channel that loses one frame in ten: from the whole node, and from
/// a first-in-first-out queue for each user on the same AX.25 code.
/// </summary>
internal sealed class SimulatedHour
{
    private const int Seconds = 3600;
    private const int SpotsPerSecond = 5;
    private const int SecondsBetweenCommands = 300;

    private readonly World world = new(seed: 1);
    private readonly List<SimulatedUser> users = [];
    private readonly Medium air;

    private SimulatedHour(int baud) => air = new Medium(world, ChannelTiming.ForBaud(baud)) { Loss = 0.1 };

    public static Task RunAsync()
    {
        Console.WriteLine("| Baud | Users | Queue | Spots a user | Age, median | Age, 95% | Answered | Reply, median "
            + "| Reply, longest | Shares | Channel use |\n|---|---|---|---|---|---|---|---|---|---|---|");
        var shares = "";
        foreach (var (baud, count) in from baud in (int[])[300, 1200, 9600] from count in (int[])[1, 5, 10] select (baud, count))
        {
            var node = new SimulatedHour(baud).MeasureNode(count);
            Console.WriteLine($"| {baud} | {count} | dxnode | {node} |");
            Console.WriteLine($"| | | FIFO | {new SimulatedHour(baud).MeasureQueue(count)} |");
            shares += count > 1 ? $"\n{baud} baud: {string.Join(' ', node.Shares.Select(share => $"{share:0%}"))}" : "";
            Assert.IsGreaterThanOrEqualTo(0.5, node.Shares.Min(), "A user got less than half a fair share.");
            Assert.IsTrue((baud, count) != (1200, 5) || Percentile(node.Ages, 95) < 60, "The spots are too old.");
        }

        Console.WriteLine($"\nThe share of each user of dxnode{shares}");
        return Task.CompletedTask;
    }

    private static double Percentile(List<double> values, int percent) =>
        values.Order().ElementAt((int)Math.Ceiling(values.Count * percent / 100.0) - 1);

    private Result MeasureNode(int count)
    {
        using var node = new SimulatedNode(world, air, "id_minutes = 0");
        Connect(count);
        return Measure(new SpotFlood(world, (dx, comment) => node.Spot(dx, comment)));
    }

    private Result MeasureQueue(int count)
    {
        var node = new Station(world, "GB7DUT").Join(air);
        Connect(count);
        List<LineStream> queues = [];
        foreach (var link in node.Port.Links)
        {
            var at = queues.Count;
            queues.Add(new LineStream(link, _ => queues[at].Send("answer\rG9AAA de GB7DUT 14-Mar-2026 1200Z dxnode >")));
            link.Attach(Pid.Text, queues[at]);
        }

        return Measure(new SpotFlood(world, (dx, comment) =>
            queues.ForEach(queue => queue.Send($"DX de W6XYZ:     14025.0  {dx,-12} {comment,-30} 1200Z"))));
    }

    private void Connect(int count)
    {
        for (var n = 0; n < count; n++)
        {
            users.Add(new SimulatedUser(world, new Station(world, $"G9AA{(char)('A' + n)}").Join(air)));
            world.Run(120);
        }
    }

    private Result Measure(SpotFlood flood)
    {
        var (busyBefore, asked) = (air.BusyTime, 0);
        flood.Start(SpotsPerSecond, Seconds);

        // The last five minutes are left for the answers.
        for (var start = 0; start < Seconds - SecondsBetweenCommands; start += SecondsBetweenCommands)
        {
            foreach (var user in users)
            {
                world.After(TimeSpan.FromSeconds(start + (SecondsBetweenCommands * world.Random.NextDouble())), () =>
                {
                    asked += user.AwaitsReply ? 0 : 1;
                    user.Ask();
                });
            }
        }

        world.Run(Seconds);
        Assert.IsFalse(users.Exists(user => user.Stream.HasClosed), "A link failed, so the figures would not compare.");
        var mean = users.Average(user => user.Spots.Count);
        return new Result(
            mean,
            [.. users.SelectMany(flood.AgesAt)],
            asked,
            [.. users.SelectMany(user => user.ReplyTimes)],
            [.. users.Select(user => user.Spots.Count / mean)],
            (air.BusyTime - busyBefore).TotalSeconds / Seconds);
    }

    /// <param name="Shares">Each user's spots, as a part of the mean.</param>
    private sealed record Result(
        double Spots, List<double> Ages, int Asked, List<double> Replies, List<double> Shares, double Use)
    {
        public override string ToString() =>
            $"{Spots:0} | {Time(Ages, 50)} | {Time(Ages, 95)} | {Replies.Count} of {Asked} "
            + $"| {Time(Replies, 50)} | {Time(Replies, 100)} "
            + $"| {(Shares.Count > 1 ? $"{Shares.Min():0%} to {Shares.Max():0%}" : "")} | {Use:0%}";

        private static string Time(List<double> seconds, int percent) =>
            seconds.Count == 0 ? "never" : $"{Percentile(seconds, percent):0} s";
    }
}
