namespace DxNode.Engine.Connections;

/// <summary>Bytes of text that have passed, without what the transport adds.</summary>
public readonly record struct ByteCounts(long In, long Out)
{
    public static ByteCounts operator +(ByteCounts a, ByteCounts b) => new(a.In + b.In, a.Out + b.Out);
}
