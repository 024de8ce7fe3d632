using DxNode.Engine.Text;

namespace DxNode.Engine.Lookups;

/// <summary>
/// CLX's callbook directories. A file is indexed when it is first searched and after each change. Use it on one worker.
/// </summary>
public sealed class LocalCallbooks(string dataDirectory, IReadOnlyList<string>? order)
{
    public const string DirectoryName = "callb";

    private readonly string root = Path.Combine(dataDirectory, DirectoryName);
    private readonly Dictionary<string, CallbookFile> indexes = [];

    /// <summary>For <c>dxnode check</c>.</summary>
    /// <exception cref="RefusalException">Lists the faulty files.</exception>
    public string Check()
    {
        var faults = new List<string>();
        var calls = Search(file => file.Calls, faults).Sum();
        return faults.Count == 0
            ? $"{Plural.Of(calls, "call")} read from {root}"
            : throw new RefusalException(string.Join('\n', faults));
    }

    /// <summary>The first entry for a call, and whether there is any file to search.</summary>
    /// <param name="faults">Gets what the sysop should mend. A faulty file does not hide the others.</param>
    internal (IReadOnlyList<string>? Entry, bool HasFiles) Find(string call, List<string> faults) =>
        (Search(file => file.Find(call), faults).FirstOrDefault(entry => entry is not null), indexes.Count > 0);

    private static T? Guarded<T>(string path, Func<T> read, List<string> faults)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or RefusalException)
        {
            faults.Add(fault is RefusalException ? fault.Message : $"{path} cannot be read: {fault.Message}");
            return default;
        }
    }

    // CLX keeps its own indexes beside the data.
    private static bool IsData(string path) => Path.GetExtension(path).ToLowerInvariant() is ".c" or ".s"
        && !Path.GetFileName(path).StartsWith("clx_idx.", StringComparison.OrdinalIgnoreCase);

    private IEnumerable<T?> Search<T>(Func<CallbookFile, T> search, List<string> faults)
    {
        var directories = order?.Select(name => Path.Combine(root, name))
            ?? (Directory.Exists(root)
                ? Guarded(root, () => Directory.GetDirectories(root), faults)?.Order().Prepend(root)
                : null);
        var paths = (directories ?? []).SelectMany(directory =>
            (Guarded(directory, () => Directory.GetFiles(directory), faults) ?? []).Where(IsData).Order()).ToList();
        indexes.Keys.Except(paths).ToList().ForEach(gone => indexes.Remove(gone));
        return paths.Select(path => Guarded(path, () => search(Index(path, faults)), faults));
    }

    private CallbookFile Index(string path, List<string> faults)
    {
        if (indexes.GetValueOrDefault(path) is not { IsCurrent: true } file)
        {
            file = indexes[path] = new CallbookFile(path);
            faults.AddRange(file.Fault is null ? [] : [file.Fault]);
        }

        return file;
    }
}
