namespace DxNode.Engine.Packing;

/// <summary>How likely each symbol of one kind of choice is. It starts from the tables and follows what is chosen.</summary>
internal sealed class Tally(int[] start)
{
    private const int Step = 32;
    private const int MostTotal = 65535;

    private readonly int[] weights = [.. start];

    public ReadOnlySpan<int> Weights => weights;

    public int Total { get; private set; } = start.Sum();

    public void Count(int symbol)
    {
        weights[symbol] += Step;
        Total += Step;
        if (Total > MostTotal)
        {
            for (var i = 0; i < weights.Length; i++)
            {
                weights[i] = (weights[i] + 1) / 2;
            }

            Total = weights.Sum();
        }
    }
}

/// <summary>The tallies of one model, each made when it is first used.</summary>
internal sealed class Tallies
{
    private readonly Dictionary<string, Tally> byName = [];

    /// <summary>A name of the form <c>kind:context</c> starts like <c>kind</c> unless the tables have the whole name.</summary>
    public Tally this[string name] => byName.TryGetValue(name, out var tally)
        ? tally
        : byName[name] = new Tally(Tables.Frozen.Weights.GetValueOrDefault(name) ?? Tables.Frozen.Weights[name.Split(':')[0]]);
}
