using DxNode.Fuzz;

namespace DxNode.Appliance.Tests;

/// <summary>Each fuzz target on its seeds, and on seeded changes to them.</summary>
[TestClass]
public sealed class FuzzTests
{
    private const int Changed = 150;

    public static IEnumerable<string> Names => Target.All.Keys;

    [TestMethod]
    [DynamicData(nameof(Names))]
    public void NoInputFaultsTheTarget(string name)
    {
        using var target = Target.All[name]();
        var seeds = target.Seeds.ToList();
        var mutator = new Mutator(seeds, seed: 1);
        foreach (var input in seeds.Concat(Enumerable.Range(0, Changed).Select(_ => mutator.Next())))
        {
            try
            {
                target.Run(input);
            }
            catch (Exception fault)
            {
                Assert.Fail($"The input {Convert.ToHexString(input)} gives {fault}");
            }
        }
    }
}
