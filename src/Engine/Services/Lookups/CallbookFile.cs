using System.Buffers;
using System.Text;
using DxNode.Engine.Disk;
using DxNode.Engine.Text;

namespace DxNode.Engine.Lookups;

/// <summary>
/// One of CLX's callbook files: lines of fields between commas, the first a call that may be padded with blanks. Its index is a
/// 16-bit hash for each line, so it costs 2 MB for a million calls and does not rely on the file's order.
/// </summary>
internal sealed class CallbookFile
{
    private const int LinesPerBlock = 64;
    private const int MostLines = 4_000_000;
    private static readonly SearchValues<char> CallCharacters = SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/");

    private readonly string path;
    private readonly (DateTime Written, long Length) version;
    private readonly Encoding? encoding;
    private readonly List<ushort> hashes = [];
    private readonly List<long> blocks = [0];

    /// <summary>Reads the whole file.</summary>
    public CallbookFile(string path)
    {
        using var stream = File.OpenRead(path);
        (this.path, version, encoding) = (path, VersionOf(path), LineScanner.WideEncoding(stream));
        using var scanner = ScanFrom(0);
        Span<char> room = stackalloc char[32];
        while (scanner.TryRead(out var line))
        {
            var call = CallIn(line, room);
            Fault ??= call.Length > 0 || line[0] is (byte)'#' or (byte)',' ? null
                : $"{path}:{scanner.Number}: expected a call, a comma and then the address";
            Calls += call.Length > 0 ? 1 : 0;
            hashes.Add(hashes.Count < MostLines
                ? Hash(call)
                : throw new RefusalException($"{path} is over the limit of {MostLines} lines"));
            if (hashes.Count % LinesPerBlock == 0)
            {
                blocks.Add(scanner.Offset);
            }
        }

        hashes.TrimExcess();
    }

    public int Calls { get; }

    /// <summary>The first line that is no entry, with its place, or null.</summary>
    public string? Fault { get; }

    public bool IsCurrent => version == VersionOf(path);

    /// <summary>The fields after the call that are not empty, or null.</summary>
    public IReadOnlyList<string>? Find(string call)
    {
        Span<char> room = stackalloc char[32];
        var from = 0;
        while (from < hashes.Count && hashes.IndexOf(Hash(call), from) is >= 0 and var at)
        {
            // Offsets mean nothing in a file that is transcoded, so that is read from its start.
            var (block, count) = encoding is null ? (at / LinesPerBlock, LinesPerBlock) : (0, hashes.Count);
            using var scanner = ScanFrom(blocks[block]);
            for (var read = 0; read < count && scanner.TryRead(out var line); read++)
            {
                if (CallIn(line, room).SequenceEqual(call))
                {
                    return Fields(UserText.Decode(line));
                }
            }

            from = (block * LinesPerBlock) + count;
        }

        return null;
    }

    // By handle, since the file may be a link to a CD-ROM.
    private static (DateTime, long) VersionOf(string path)
    {
        using var file = File.OpenHandle(path);
        return (File.GetLastWriteTimeUtc(file), RandomAccess.GetLength(file));
    }

    private static ushort Hash(ReadOnlySpan<char> call) => (ushort)string.GetHashCode(call);

    // A spreadsheet may have saved the file with semicolons or tabs, and with quotes.
    private static ReadOnlySpan<char> CallIn(ReadOnlySpan<byte> line, Span<char> room)
    {
        var (length, end) = (0, line.IndexOfAny(",;\t"u8));
        foreach (var character in end >= 0 && end <= room.Length ? line[..end] : [])
        {
            if (character is not ((byte)' ' or (byte)'"' or 0xC2 or 0xA0))
            {
                room[length++] = char.ToUpperInvariant((char)character);
            }
        }

        var call = room[..length];
        return call.ContainsAnyInRange('0', '9') && !call.ContainsAnyExcept(CallCharacters) ? call : [];
    }

    private static List<string> Fields(string line)
    {
        var (separator, fields, isQuoted) = (line[line.AsSpan().IndexOfAny(",;\t")], new List<StringBuilder> { new() }, false);
        foreach (var character in line)
        {
            isQuoted ^= character == '"';
            if (character == separator && !isQuoted)
            {
                fields.Add(new StringBuilder());
            }
            else if (character != '"')
            {
                fields[^1].Append(character);
            }
        }

        return [.. fields.Skip(1).Select(field => UserText.Excerpt(field.ToString().Trim(), 70)).Where(field => field.Length > 0)
            .Take(20)];
    }

    private LineScanner ScanFrom(long offset)
    {
        var stream =
            new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0) { Position = offset };
        return new LineScanner(path, stream, encoding);
    }
}
