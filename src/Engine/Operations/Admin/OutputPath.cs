using DxNode.Engine.Text;

namespace DxNode.Engine.Admin;

internal static class OutputPath
{
    /// <summary>Where a file that the sysop names goes. A slip must not replace the database, a socket or a device.</summary>
    public static string Of(NodeSettings settings, string name)
    {
        var path = Path.GetFullPath(name, Path.GetFullPath(settings.DataDirectory));
        var file = Path.GetFileName(path);
        var problem = file.Length == 0 || Directory.Exists(path) ? "is a directory"
            : file.StartsWith("dxnode.", StringComparison.Ordinal) || file.EndsWith(".sock", StringComparison.Ordinal)
                ? "is a name that the node keeps for itself"
            : path.Split('/')[1] is "dev" or "proc" or "sys"
                && !path.StartsWith("/dev/shm/", StringComparison.Ordinal) ? "is no file"
            : null;
        return problem is null ? path : throw new RefusalException($"{UserText.Excerpt(path, 200)} {problem}");
    }
}
