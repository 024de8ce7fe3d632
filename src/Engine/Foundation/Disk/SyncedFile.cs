using System.Runtime.InteropServices;
using System.Text;
using DxNode.Engine.Disk;
using Microsoft.Win32.SafeHandles;

namespace DxNode.Engine.Text;

/// <summary>Writes a text file so that a power cut leaves the old one or the new one. Slow, so never on the loop.</summary>
public static partial class SyncedFile
{
    private const int Interrupted = 4;

    // EINVAL and ENOTSUP: there is nothing to sync, as on a pipe.
    private static readonly int[] Harmless = [0, 22, 95];
    private static readonly TimeSpan LongestSync = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan MoreForEachMiB = TimeSpan.FromSeconds(2);

    private static volatile Task? hangingSync;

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
        var before = stream.CanSeek ? stream.Length : 0;
        write(writer);
        writer.Flush();
        try
        {
            Sync(stream.SafeFileHandle, stream.CanSeek ? stream.Length - before : 0);
        }
        catch (IOException) when (mode == FileMode.Append)
        {
            RandomAccess.SetLength(stream.SafeFileHandle, before);
            throw;
        }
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
        fault is DiskHangException ? fault.Message
        : fault.HResult is > 0 and < 200 ? Marshal.GetPInvokeErrorMessage(fault.HResult)
        : fault is DirectoryNotFoundException or FileNotFoundException ? "No such directory"
        : fault is PathTooLongException ? "File name too long"
        : "Permission denied";

    /// <summary>A new name is safe only once its directory is synced too, and the library cannot open one.</summary>
    internal static void SyncFolderOf(string path)
    {
        if (!OperatingSystem.IsWindows() && Open(Path.GetDirectoryName(path)!, 0) is >= 0 and var directory)
        {
            using var handle = new SafeFileHandle(directory, ownsHandle: true);
            TrySync(handle);
        }
    }

    /// <summary>Waits for the disk on a thread of its own, so that a card which hangs does not take a worker with it.</summary>
    /// <param name="bytes">How much may be waiting to be written, if not all of the file.</param>
    /// <exception cref="IOException">It has failed, or takes too long, or an earlier one still hangs.</exception>
    internal static void Sync(SafeFileHandle file, long? bytes = null)
    {
        if (hangingSync is { IsCompleted: false })
        {
            throw new DiskHangException(hadBegun: false);
        }

        var patience = LongestSync + (MoreForEachMiB * ((bytes ?? RandomAccess.GetLength(file)) >> 20));
        var sync = Task.Factory.StartNew(() => SyncNow(file), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        if (Task.WaitAny([sync], patience) < 0)
        {
            hangingSync = sync;
            throw new DiskHangException(hadBegun: true);
        }

        if (sync.GetAwaiter().GetResult() is var error && !Harmless.Contains(error))
        {
            throw new IOException(Marshal.GetPInvokeErrorMessage(error), error);
        }
    }

    /// <summary>For a change that has been made and cannot be taken back.</summary>
    internal static void TrySync(SafeFileHandle file)
    {
        try
        {
            Sync(file, bytes: 0);
        }
        catch (IOException)
        {
            // It stands unless the power fails too.
        }
    }

    // The library's FlushToDisk does not report a failure of fsync.
    private static int SyncNow(SafeFileHandle file)
    {
        if (OperatingSystem.IsWindows())
        {
            RandomAccess.FlushToDisk(file);
            return 0;
        }

        var error = FSync(file) == 0 ? 0 : Marshal.GetLastPInvokeError();
        return error == Interrupted ? SyncNow(file) : error;
    }

    [LibraryImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static partial int FSync(SafeFileHandle file);

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);
}
