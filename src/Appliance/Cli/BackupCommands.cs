using DxNode.Appliance.Hosting;
using DxNode.Engine.Safekeeping;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Cli;

/// <summary><c>dxnode backup</c> and <c>dxnode restore</c>.</summary>
internal static class BackupCommands
{
    public static void Write(Options options, TextWriter output)
    {
        var path = options.File ?? Environment.CurrentDirectory;
        path = Directory.Exists(path) ? Path.Combine(path, $"dxnode-{DateTime.UtcNow:yyyyMMdd-HHmmss}.tar.gz") : path;
        output.WriteLine(Backup.Write(options.Data, options.Config, path));
    }

    public static void Read(Options options, TextWriter output)
    {
        var path = options.File ?? throw new UsageException("restore needs the name of a backup or a daily copy.");
        using var source = Open(path);

        // After sudo, the files must still be the node's own.
        if (Posix.CurrentUser() == 0 && Posix.Status(options.Data) is { User: not 0 } owner
            && !Posix.Become(owner.User, owner.Group))
        {
            throw new RefusalException($"Run this as {Posix.UserName(owner.User)}, who owns {options.Data}");
        }

        using var claim = DataDirectory.Claim(options.Data);
        Restore.From(source, options.Data, DateTime.UtcNow).ForEach(output.WriteLine);
    }

    private static FileStream Open(string path)
    {
        try
        {
            return File.Exists(path) ? File.OpenRead(path)
                : throw new RefusalException(
                    Directory.Exists(path) ? $"{path} is a folder; name a backup in it" : $"There is no file {path}");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new RefusalException($"{path} cannot be read: {fault.Message}");
        }
    }
}
