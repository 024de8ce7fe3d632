using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace DxNode.Engine.Automation;

/// <summary>
/// Tells with one system call whether anything in some folders has changed: inotify(7), read without waiting. A folder's
/// own time would miss a chmod or an edit, and the library's watcher needs a thread and tells of a change only later.
/// </summary>
internal sealed partial class FolderWatch : IDisposable
{
    // IN_NONBLOCK and IN_CLOEXEC, on x64 and arm64.
    private const int Flags = 0x80800;

    // All that changes a file, a name in the folder, or the folder itself.
    private const uint Changes = 0xFC6;

    private SafeFileHandle? events;

    // Null until a folder is added, and false if the system has refused one.
    private bool? seesAll;

    /// <summary>Whether the folders must be listed and added again. That is always so while none is watched.</summary>
    public bool TakeChange()
    {
        Span<byte> unread = stackalloc byte[1024];
        var hasChanged = seesAll != true;
        while (seesAll is not null && events is { IsClosed: false } && Read(events, unread, unread.Length) > 0)
        {
            hasChanged = true;
        }

        seesAll = hasChanged ? null : seesAll;
        return hasChanged;
    }

    /// <summary>Call it before listing the folder, so that no change falls between the two.</summary>
    public void Add(string folder)
    {
        events ??= OperatingSystem.IsLinux() && Open(Flags) is >= 0 and var descriptor
            ? new SafeFileHandle(descriptor, ownsHandle: true)
            : null;
        seesAll = events is { IsClosed: false } && AddWatch(events, folder, Changes) >= 0 && seesAll != false;
    }

    public void Dispose() => events?.Dispose();

    [LibraryImport("libc", EntryPoint = "inotify_init1")]
    private static partial int Open(int flags);

    [LibraryImport("libc", EntryPoint = "inotify_add_watch", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int AddWatch(SafeFileHandle events, string path, uint mask);

    [LibraryImport("libc", EntryPoint = "read")]
    private static partial nint Read(SafeFileHandle events, Span<byte> buffer, nint length);
}
