using DxNode.Engine.Filters;
using DxNode.Engine.Network.Protocol;

namespace DxNode.Engine.Network.Partners;

/// <summary>Decides the hop count with which a sentence goes to a partner.</summary>
internal sealed class HopCounts(HopTable table, PartnerBook partners)
{
    public HopTable Table { get; set; } = table;

    /// <returns>Zero or less if it may not go.</returns>
    public int For(string node, Sentence sentence, FilterKind? kind)
    {
        // A spot is PC11 or PC61 by the partner's type, and old tables know only the first.
        var number = sentence.Number == 61 ? 11 : sentence.Number;
        var set = (kind is null ? null : partners.HopsOf(node, kind) ?? partners.HopsOf(FilterKey.NodeDefault, kind))
            ?? Table.ForNode(node, number);

        // Raising the count of what is passed on could keep it circling for ever.
        return sentence.Hops is { } arrived ? Math.Min(arrived - 1, set ?? int.MaxValue) : set ?? Table.Starting(number);
    }
}
