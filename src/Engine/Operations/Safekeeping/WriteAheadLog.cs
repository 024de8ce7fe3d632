using System.Buffers.Binary;
using System.Numerics;
using Microsoft.Win32.SafeHandles;

namespace DxNode.Engine.Safekeeping;

/// <summary>
/// A write-ahead log (4.1 of the file format). SQLite takes the first bad frame for the end, and drops all that follows without
/// a word. But a power cut can tear only the last transaction, and does not change a single bit; anything else is damage, and
/// this reads on past it.
/// </summary>
internal sealed class WriteAheadLog : IDisposable
{
    private const int HeaderBytes = 32;
    private const int FrameHeaderBytes = 24;
    private const uint Magic = 0x377F0682;

    // In place of a bit of a frame: the wrong one is in the checksum itself.
    private const int NoBit = -1;

    private readonly Dictionary<long, Frame> latest = [];
    private readonly SafeFileHandle file;
    private readonly int frameBytes;
    private readonly bool isBigEndian;

    /// <param name="pageCount">That of the database's file.</param>
    public WriteAheadLog(SafeFileHandle file, int pageBytes, long pageCount)
    {
        (this.file, frameBytes, PageCount) = (file, FrameHeaderBytes + pageBytes, pageCount);
        if (PageFile.Read(file, 0, HeaderBytes) is not { Length: HeaderBytes } header)
        {
            return;
        }

        isBigEndian = PageFile.Word(header, 0) == Magic + 1 && Add(0, header.AsSpan(0, 24), true) == Long(header, 24);
        ulong[] starts = [Long(header, 24), Add(0, header.AsSpan(0, 24), isBigEndian)];
        var isSound = (PageFile.Word(header, 0) & ~1u) == Magic && starts[0] == starts[1];
        if ((isSound ? Long(header, 16) : FindSalts(starts)) is { } salts)
        {
            Take(Frames(salts, starts), isSound ? Health.Sound : Health.Mended);
        }
    }

    // Worst last.
    private enum Health
    {
        Sound,

        /// <summary>One bit is wrong, and it is known which.</summary>
        Mended,

        /// <summary>One bit is wrong, and the checksum fits several.</summary>
        Flipped,
        Bad,
    }

    /// <summary>The number of pages in the database after the last transaction.</summary>
    public long PageCount { get; private set; }

    /// <summary>Whether SQLite would drop transactions that were committed.</summary>
    public bool IsDamaged { get; private set; }

    /// <summary>Whether some page may still be wrong or out of date.</summary>
    public bool HasBadPages { get; private set; }

    /// <returns>Null if the log has no such page.</returns>
    public byte[]? Page(long number) => latest.TryGetValue(number, out var frame) && Read(frame.At, frame.WrongBit) is { } bytes
        ? bytes[FrameHeaderBytes..]
        : null;

    public void Dispose() => file.Dispose();

    private static ulong Long(ReadOnlySpan<byte> bytes, int at) => BinaryPrimitives.ReadUInt64BigEndian(bytes[at..]);

