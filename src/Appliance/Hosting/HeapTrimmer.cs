namespace DxNode.Appliance.Hosting;

/// <summary>
/// Collects what large replies leave behind. They outlive a young collection, and the runtime lets the old heap grow to several
/// times what is in use before it looks there.
/// </summary>
internal sealed class HeapTrimmer
{
    private const long LeastGrowth = 12 << 20;

    private long inUse;

    // A collection takes time by what is in use, so a large node waits for more garbage.
    public void TrimIfGrown()
    {
        var size = GC.GetTotalMemory(forceFullCollection: false);
        inUse = inUse == 0 ? size : inUse;
        if (size - inUse > Math.Max(LeastGrowth, inUse / 2))
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            inUse = GC.GetTotalMemory(forceFullCollection: false);
        }
    }
}
