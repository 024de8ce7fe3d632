namespace DxNode.Engine.Shares;

/// <summary>So much of a share as one thing holds, such as a reply or a filter. It ends with its spender at the latest.</summary>
internal sealed class Hold(Spender spender, Ledger ledger) : IDisposable
{
    private Owner owner;
    private long held;

    /// <summary>Why it may not become so large, or null.</summary>
    public ShareException? Refusal(long size)
    {
        if (size <= held || size <= ledger.Share.Free)
        {
            return null;
        }

        var now = spender.Owner;
        return ledger.Refusal(now, size - (now == owner ? held : 0));
    }

    /// <summary>Resizes in steps of the free size, for what grows a little at a time.</summary>
    public ShareException? Reserve(long size) => Resize((size + ledger.Share.Free - 1) / ledger.Share.Free * ledger.Share.Free);

    /// <returns>Why it stays as it was, or null.</returns>
    public ShareException? Resize(long size)
    {
        if (Refusal(size) is { } refusal)
        {
            return refusal;
        }

        if (Counted(size) == held)
        {
            return null;
        }

        ledger.Add(owner, -held);
        (owner, held) = (spender.Owner, Counted(size));
        ledger.Add(owner, held);
        spender.Track(this, isHeld: held > 0);
        return null;
    }

    public void Dispose() => Resize(0);

    private long Counted(long size) => size <= ledger.Share.Free || spender.HasEnded ? 0 : size;
}
