using System.Text;
using DxNode.Appliance.Hosting;
using DxNode.Appliance.Serial;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Cli.Setup;

/// <summary>Reads and replaces the configuration, which may hold passwords and must outlast a power cut.</summary>
internal static class ConfigurationFile
{
    private const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead;

    /// <summary>The commented file that the package installs too.</summary>
    public static string Sample
    {
        get
        {
            using var reader = new StreamReader(typeof(ConfigurationFile).Assembly.GetManifestResourceStream("dxnode.toml")!);
            return reader.ReadToEnd();
        }
    }

    /// <summary>The sample, if the file is absent or empty.</summary>
    public static string Read(string path) =>
        Path.Exists(path) && TextFile.Read(path).Text is var text && text.Trim().Length > 0 ? text : Sample;

    /// <summary>Refuses before the questions are asked, and not after.</summary>
    public static void DemandWritable(string path)
    {
        var directory = Path.GetDirectoryName(SerialDevices.Resolve(path))!;
        if (Directory.Exists(directory) && !Posix.MayReadAndWrite(directory))
        {
            throw new RefusalException($"{path} cannot be written. Run setup with sudo, and on a root that is not read-only.");
        }
    }

    /// <returns>What was done.</returns>
    public static string Write(string path, string text)
    {
        var target = SerialDevices.Resolve(path);
        try
        {
            var old = File.Exists(target) ? File.ReadAllBytes(target) : null;
            if (old is not null && TextFile.Read(target).Text == text)
            {
                return $"{path} needs no change";
            }

            var directory = Directory.CreateDirectory(Path.GetDirectoryName(target)!).FullName;
            var (owner, mode) = old is null
                ? (Posix.Status(directory), Private)
                : (Posix.Status(target), File.GetUnixFileMode(target));
            if (old is not null)
            {
                Replace(target + ".old", old, owner, mode);
            }

            Replace(target, Encoding.UTF8.GetBytes(text), owner, mode);
            return old is null ? $"Wrote {path}" : $"Wrote {path}; what it held before is in {target}.old";
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new RefusalException($"{path} cannot be written: {fault.Message}");
        }
    }

    private static void Replace(string path, byte[] bytes, FileStatus? owner, UnixFileMode mode)
    {
        var fresh = path + ".new";
        File.Delete(fresh);
        using (var file = new FileStream(
            fresh, new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, UnixCreateMode = Private }))
        {
            // Only root may give a file away, and anyone else is writing their own.
            _ = owner is { } status
                ? Posix.SetOwner((int)file.SafeFileHandle.DangerousGetHandle(), status.User, status.Group)
                : 0;
            File.SetUnixFileMode(file.SafeFileHandle, mode);
            file.Write(bytes);
            file.Flush();
            SyncedFile.Sync(file.SafeFileHandle);
        }

        File.Move(fresh, path, overwrite: true);
    }
}
