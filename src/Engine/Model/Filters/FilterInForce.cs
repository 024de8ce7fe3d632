using DxNode.Engine.Shares;
using DxNode.Engine.Text;

namespace DxNode.Engine.Filters;

/// <summary>The first of several filters that has lines. It follows every change, and costs no look-up between them.</summary>
public sealed class FilterInForce
{
    private readonly FilterBook book;
    private readonly FilterKey[] candidates;
    private Filter filter = Filter.None;
    private int edition = -1;
    private (IReadOnlyList<FilterLine>? Lines, (object, object) Tables) source;
    private (Spender Spender, Hold Hold)? payer;

    internal FilterInForce(FilterBook book, FilterKey[] candidates) => (this.book, this.candidates) = (book, candidates);

    /// <summary>Which filter it is, or null if there is none.</summary>
    public FilterKey? Key =>
        Array.FindIndex(candidates, key => book.LinesOf(key).Count > 0) is >= 0 and var at ? candidates[at] : null;

    public Filter Current
    {
        get
        {
            if (edition != book.Edition)
            {
                edition = book.Edition;
                Refresh();
            }

            return filter;
        }
    }

    /// <summary>Why it is passed over for its cost, or null.</summary>
    internal Phrase? Excuse { get; private set; }

    public bool Passes(IFilterable item) => Current.Passes(item);

    internal FilterInForce PaidBy(Spender user)
    {
        payer = (user, user.Hold(Share.Filtering));
        return this;
    }

    /// <summary>Why its user may not have one of this cost in its place, or null.</summary>
    internal ShareException? RefusalOf(int cost) => payer?.Hold.Refusal(cost);

    private void Refresh()
    {
        var (key, before) = (Key, source);
        source = (key is null ? null : book.LinesOf(key.Value), book.Tables);
        if (source == before && Excuse is null)
        {
            return;
        }

        // The default is the sysop's choice, and is tested once for all who have it.
        var refusal = payer?.Hold.Resize(key is { Owner: not FilterKey.UserDefault } own ? book.CostOf(own) : 0);
        filter = refusal is null && key is not null ? book.Parsed(key.Value) : Filter.None;
        Excuse = refusal is null
            ? null
            : (Phrase)$"Your {key!.Value.Kind.Name} filter stays stored but is not used, as it costs too much. {refusal.Phrase}";
        if (Excuse is not null && source != before)
        {
            payer!.Value.Hold.Dispose();
            payer.Value.Spender.Tell?.Invoke(Excuse);
        }
    }
}
