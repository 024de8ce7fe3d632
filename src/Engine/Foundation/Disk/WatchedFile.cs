namespace DxNode.Engine.Text;

/// <summary>
/// A small file that takes effect as soon as the sysop saves it. Each use costs a look at its time and size; after a
/// faulty edit the last good version stays in force.
/// </summary>
/// <param name="complain">Is told of each faulty version once.</param>
public sealed class WatchedFile<T>(string path, Func<TextFile, T> parse, Action<string> complain)
    where T : class
{
    private (DateTime Changed, long Length)? seen;
    private T? good;
    private bool wasClosed;

    /// <summary>Null while there is no file.</summary>
    public T? Current
    {
        get
        {
            try
            {
                // A chmod or a chown changes neither time nor size.
                return Stamp() == seen && !(wasClosed && CanOpen()) ? good : Load();
            }
            catch (RefusalException fault)
            {
                complain($"{fault.Message}; {(good is null ? "the file is not used" : "its last good version stays in force")}");
                return good;
            }
        }
    }

    /// <exception cref="RefusalException">The file is faulty.</exception>
    public T? Load()
    {
        seen = Stamp();
        wasClosed = seen is not null && !CanOpen();
        return good = seen is null ? null : parse(TextFile.Read(path));
    }

    private bool CanOpen()
    {
        try
        {
            File.OpenHandle(path).Dispose();
            return true;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    // A link's own time says nothing of the file that it leads to.
    private (DateTime, long)? Stamp()
    {
        try
        {
            var file = new FileInfo(path);
            file = file is { Exists: true, LinkTarget: not null } ? (FileInfo)file.ResolveLinkTarget(true)! : file;
            return file.Exists ? (file.LastWriteTimeUtc, file.Length) : null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return seen;
        }
    }
}
