using DxNode.Engine.Disk;
using DxNode.Engine.Text;
using Microsoft.Win32.SafeHandles;

namespace DxNode.Appliance.Hosting;

internal static class DataDirectory
{
    private const UnixFileMode OwnerAndGroup =
        UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
        | UnixFileMode.GroupRead | UnixFileMode.GroupExecute;

    private const string LockName = "dxnode.lock";

    // EWOULDBLOCK, which .NET passes on from flock.
    public const int Locked = 11;

    // ERROR_SHARING_VIOLATION.
    private const int LockedOnWindows = unchecked((int)0x80070020);

    /// <summary>Makes the directory if need be and locks it until the result is disposed of or the process ends.</summary>
    /// <exception cref="RefusalException">It cannot be written, or another node has it.</exception>
    public static IDisposable Claim(string path) => Claim(path, FileAccess.ReadWrite);

    /// <summary>The same for the node, which runs on a read-only disk too.</summary>
    /// <returns>Null if there can be no lock. Nor can anything be written then.</returns>
    public static IDisposable? ClaimToRun(string path) => DataFiles.MayWrite(path) ? Claim(path)
        : File.Exists(Path.Combine(path, LockName)) ? Claim(path, FileAccess.Read)
        : null;

    private static SafeFileHandle Claim(string path, FileAccess access)
    {
        try
        {
            _ = OperatingSystem.IsWindows() ? Directory.CreateDirectory(path) : Directory.CreateDirectory(path, OwnerAndGroup);
            return File.OpenHandle(Path.Combine(path, LockName), FileMode.OpenOrCreate, access, FileShare.None);
        }
        catch (IOException fault) when (fault.HResult is Locked or LockedOnWindows)
        {
            throw new RefusalException($"Another dxnode is running on {path}. Stop it, or name another directory with --data.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new RefusalException($"{path} cannot be the data directory: {fault.Message} Name another with --data.");
        }
    }
}
