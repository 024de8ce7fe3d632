using System.Text;

namespace DxNode.Appliance.Web.Health;

/// <summary>The node's graphs and each port's. The file has the node's, and then a name, a NUL and those of each port.</summary>
internal sealed class GraphSet
{
    public GraphStore Node { get; private set; } = new();

    public Dictionary<string, GraphStore> Ports { get; private set; } = [];

    public void Add(long unixTime, Sample node, List<(string Name, Sample Sample)> ports)
    {
        Node.Add(unixTime, node);
        foreach (var (name, sample) in ports)
        {
            (Ports.GetValueOrDefault(name) ?? (Ports[name] = new())).Add(unixTime, sample);
        }

        // A port that is taken out of the configuration for a repair finds its graphs again, for as long as they would show.
        foreach (var name in Ports.Keys.Except(ports.Select(port => port.Name)).ToList())
        {
            if (Ports[name].Read(GraphSpan.All[^1], unixTime).All(step => step is null))
            {
                Ports.Remove(name);
            }
        }
    }

    public byte[] ToBytes() =>
    [
        .. Node.ToBytes(),
        .. Ports.SelectMany(port => Encoding.UTF8.GetBytes($"{port.Key}\0").Concat(port.Value.ToBytes())),
    ];

    /// <returns>False, with nothing changed, if the bytes are not a set's.</returns>
    public bool TryRestore(ReadOnlySpan<byte> bytes)
    {
        var (node, ports) = (new GraphStore(), new Dictionary<string, GraphStore>());
        var isSound = TryTake(ref bytes, node);
        while (isSound && bytes.IndexOf((byte)0) is > 0 and var length)
        {
            var port = ports[Encoding.UTF8.GetString(bytes[..length])] = new();
            bytes = bytes[(length + 1)..];
            isSound = TryTake(ref bytes, port);
        }

        (Node, Ports) = isSound && bytes.IsEmpty ? (node, ports) : (Node, Ports);
        return Node == node;
    }

    private static bool TryTake(ref ReadOnlySpan<byte> bytes, GraphStore store)
    {
        var length = Math.Min(bytes.Length, GraphStore.Size);
        var isSound = store.TryRestore(bytes[..length]);
        bytes = bytes[length..];
        return isSound;
    }
}
