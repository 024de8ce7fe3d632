using System.Runtime.InteropServices;
using System.Text;

namespace DxNode.Engine.Text;

/// <summary>Writes a text file so that a power cut leaves the old one or the new one. Slow, so never on the loop.</summary>
public static partial class SyncedFile
{
    /// <summary>Writes the lines, or removes the file if there are none.</summary>
    /// <returns>The number of lines.</returns>
    /// <exception cref="RefusalException">It cannot be written, and the old file stands.</exception>
    public static int Replace(string path, IReadOnlyList<string> lines)
    {
        if (lines.Count > 0)
        {
            Write(path, writer => writer.Write(string.Join('\n', lines) + "\n"));
        }
        else if (File.Exists(path))
        {
            Refusing(path, () => File.Delete(path));
        }

        return lines.Count;
    }

    /// <param name="beforeSwap">Runs once the new file is safe and the old one is still in its place.</param>
    public static void Write(string path, Action<TextWriter> write, Action? beforeSwap = null) => Refusing(path, () =>
    {
        var draft = Path.Combine(Path.GetDirectoryName(path)!, $".{Path.GetFileName(path)}.new");
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        try
        {
            File.Delete(draft);
            Pour(draft, FileMode.CreateNew, write);
            beforeSwap?.Invoke();
            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    });

    public static void Write(string path, byte[] bytes) => Write(path, writer => ((StreamWriter)writer).BaseStream.Write(bytes));

    public static void Append(string path, Action<TextWriter> write) => Refusing(path, () => Pour(path, FileMode.Append, write));

    private static void Pour(string path, FileMode mode, Action<TextWriter> write)
    {
        using var stream = new FileStream(path, mode, FileAccess.Write);
        using var writer = new StreamWriter(stream, new UTF8Encoding(false)) { NewLine = "\n" };
        write(writer);
        writer.Flush();
        stream.Flush(flushToDisk: true);
    }

    private static void Refusing(string path, Action change)
    {
        try
        {
            change();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new RefusalException($"Sorry, {Path.GetFileName(path)} is not saved: {(Phrase)Cause(fault)}");
        }

        SyncFolderOf(path);
    }

    /// <summary>Why a file cannot be written. The library's own message names the path, which may be a draft's.</summary>
    internal static string Cause(Exception fault) =>
        fault.HResult is > 0 and < 200 ? Marshal.GetPInvokeErrorMessage(fault.HResult)
        : fault is DirectoryNotFoundException or FileNotFoundException ? "No such directory"
        : fault is PathTooLongException ? "File name too long"
        : "Permission denied";

    /// <summary>A new name is safe only once its directory is synced too, and the library cannot open one.</summary>
    internal static void SyncFolderOf(string path)
    {
        if (!OperatingSystem.IsWindows() && Open(Path.GetDirectoryName(path)!, 0) is >= 0 and var directory)
        {
            using var handle = new Microsoft.Win32.SafeHandles.SafeFileHandle(directory, ownsHandle: true);
            RandomAccess.FlushToDisk(handle);
        }
    }

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);
}
