using DxNode.Engine.Text;

namespace DxNode.Engine.Shares;

/// <summary>
/// The rules of all shares, for one owner at one moment. Any thread may use it, so a store can ask inside its transaction.
/// </summary>
internal sealed class Allowance(Ledger ledger, Owner owner, (long Call, long Address, long All) size, long byAddress)
{
    public long OfCall => size.Call;

    private Phrase Name => ledger.Share.Name;

    /// <summary>Lets a store grow, and charges the address for it.</summary>
    /// <param name="own">What the call has in the store, under all its SSIDs.</param>
    /// <param name="all">What the store holds.</param>
    /// <exception cref="ShareException">It may not.</exception>
    public void Take(long growth, long own, long all)
    {
        if (growth > 0)
        {
            ledger.AddLater(owner, Refusal(growth, own, all) is { } refusal ? throw refusal : growth);
        }
    }

    /// <summary>Why the owner may not have so much more, or null. The log is told.</summary>
    public ShareException? Refusal(long amount, long own, long all)
    {
        var ofAll = OfAll(own + amount);
        return owner.Call is not null && own + amount > size.Call ? TooLarge()
            : owner.Site is not null && byAddress + amount > size.Address
                ? Refuse(
                    "its address's share", $"Sorry, that is past your address's share of {Name} (limit: {Limit(size.Address)})")
            : all + amount > ofAll
                ? Refuse("the common share", $"Sorry, that is past the users' common share of {Name} (limit: {Limit(ofAll)})")
            : null;
    }

    /// <summary>The refusal of what is more than one call may have.</summary>
    public ShareException TooLarge() =>
        Refuse("its share", $"Sorry, that is past your share of {Name} (limit: {Limit(size.Call)})");

    private string Limit(long limit) => ledger.Share.Describe(limit);

    // Those who ask for little are served long after the greedy have been stopped, so a few callers cannot shut out the rest.
    // Strangers and registered users are counted apart, except in a store, whose top is kept for the more trusted.
    private long OfAll(long own) => ledger.Share.Kind switch
    {
        ShareKind.Rate => own <= size.Call / 32 ? long.MaxValue : size.All,
        ShareKind.Held => own <= size.Call / 8 ? 2 * size.All : size.All,
        _ when owner.Trust == Trust.Registered => size.All * 9 / 10,
        _ => own <= size.Call / 32 ? size.All * 3 / 4 : size.All / 2,
    };

    private ShareException Refuse(string whose, Phrase phrase)
    {
        ledger.LogLater($"{owner} is past {whose} of {ledger.Share.Name}");
        return new ShareException(phrase);
    }
}
