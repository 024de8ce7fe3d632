using DxNode.Engine.Needs;

namespace DxNode.Engine.Filters;

/// <summary>A node in the tree that a filter expression is parsed into. Trees never change, so any thread may test.</summary>
public abstract class Condition
{
    public static Condition Always { get; } = new AllOf([]);

    /// <summary>The most steps that an item of the usual size can take.</summary>
    internal virtual int Cost => Weight;

    /// <summary>The part of the cost that is not in matching text, and so is not counted as it happens.</summary>
    internal virtual int Weight => 3;

    /// <summary>What its terms ask of a reader's log, leaving out those that are negated.</summary>
    internal NeedKinds Needs => Wanted().OfType<IsNeeded>().Aggregate(NeedKinds.None, (all, term) => all | term.Kinds);

    public abstract bool Matches(IFilterable item);

    /// <summary>The same test for a reader who has worked this. It is this very object if no term asks for needs.</summary>
    internal virtual Condition For(WorkedCountries worked) => this;

    /// <summary>The terms that speak for an item, or those that speak against it.</summary>
    internal virtual IEnumerable<Condition> Wanted(bool isWanted = true) => isWanted ? [this] : [];

    private protected static Condition[]? Changed(Condition[] parts, WorkedCountries worked) =>
        Array.ConvertAll(parts, part => part.For(worked)) is var bound && !bound.SequenceEqual(parts) ? bound : null;
}

internal sealed class AllOf(Condition[] parts) : Condition
{
    public Condition[] Parts => parts;

    internal override int Cost => 2 + parts.Sum(part => part.Cost);

    internal override int Weight => 2 + parts.Sum(part => part.Weight);

    public override bool Matches(IFilterable item)
    {
        foreach (var part in parts)
        {
            if (!part.Matches(item))
            {
                return false;
            }
        }

        return true;
    }

    internal override Condition For(WorkedCountries worked) => Changed(parts, worked) is { } bound ? new AllOf(bound) : this;

    internal override IEnumerable<Condition> Wanted(bool isWanted) => parts.SelectMany(part => part.Wanted(isWanted));
}

internal sealed class AnyOf(Condition[] parts) : Condition
{
    public Condition[] Parts => parts;

    internal override int Cost => 2 + parts.Sum(part => part.Cost);

    internal override int Weight => 2 + parts.Sum(part => part.Weight);

    public override bool Matches(IFilterable item)
    {
        foreach (var part in parts)
        {
            if (part.Matches(item))
            {
                return true;
            }
        }

        return false;
    }

    internal override Condition For(WorkedCountries worked) => Changed(parts, worked) is { } bound ? new AnyOf(bound) : this;

    internal override IEnumerable<Condition> Wanted(bool isWanted) => parts.SelectMany(part => part.Wanted(isWanted));
}

internal sealed class Negation(Condition inner) : Condition
{
    public Condition Inner => inner;

    internal override int Cost => 1 + inner.Cost;

    internal override int Weight => 1 + inner.Weight;

    public override bool Matches(IFilterable item) => !inner.Matches(item);

    internal override Condition For(WorkedCountries worked) =>
        Changed([inner], worked) is [var bound] ? new Negation(bound) : this;

    internal override IEnumerable<Condition> Wanted(bool isWanted) => inner.Wanted(!isWanted);
}
