using System.Runtime.InteropServices;

namespace DxNode.Appliance.Hosting;

/// <summary>Who owns a file, and what kind it is.</summary>
internal readonly record struct FileStatus(uint User, uint Group, ushort Mode)
{
    public bool IsCharacterDevice => (Mode & 0xF000) == 0x2000;
}

/// <summary>What .NET does not tell about users and files. The layouts are the same on x64 and arm64.</summary>
internal static partial class Posix
{
    private const int CurrentDirectory = -100;
    private const uint BasicFields = 0x7FF;
    private const int ReadAndWrite = 6;

    /// <summary>Follows links. Null if there is no such file, or no way to it.</summary>
    public static FileStatus? Status(string path)
    {
        Span<byte> status = stackalloc byte[256];
        return Statx(CurrentDirectory, path, 0, BasicFields, status) == 0
            ? new(BitConverter.ToUInt32(status[20..]), BitConverter.ToUInt32(status[24..]), BitConverter.ToUInt16(status[28..]))
            : null;
    }

    /// <summary>The device and inode of a file, which are the same by whatever path it is reached.</summary>
    public static string? Identity(string path)
    {
        Span<byte> status = stackalloc byte[256];
        return Statx(CurrentDirectory, path, 0, BasicFields, status) == 0
            ? $"{BitConverter.ToUInt64(status[136..]):x}-{BitConverter.ToUInt64(status[32..]):x}"
            : null;
    }

    public static bool MayReadAndWrite(string path) => Access(path, ReadAndWrite) == 0;

    public static string UserName(uint user) => NameIn(GetUser(user)) ?? $"{user}";

    public static string GroupName(uint group) => NameIn(GetGroup(group)) ?? $"{group}";

    /// <summary>Gives up root for good, and becomes a user with all that user's groups.</summary>
    public static bool Become(uint user, uint group) =>
        InitGroups(UserName(user), group) == 0 && SetGroup(group) == 0 && SetUser(user) == 0;

    [LibraryImport("libc", EntryPoint = "geteuid")]
    public static partial uint CurrentUser();

    [LibraryImport("libc", EntryPoint = "fchown")]
    public static partial int SetOwner(int descriptor, uint user, uint group);

    /// <summary>Does not follow a link.</summary>
    [LibraryImport("libc", EntryPoint = "lchown", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetOwner(string path, uint user, uint group);

    /// <summary>Writes out all that the kernel holds for any disk.</summary>
    [LibraryImport("libc", EntryPoint = "sync")]
    public static partial void SyncDisks();

    // struct passwd and struct group both start with the name.
    private static string? NameIn(nint entry) => entry == 0 ? null : Marshal.PtrToStringUTF8(Marshal.ReadIntPtr(entry));

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int directory, string path, int flags, uint mask, Span<byte> status);

    [LibraryImport("libc", EntryPoint = "access", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Access(string path, int mode);

    [LibraryImport("libc", EntryPoint = "getpwuid")]
    private static partial nint GetUser(uint user);

    [LibraryImport("libc", EntryPoint = "getgrgid")]
    private static partial nint GetGroup(uint group);

    [LibraryImport("libc", EntryPoint = "initgroups", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int InitGroups(string user, uint group);

    [LibraryImport("libc", EntryPoint = "setgid")]
    private static partial int SetGroup(uint group);

    [LibraryImport("libc", EntryPoint = "setuid")]
    private static partial int SetUser(uint user);
}
