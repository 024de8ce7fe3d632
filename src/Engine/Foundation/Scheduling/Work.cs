namespace DxNode.Engine.Scheduling;

/// <summary>
/// Counts what the calling thread does, in steps of a few nanoseconds each on a desktop. Code that allocates is counted by its
/// allocations, which covers every command with no help from it. A loop that allocates nothing adds its own steps.
/// </summary>
internal static class Work
{
    private const int BytesPerStep = 2;

    [ThreadStatic]
    private static long added;

    /// <summary>The steps that loops have added.</summary>
    public static long Added => added;

    public static long Done => added + (GC.GetAllocatedBytesForCurrentThread() / BytesPerStep);

    public static void Add(long steps) => added += steps;
}
