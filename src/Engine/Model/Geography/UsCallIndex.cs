using System.Runtime.InteropServices;
using System.Text;
using DxNode.Engine.Text;
using Microsoft.Win32.SafeHandles;

namespace DxNode.Engine.Geography;

/// <summary>
/// The imported US calls, in a file of their own that is replaced whole: so an import neither holds up the database nor counts
/// against its size. It has a line for each city, the place of each call's city, the sorted entries, and a trailer.
/// An entry is a call and its state in 32 bits. Only the entries are in memory. Any thread may use it.
/// </summary>
internal sealed class UsCallIndex
{
    public const string FileName = "usdb.idx";
    public const int MostCalls = 2_000_000;

    private const uint Mark = 0x31425355;
    private const int StateBits = 6;
    private const int LongestCity = 40;

    // Held open, so that it is still this list's file after an import has replaced it. The collector closes it.
    private readonly SafeFileHandle file;
    private readonly uint[] entries;
    private readonly long cityPlaces;

    private UsCallIndex(string path)
    {
        file = File.OpenHandle(path);
        var (end, trailer) = (RandomAccess.GetLength(file) - 8, new uint[2]);
        RandomAccess.Read(file, MemoryMarshal.AsBytes(trailer.AsSpan()), Math.Max(0, end));
        if (trailer is not [<= MostCalls and var count, Mark] || end < 8 * count)
        {
            throw new RefusalException($"{path} is damaged; make it again with load/usdb");
        }

        (entries, cityPlaces) = (new uint[count], end - (8 * count));
        RandomAccess.Read(file, MemoryMarshal.AsBytes(entries.AsSpan()), end - (4 * count));
    }

    public int Count => entries.Length;

    /// <summary>Null if the directory has none.</summary>
    /// <exception cref="RefusalException">The file is damaged.</exception>
    public static UsCallIndex? Open(string directory) =>
        Path.Combine(directory, FileName) is var path && File.Exists(path) ? Reading(() => new UsCallIndex(path)) : null;

    /// <summary>
    /// Numbers every call that the FCC can issue, in 26 bits: A, K, N or W, perhaps a letter, a digit, 1 to 3 letters.
    /// </summary>
    public static uint? KeyOf(ReadOnlySpan<char> call)
    {
        var digit = call is [_, >= 'A', ..] ? 2 : 1;
        if (call.Length - digit is < 2 or > 4 || "AKNW".IndexOf(call[0]) is not (>= 0 and var key)
            || !char.IsAsciiDigit(call[digit])
            || call[1..digit].ContainsAnyExceptInRange('A', 'Z') || call[(digit + 1)..].ContainsAnyExceptInRange('A', 'Z'))
        {
            return null;
        }

        key = (((key * 27) + (digit == 2 ? call[1] - '@' : 0)) * 10) + (call[digit] - '0');
        for (var at = digit + 1; at <= digit + 3; at++)
        {
            key = (key * 27) + (at < call.Length ? call[at] - '@' : 0);
        }

        return (uint)key;
    }

    /// <summary>The state's number, or -1 for a call that is not listed.</summary>
    public int StateOf(string call) => Find(call) is >= 0 and var at ? (int)(entries[at] % (1 << StateBits)) : -1;

    /// <summary>Reads the disk. Null for a call that is not listed.</summary>
    public string? CityOf(string call) => Find(call) is >= 0 and var at
        ? Reading(() =>
        {
            var (place, city) = (new byte[4], new byte[LongestCity + 1]);
            RandomAccess.Read(file, place, cityPlaces + (4L * at));
            RandomAccess.Read(file, city, BitConverter.ToUInt32(place));
            return UserText.Clean(UserText.Decode(city.AsSpan(0, Math.Max(0, Array.IndexOf(city, (byte)'\n')))));
        })
        : null;

    private static T Reading<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new RefusalException($"{FileName} cannot be read: {fault.Message}");
        }
    }

    private int Find(string call)
    {
        if (KeyOf(call) is not { } key)
        {
            return -1;
        }

        var at = Array.BinarySearch(entries, key << StateBits);
        at = at < 0 ? ~at : at;
        return at < entries.Length && entries[at] >> StateBits == key ? at : -1;
    }

    /// <summary>Writes a new index beside the old one, which stands until <see cref="Commit"/>.</summary>
    internal sealed class Writer(string directory) : IDisposable
    {
        private readonly FileStream file = File.Create(Path.Combine(directory, FileName + ".new"), 64 * 1024);

        // Call, place of the city, state: so that sorting leaves a call's last line last. Unused pages cost no memory.
        private readonly ulong[] rows = GC.AllocateUninitializedArray<ulong>(MostCalls);

        public int Count { get; private set; }

        public void Add(uint key, int state, ReadOnlySpan<byte> city)
        {
            if (Count == MostCalls)
            {
                throw new RefusalException($"The file is over the limit of {MostCalls} calls");
            }

            rows[Count++] = ((ulong)key << (32 + StateBits)) | ((ulong)file.Position << StateBits) | (uint)state;
            file.Write(
                city.Length <= LongestCity ? city : Encoding.UTF8.GetBytes(Columns.Cut(UserText.Decode(city), LongestCity)));
            file.WriteByte((byte)'\n');
        }

        /// <summary>Sorts, syncs and renames, so a power cut leaves the old index or the new.</summary>
        public void Commit()
        {
            var sorted = rows.AsSpan(0, Count);
            sorted.Sort();
            Count = 0;
            for (var at = 0; at < sorted.Length; at++)
            {
                if (at + 1 == sorted.Length || sorted[at] >> (32 + StateBits) != sorted[at + 1] >> (32 + StateBits))
                {
                    rows[Count++] = sorted[at];
                }
            }

            using var output = new BinaryWriter(file, Encoding.UTF8, leaveOpen: true);
            foreach (var row in sorted[..Count])
            {
                output.Write((uint)(row >> StateBits));
            }

            foreach (var row in sorted[..Count])
            {
                output.Write((uint)((row >> (32 + StateBits) << StateBits) | (row % (1 << StateBits))));
            }

            output.Write(Count);
            output.Write(Mark);
            file.Flush();
            SyncedFile.Sync(file.SafeFileHandle);
            File.Move(file.Name, Path.Combine(directory, FileName), overwrite: true);
        }

        public void Dispose()
        {
            File.Delete(file.Name);
            file.Dispose();
        }
    }
}
