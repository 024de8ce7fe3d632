using DxNode.Engine.Text;

namespace DxNode.Fuzz.Targets;

/// <summary>The first byte chooses a file of the data directory, and the rest is what the file holds.</summary>
internal abstract class FileTarget : ClusterTarget
{
    protected abstract IReadOnlyList<Reader> Readers { get; }

    /// <summary>Reads it and no more. That is for files that hold commands, which would run at level 9.</summary>
    protected static Reader Parsed(char letter, string name, Func<TextFile, object?> parse) =>
        new(letter, name, (_, path) => parse(TextFile.Read(path)));

    /// <summary>Has the node load it, and a user then do what depends on it.</summary>
    protected static Reader Used(char letter, string name, string load, string use) => new(letter, name, (cluster, _) =>
    {
        cluster.Node.Sysop.Run(load);
        var user = cluster.Node.LogIn("G4AAA");
        cluster.Send(user, use);
        user.Connection.Lose("hung up");
    });

    protected override void Run(Cluster cluster, char way, byte[] bytes)
    {
        var reader = Readers.FirstOrDefault(reader => reader.Letter == way) ?? Readers[way % Readers.Count];
        var path = cluster.Node.Files.Write(reader.Name, "");
        File.WriteAllBytes(path, reader.Prepare(bytes));
        try
        {
            reader.Read(cluster, path);
        }
        catch (RefusalException)
        {
            // The right answer to a faulty file.
        }
        finally
        {
            File.Delete(path);
        }

        cluster.Finish();
    }

    protected sealed record Reader(char Letter, string Name, Action<Cluster, string> Read)
    {
        public Func<byte[], byte[]> Prepare { get; init; } = bytes => bytes;
    }
}
