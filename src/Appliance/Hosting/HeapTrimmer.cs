using System.Runtime.InteropServices;
using DxNode.Engine.Scheduling;

namespace DxNode.Appliance.Hosting;

/// <summary>
/// Gives back to the system what a burst has left behind. Left alone, the runtime lets the old heap grow to several times what
/// is in use before it looks there, keeps the pages afterwards, and on a quiet node never looks again.
/// </summary>
internal sealed partial class HeapTrimmer
{
    private const long LeastGrowth = 2 << 20;

    // It takes no more than this part of the loop's time.
    private const int RestPerPause = 20;

    // By when a burst has let go of what it held during the last trim.
    private static readonly TimeSpan SettlingTime = TimeSpan.FromSeconds(15);

    private readonly EventLoop loop;
    private readonly LoopTimer settled;
    private TimeSpan restUntil;
    private long kept;
    private int collections;

    public HeapTrimmer(EventLoop loop) => (this.loop, settled) = (loop, loop.CreateTimer(Trim));

    private static long Committed => GC.GetGCMemoryInfo().TotalCommittedBytes;

    /// <summary>Collects what only the start needed, and watches the heap from then on.</summary>
    public void Start()
    {
        Trim();
        loop.TurnEnded = TrimIfGrown;
    }

    [LibraryImport("libc", EntryPoint = "malloc_trim")]
    private static partial int TrimNativeHeap(nuint spare);

    // A collection takes time by what is in use, so a large node waits for more garbage.
    private void TrimIfGrown()
    {
        if (collections == GC.CollectionCount(0) || loop.Now < restUntil)
        {
            return;
        }

        collections = GC.CollectionCount(0);
        if (Committed - kept > Math.Max(LeastGrowth, kept / 2))
        {
            Trim();
            settled.Start(SettlingTime);
        }
    }

    private void Trim()
    {
        var start = loop.Now;
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        _ = TrimNativeHeap(0);
        (kept, collections) = (Committed, GC.CollectionCount(0));
        restUntil = loop.Now + ((loop.Now - start) * RestPerPause);
    }
}