    private static uint Word(ReadOnlySpan<byte> bytes, bool isBigEndian) =>
        isBigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);

    // 4.2, with both halves of the checksum in one number as a frame stores them.
    private static ulong Add(ulong sum, ReadOnlySpan<byte> bytes, bool isBigEndian)
    {
        var (first, second) = ((uint)(sum >> 32), (uint)sum);
        for (; bytes.Length > 0; bytes = bytes[8..])
        {
            first += Word(bytes, isBigEndian) + second;
            second += Word(bytes[4..], isBigEndian) + first;
        }

        return ((ulong)first << 32) | second;
    }

    private ulong Checksum(ulong start, byte[] frame) =>
        Add(Add(start, frame.AsSpan(0, 8), isBigEndian), frame.AsSpan(FrameHeaderBytes), isBigEndian);

    private byte[]? Read(long at, int wrongBit = NoBit)
    {
        var frame = PageFile.Read(file, at, frameBytes);
        if (frame.Length == frameBytes && wrongBit != NoBit)
        {
            frame[wrongBit / 8] ^= (byte)(1 << (wrongBit % 8));
        }

        return frame.Length == frameBytes ? frame : null;
    }

    private IEnumerable<long> Places() => Enumerable.Range(0, (int)((RandomAccess.GetLength(file) - HeaderBytes) / frameBytes))
        .Select(number => HeaderBytes + ((long)number * frameBytes));

    // A log is reused from its start, so the first frame that is whole has the present salts.
    private ulong? FindSalts(ulong[] starts)
    {
        foreach (var frame in Places().Select(at => Read(at)).OfType<byte[]>())
        {
            if (PageFile.Word(frame, 0) > 0 && starts.Any(start => Checksum(start, frame) == Long(frame, 16)))
            {
                return Long(frame, 8);
            }

            starts = [Long(frame, 16)];
        }

        return null;
    }

    // Each frame stores the running checksum, so it can be judged whatever has happened to those before it.
    private IEnumerable<Frame> Frames(ulong salts, ulong[] starts)
    {
        foreach (var at in Places())
        {
            if (Read(at) is not { } frame || BitOperations.PopCount(Long(frame, 8) ^ salts) > 1)
            {
                // Left from an earlier use of the file, or wiped.
                yield return new Frame(at, 0, 0, Health.Bad, NoBit);
                continue;
            }

            var (stored, sums) = (Long(frame, 16), Array.ConvertAll(starts, start => Checksum(start, frame)));
            var (health, wrongBit) = sums.Contains(stored) ? (Long(frame, 8) == salts ? Health.Sound : Health.Mended, NoBit)
                : WrongBits(frame, sums[0]).Take(2).ToList() switch
                {
                    [] => (Health.Bad, NoBit),
                    [var bit] => (Health.Mended, bit),
                    _ => (Health.Flipped, NoBit),
                };
            starts = sums.Contains(stored) ? [stored] : [stored, sums[0]];
            frame = wrongBit == NoBit ? frame : Read(at, wrongBit) ?? frame;
            yield return new Frame(at, PageFile.Word(frame, 0), PageFile.Word(frame, 4), health, wrongBit);
        }
    }

    /// <summary>Each bit that alone would explain a frame's checksum. That is linear, so its error is run backwards.</summary>
    private IEnumerable<int> WrongBits(byte[] frame, ulong computed)
    {
        var stored = Long(frame, 16);
        if (BitOperations.IsPow2(stored ^ computed))
        {
            yield return NoBit;
        }

        var (first, second) = ((uint)(stored >> 32) - (uint)(computed >> 32), (uint)stored - (uint)computed);
        for (var pair = frameBytes - 8; pair >= 0; pair = pair == FrameHeaderBytes ? 0 : pair - 8)
        {
            var (at, bit) = (first == 0 ? pair + 4 : pair, BitOperations.TrailingZeroCount(second));
            if ((first == 0 || first == second) && Word(frame.AsSpan(at), isBigEndian) is var word
                && (word ^ (1u << bit)) - word == second)
            {
                yield return (8 * (at + (isBigEndian ? 3 - (bit / 8) : bit / 8))) + (bit % 8);
            }

            second -= first;
            first -= second;
        }
    }

    // A transaction that is not torn proves that all before it were synced.
    private void Take(IEnumerable<Frame> frames, Health worst)
    {
        var (pending, isTorn) = (new List<Frame>(), false);
        foreach (var frame in frames)
        {
            pending.Add(frame);
            (isTorn, worst) = (isTorn || frame.Health == Health.Bad, frame.Health > worst ? frame.Health : worst);
            if (frame.PagesAfterCommit > 0 && !isTorn)
            {
                pending.ForEach(logged => latest[logged.Page] = logged);
                PageCount = frame.Health < Health.Flipped ? frame.PagesAfterCommit : PageCount + pending.Count;
                (IsDamaged, HasBadPages) = (worst > Health.Sound, worst > Health.Mended);
                pending.Clear();
            }

            isTorn &= frame.PagesAfterCommit == 0;
        }
    }

    private readonly record struct Frame(long At, long Page, long PagesAfterCommit, Health Health, int WrongBit);
}
