using System.Runtime.InteropServices;
using DxNode.Engine.Scheduling;

namespace DxNode.Appliance.Hosting;

/// <summary>
/// Gives back to the system what a burst has left behind. Left alone, the runtime lets the old heap grow to several times what
/// is in use before it looks there, keeps the pages afterwards, and on a quiet node never looks again.
/// </summary>
internal sealed partial class HeapTrimmer
{
    private const long LeastGrowth = 1536 << 10;

    // It takes no more than this part of the loop's time.
    private const int RestPerPause = 20;

    // M_TRIM_THRESHOLD and its default, in mallopt(3). Unless it is set, the C library raises it after each large block.
    private const int TrimThreshold = -1;
    private const int TrimThresholdBytes = 128 << 10;

    // By when a burst has let go of what it held during the last trim.
    private static readonly TimeSpan SettlingTime = TimeSpan.FromSeconds(15);

    // SQLite's memory comes and goes unseen by the runtime, as for the daily copy.
    private static readonly TimeSpan NativeInterval = TimeSpan.FromMinutes(1);

    private readonly EventLoop loop;
    private readonly LoopTimer settled;
    private TimeSpan restUntil;
    private TimeSpan nativeDue;
    private long kept;
    private int collections;

    public HeapTrimmer(EventLoop loop) => (this.loop, settled) = (loop, loop.CreateTimer(Trim));

    private static long Committed => GC.GetGCMemoryInfo().TotalCommittedBytes;

    /// <summary>Collects what only the start needed, and watches the heap from then on.</summary>
    public void Start()
    {
        _ = SetNativeOption(TrimThreshold, TrimThresholdBytes);
        Trim();
        loop.TurnEnded = TrimIfGrown;
    }

    [LibraryImport("libc", EntryPoint = "malloc_trim")]
    private static partial int TrimNativeHeap(nuint spare);

    [LibraryImport("libc", EntryPoint = "mallopt")]
    private static partial int SetNativeOption(int option, int value);

    // A collection takes time by what is in use, so a large node waits for more garbage.
    private void TrimIfGrown()
    {
        var now = loop.Now;
        if (now >= nativeDue)
        {
            nativeDue = now + NativeInterval;
            _ = TrimNativeHeap(0);
        }

        if (collections == GC.CollectionCount(0) || now < restUntil)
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
