namespace DxNode.Engine.Filters;

/// <summary>Names one filter: whose it is, for which traffic, and in which direction.</summary>
/// <param name="Owner">A call, <c>user_default</c> or <c>node_default</c>.</param>
/// <param name="Input">True for what the owner sends to the node, false for what the node sends to the owner.</param>
public readonly record struct FilterKey(string Owner, FilterKind Kind, bool Input = false)
{
    public const string UserDefault = "user_default";
    public const string NodeDefault = "node_default";
}

/// <summary>One line of a filter, as typed.</summary>
public sealed record FilterLine(int Slot, bool Accepts, string Expression);

/// <summary>
/// The parsed lines of a filter, in the order in which they are tried. Never changed, so any thread may use it.
/// </summary>
public sealed class Filter
{
    private readonly (Condition Condition, bool Accepts)[] lines;

    internal Filter((Condition Condition, bool Accepts)[] lines) => this.lines = lines;

    public static Filter None { get; } = new([]);

    public bool IsEmpty => lines.Length == 0;

    internal int Cost => lines.Sum(line => line.Condition.Cost);

    /// <summary>The same decision as one tree, for a search of the index.</summary>
    internal Condition AsCondition() => Enumerable.Reverse(lines).Aggregate(
        IsEmpty || !lines[^1].Accepts ? Condition.Always : new AnyOf([]),
        (later, line) => line.Accepts ? new AnyOf([line.Condition, later]) : new AllOf([new Negation(line.Condition), later]));

    /// <summary>
    /// The first line that matches decides. If none does, a last reject lets the item pass and a last accept drops it.
    /// </summary>
    public bool Passes(IFilterable item)
    {
        foreach (var (condition, accepts) in lines)
        {
            if (condition.Matches(item))
            {
                return accepts;
            }
        }

        return lines.Length == 0 || !lines[^1].Accepts;
    }
}
