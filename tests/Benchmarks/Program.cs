using DxNode.Benchmarks;
using DxNode.Benchmarks.Data;
using DxNode.Benchmarks.Load;
using DxNode.Benchmarks.Lookups;
using DxNode.Benchmarks.Network;
using DxNode.Benchmarks.Radio;
using DxNode.Benchmarks.Robustness;
using DxNode.Benchmarks.Web;
using DxNode.EndToEnd.Tests;

Dictionary<string, Func<Task>> benchmarks = new()
{
    ["fanout"] = FanOut.RunAsync,
    ["needs"] = NeedsFanOut.RunAsync,
    ["adif"] = LogImport.RunAsync,
    ["idle"] = Idling.RunAsync,
    ["day"] = OrdinaryDay.RunAsync,
    ["flash"] = FlashWear.RunAsync,
    ["history"] = HistorySearch.RunAsync,
    ["limits"] = LimitTrials.RunAsync,
    ["shares"] = GreedyCallers.RunAsync,
    ["week"] = SimulatedWeek.RunAsync,
    ["freshness"] = Freshness.RunAsync,
    ["hour"] = SimulatedHour.RunAsync,
    ["broadcast"] = Broadcasts.RunAsync,
    ["link"] = NodeLinks.RunAsync,
    ["rough"] = RoughChannel.RunAsync,
    ["goodput"] = Goodput.RunAsync,
    ["kills"] = Kills.RunAsync,
    ["flips"] = BitFlips.RunAsync,
    ["routes"] = RouteTableMemory.RunAsync,
    ["skimmers"] = SkimmerMemory.RunAsync,
    ["web"] = WebMemory.RunAsync,
    ["usdb"] = UsCallImport.RunAsync,
};

if (args is not [var name, .. var options] || !Options.TryRead(options) || !benchmarks.TryGetValue(name, out var run))
{
    Console.Error.WriteLine(
        $"usage: dotnet run --project tests/Benchmarks -- {string.Join('|', benchmarks.Keys)} {Options.Usage}");
    return 2;
}

NodeProcess.OtherBinary = Options.Binary;
try
{
    await run();
    return 0;
}
catch (UnitTestAssertException failure)
{
    Console.Error.WriteLine(failure.Message);
    return 1;
}
