using DxNode.Engine.Bands;
using DxNode.Engine.Geography;
using DxNode.Engine.Shares;

namespace DxNode.Engine.Filters;

/// <summary>Parses filter expressions against the band table and country file in force.</summary>
public sealed class FilterLanguage(BandPlan bands, Atlas atlas, Limits limits)
{
    internal Limits Limits { get; set; } = limits;

    internal PrefixTable Prefixes => atlas.Prefixes;

    /// <summary>Changes when a table is loaded, and with it the meaning of what was parsed before.</summary>
    internal (BandTable, PrefixTable) Tables => (bands.Table, atlas.Prefixes);

    /// <exception cref="Text.RefusalException">The expression is faulty; the message shows where.</exception>
    public Condition Parse(string expression, FilterKind kind) => Parse(expression, Token.Split(expression), kind).Condition;

    internal (Condition Condition, FilterNotes Notes) Parse(
        string expression, IReadOnlyList<Token> tokens, FilterKind kind, bool isStored = false, int privilege = 0)
    {
        var terms = new TermBuilder(bands.Table, atlas.Prefixes)
        {
            IsStored = isStored,
            SeesAddresses = privilege >= DetailTerms.SeesAddresses,
        };
        var condition = new FilterParser(expression, tokens, kind, terms, Limits.FilterDepth).Parse();
        if (!isStored && Spender.AllowanceOf(Share.Filtering) is { } allowance && condition.Cost > allowance.OfCall)
        {
            throw allowance.TooLarge();
        }

        if (terms.UsesStates && atlas.UsCalls.IsEmpty)
        {
            terms.Notes.Warn("Note: this node has no US call table, so a state term matches nothing.");
        }

        return (condition, terms.Notes);
    }
}
