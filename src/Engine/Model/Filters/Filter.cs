using DxNode.Engine.Needs;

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
public sealed record FilterLine(int Slot, bool Accepts, string Expression)
{
    /// <summary>As show/filter lists it.</summary>
    internal string Listing => $"filter{Slot} {(Accepts ? "accept" : "reject")} {Expression}";
}

/// <summary>
/// The parsed lines of a filter, in the order in which they are tried. Never changed, so any thread may use it.
/// </summary>
public sealed class Filter
{
    private readonly (Condition Condition, FilterLine Line)[] lines;

    internal Filter((Condition Condition, FilterLine Line)[] lines) => this.lines = lines;

    public static Filter None { get; } = new([]);

    public bool IsEmpty => lines.Length == 0;

    internal int Cost => lines.Sum(line => line.Condition.Cost);

    /// <summary>The line that settles what becomes of an item which no line matches.</summary>
    internal FilterLine? Last => IsEmpty ? null : lines[^1].Line;

    /// <summary>The same decision as one tree, for a search of the index.</summary>
    internal Condition AsCondition() => Enumerable.Reverse(lines).Aggregate(
        Last is { Accepts: true } ? new AnyOf([]) : Condition.Always,
        (later, one) => one.Line.Accepts ? new AnyOf([one.Condition, later]) : new AllOf([new Negation(one.Condition), later]));

    /// <inheritdoc cref="Condition.For"/>
    internal Filter For(WorkedCountries worked) =>
        Array.ConvertAll(lines, one => (one.Condition.For(worked), one.Line)) is var bound && !bound.SequenceEqual(lines)
            ? new Filter(bound)
            : this;

    /// <summary>
    /// The first line that matches decides. If none does, a last reject lets the item pass and a last accept drops it.
    /// </summary>
    public bool Passes(IFilterable item) => FirstMatch(item)?.Accepts ?? Last is not { Accepts: true };

    internal FilterLine? FirstMatch(IFilterable item)
    {
        foreach (var (condition, line) in lines)
        {
            if (condition.Matches(item))
            {
                return line;
            }
        }

        return null;
    }
}
