using System.Text;
using DxNode.Engine.Disk;
using DxNode.Engine.Geography;
using DxNode.Engine.Text;

namespace DxNode.Engine.Lookups.UsCalls;

/// <summary>
/// One import, done in short steps so that the worker has time for others. Fields are numbered from 0, in the order of the
/// FCC's Public Access Database Definitions.
/// </summary>
internal sealed class UsCallImport(string path, string directory)
{
    private const int LinesPerStep = 10_000;

    // The FCC's record numbers are near five million. A bit for each says whether that licence is in force.
    private const int MostRecordNumber = 1 << 27;

    private byte[]? inForce;

    private delegate void LineReader(ReadOnlySpan<byte> line, ReadOnlySpan<Range> fields);

    public int Calls { get; private set; }

    /// <summary>Licences that have expired or been cancelled.</summary>
    public int Lapsed { get; private set; }

    /// <summary>Lines that have no US call or no US state.</summary>
    public int Unusable { get; private set; }

    /// <summary>File and line of the first of those.</summary>
    public string? FirstUnusable { get; private set; }

    /// <summary>Whether lapsed licences could not be told from the others.</summary>
    public bool LacksStatus { get; private set; }

    /// <summary>Does the work as it is enumerated, and yields the percentage read.</summary>
    public IEnumerable<int> Steps()
    {
        using var source = new UsCallSource(path);
        var (licences, addresses) = (source.Licences, source.Addresses);
        var total = Math.Max(1, (licences?.Length ?? 0) + addresses.Length);
        if (licences is not null)
        {
            inForce = new byte[MostRecordNumber / 8];
            foreach (var read in Read(licences, ReadLicence))
            {
                yield return (int)(100 * read / total);
            }
        }

        using var writer = new UsCallIndex.Writer(directory);
        foreach (var read in Read(addresses, (line, fields) => ReadAddress(line, fields, writer)))
        {
            Calls = writer.Count;
            yield return (int)Math.Min(99, 100 * (read + (licences?.Length ?? 0)) / total);
        }

        if (writer.Count == 0)
        {
            throw new RefusalException($"{path} holds no US calls. Use the FCC's l_amat.zip, or lines such as K1ABC|Derry|NH.");
        }

        inForce = null;
        writer.Commit();
        Calls = writer.Count;
    }

    private static int RecordNumber(ReadOnlySpan<byte> field) =>
        int.TryParse(field, out var number) && number is > 0 and < MostRecordNumber ? number : 0;

    private static ReadOnlySpan<char> Upper(ReadOnlySpan<byte> field, Span<char> room)
    {
        Ascii.ToUpper(field.Trim(" \t\""u8), room, out var length);
        return room[..length];
    }

    private IEnumerable<long> Read(UsCallSource.Part part, LineReader read)
    {
        using var start = part.Open();
        var encoding = LineScanner.WideEncoding(start);
        using var scanner = new LineScanner(part.Name, part.Open(), encoding);
        var fields = new Range[18];
        bool Step()
        {
            for (var lines = 0; lines < LinesPerStep; lines++)
            {
                if (!scanner.TryRead(out var line))
                {
                    return false;
                }

                // A spreadsheet may have saved the short form with another separator.
                var count = 0;
                for (var parts = line.Contains((byte)'|') ? line.Split((byte)'|') : line.SplitAny(",;\t"u8);
                    count < fields.Length && parts.MoveNext();)
                {
                    fields[count++] = parts.Current;
                }

                read(line, fields.AsSpan(0, count));
                FirstUnusable ??= Unusable > 0 ? $"{part.Name}:{scanner.Number}" : null;
            }

            return true;
        }

        var width = encoding is null ? 1 : 2;
        while (Step())
        {
            yield return scanner.Offset * width;
        }

        // GZipStream ends without a word where a download broke off.
        if (encoding is null && scanner.Offset != part.Length)
        {
            throw new RefusalException($"{part.Name} is cut short or damaged; fetch it again");
        }
    }

    // HD: 1 record number, 5 status, of which A is active.
    private void ReadLicence(ReadOnlySpan<byte> line, ReadOnlySpan<Range> fields)
    {
        if (fields.Length > 5 && line[fields[5]] is [(byte)'A' or (byte)'a']
            && RecordNumber(line[fields[1]]) is > 0 and var number)
        {
            inForce![number / 8] |= (byte)(1 << (number % 8));
        }
    }

    // EN: 1 record number, 4 call, 5 kind of entity, of which L is the licensee, 16 city, 17 state.
    private void ReadAddress(ReadOnlySpan<byte> line, ReadOnlySpan<Range> fields, UsCallIndex.Writer writer)
    {
        Span<char> room = stackalloc char[8];
        var (call, city, state) = fields switch
        {
            [var first, var second, var third, ..] when fields.Length < 6 => (first, second, third),
            { Length: 18 } => (fields[4], fields[16], fields[17]),
            _ => default,
        };
        if (fields.Length == 18)
        {
            LacksStatus = inForce is null;
            if (Upper(line[fields[5]], room) is not ("L" or ""))
            {
                return;
            }

            if (inForce is not null && RecordNumber(line[fields[1]]) is var number
                && (inForce[number / 8] & (1 << (number % 8))) == 0)
            {
                Lapsed++;
                return;
            }
        }

        if (UsCallIndex.KeyOf(Upper(line[call], room)) is { } key
            && UsCallTable.NumberOfState(Upper(line[state], room)) is >= 0 and var code)
        {
            writer.Add(key, code, line[city].Trim(" \t\""u8));
        }
        else if (line[0] != '#')
        {
            Unusable++;
        }
    }
}
