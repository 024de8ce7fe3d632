namespace DxNode.Fuzz.Targets;

/// <summary>A target that runs in a whole engine. The first byte of an input chooses the way in.</summary>
internal abstract class ClusterTarget : Target
{
    private readonly Reused<Cluster> cluster = new(() => new Cluster());

    public sealed override void Run(byte[] input)
    {
        if (input is [var first, .. var rest])
        {
            cluster.Use(cluster => Run(cluster, (char)first, rest));
        }
    }

    public override void Dispose()
    {
        cluster.Dispose();
        base.Dispose();
    }

    protected abstract void Run(Cluster cluster, char way, byte[] bytes);
}
