using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace DxNode.Engine.Text;

/// <summary>A file that a sysop edits, read however their editor saved it. Faults name the file and line.</summary>
public sealed class TextFile(string name, string text)
{
    public string Name { get; } = name;

    /// <summary>The contents, with LF for every kind of line end.</summary>
    public string Text { get; } = text.Replace("\r\n", "\n").Replace('\r', '\n').Replace('\u00A0', ' ').TrimEnd('\u001A');

    /// <exception cref="RefusalException">The file is missing, unreadable, too large or not text.</exception>
    public static TextFile Read(string path, int mostMiB = 1)
    {
        try
        {
            if (Directory.Exists(path))
            {
                throw new RefusalException($"{path} is a directory, not a file");
            }

            // Read by count, since a pipe or a device has no length to check.
            using var stream = File.OpenRead(path);
            using var bytes = new MemoryStream();
            var block = new byte[16 * 1024];
            while (stream.Read(block) is > 0 and var count)
            {
                bytes.Write(block, 0, count);
                if (bytes.Length > mostMiB << 20)
                {
                    throw new RefusalException($"{path} is over the limit of {mostMiB} MiB");
                }
            }

            var text = Decode(bytes.GetBuffer().AsSpan(0, (int)bytes.Length));
            return text.Contains('\0') ? throw new RefusalException($"{path} is not a text file") : new TextFile(path, text);
        }
        catch (Exception fault) when (fault is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new RefusalException($"{path} does not exist");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new RefusalException($"{path} cannot be read: {fault.Message}");
        }
    }

    /// <summary>A file that came by other means than the disk.</summary>
    public static TextFile Of(string name, ReadOnlySpan<byte> bytes) => new(name, Decode(bytes));

    /// <summary>A file built into the engine.</summary>
    public static TextFile Embedded(string name)
    {
        using var reader = new StreamReader(typeof(TextFile).Assembly.GetManifestResourceStream(name)!);
        return new TextFile($"built-in {name}", reader.ReadToEnd());
    }

    /// <summary>The trimmed lines that are neither blank nor start with a comment mark, numbered from 1.</summary>
    public IEnumerable<(int Number, string Text)> Lines(string commentMarks = "#")
    {
        using var reader = new StringReader(Text);
        for (var number = 1; reader.ReadLine()?.Trim() is { } line; number++)
        {
            if (line.Length > 0 && !commentMarks.Contains(line[0]))
            {
                yield return (number, line);
            }
        }
    }

    public RefusalException Fault(int line, string problem) => new($"{Name}:{line}: {problem}");

    /// <summary>Reads one line's worth, and gives any refusal this file's name and the line.</summary>
    public T At<T>(int line, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (RefusalException fault)
        {
            throw Fault(line, fault.Message);
        }
    }

    /// <summary>The same for a reader that keeps what it finds.</summary>
    public void At(int line, Action read) => At(line, () =>
    {
        read();
        return true;
    });

    private static string Decode(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xEF, 0xBB, 0xBF, ..] => DecodeBytes(bytes[3..]),
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32.GetString(bytes[4..]),
        [0xFF, 0xFE, ..] => Encoding.Unicode.GetString(bytes[2..]),
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode.GetString(bytes[2..]),

        // UTF-16 without a mark shows by the zero half of its first character.
        [not 0, 0, ..] => Encoding.Unicode.GetString(bytes),
        [0, not 0, ..] => Encoding.BigEndianUnicode.GetString(bytes),
        _ => DecodeBytes(bytes),
    };

    // A stray byte in a file that is otherwise UTF-8 must not turn all its other letters into Latin-1.
    private static string DecodeBytes(ReadOnlySpan<byte> bytes)
    {
        if (Utf8.IsValid(bytes))
        {
            return Encoding.UTF8.GetString(bytes);
        }

        var (text, votesForUtf8) = (new StringBuilder(bytes.Length), 0);
        for (var rest = bytes; !rest.IsEmpty;)
        {
            var isValid = Rune.DecodeFromUtf8(rest, out var letter, out var length) == OperationStatus.Done;
            votesForUtf8 += !isValid ? -1 : length > 1 ? 1 : 0;
            _ = isValid && length > 1 ? text.Append(letter) : text.Append((char)rest[0]);
            rest = rest[(isValid ? length : 1)..];
        }

        return votesForUtf8 > 0 ? text.ToString() : Encoding.Latin1.GetString(bytes);
    }
}
