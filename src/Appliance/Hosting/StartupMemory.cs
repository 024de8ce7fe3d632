using System.Runtime.InteropServices;

namespace DxNode.Appliance.Hosting;

/// <summary>Gives back the memory that only the start needed. An idle node would otherwise never collect it.</summary>
internal static unsafe partial class StartupMemory
{
    // From elf.h and mman.h.
    private const nuint AtProgramHeaders = 3;
    private const nuint AtProgramHeaderCount = 5;
    private const uint Loadable = 1;
    private const uint HeaderTable = 6;
    private const uint Writable = 2;
    private const int DontNeed = 4;

    // proc_pid_pagemap(5). A page loses this bit when it is written to.
    private const ulong BackedByFile = 1UL << 61;

    public static void Release()
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        UnmapCleanPages();
    }

    // The kernel maps far more of the program than is run, the web server's code among it. Unmapped pages stay in the
    // cache, are the first to go when memory is short, and come back when they are used.
    private static void UnmapCleanPages()
    {
        var table = GetAuxiliaryValue(AtProgramHeaders);
        var headers = new Span<ProgramHeader>((void*)table, (int)GetAuxiliaryValue(AtProgramHeaderCount));
        if (!Environment.Is64BitProcess || headers is not [{ Type: HeaderTable } self, ..])
        {
            return;
        }

        var page = (ulong)Environment.SystemPageSize;
        foreach (var segment in headers)
        {
            var start = table - self.Address + segment.Address;
            var (first, end) = ((start + page - 1) / page * page, (start + segment.FileSize) / page * page);
            if (segment.Type == Loadable && (segment.Flags & Writable) == 0 && end > first)
            {
                UnmapUnlessChanged(first / page, (int)((end - first) / page), page);
            }
        }
    }

    // The runtime writes its stack cookie into a read-only page as it starts. Were that page read from the file again, a
    // thread that is inside a guarded method would abort the process on its way out.
    private static void UnmapUnlessChanged(ulong firstPage, int count, ulong pageBytes)
    {
        var states = new ulong[count];
        try
        {
            using var map = File.OpenHandle("/proc/self/pagemap");
            RandomAccess.Read(map, MemoryMarshal.AsBytes(states.AsSpan()), (long)firstPage * sizeof(ulong));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return;
        }

        for (int start = 0, at = 0; at <= count; at++)
        {
            if (at == count || (states[at] & BackedByFile) == 0)
            {
                _ = at == start ? 0
                    : Advise((nuint)((firstPage + (ulong)start) * pageBytes), (nuint)((ulong)(at - start) * pageBytes), DontNeed);
                start = at + 1;
            }
        }
    }

    [LibraryImport("libc", EntryPoint = "getauxval")]
    private static partial nuint GetAuxiliaryValue(nuint type);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nuint address, nuint length, int advice);

    [StructLayout(LayoutKind.Explicit, Size = 56)]
    private readonly struct ProgramHeader
    {
        [FieldOffset(0)]
        public readonly uint Type;

        [FieldOffset(4)]
        public readonly uint Flags;

        [FieldOffset(16)]
        public readonly ulong Address;

        [FieldOffset(32)]
        public readonly ulong FileSize;
    }
}
