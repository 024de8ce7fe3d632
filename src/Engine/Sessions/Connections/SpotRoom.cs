namespace DxNode.Engine.Connections;

/// <summary>What is left of a burst for whole spot lines, each with an ending of one byte.</summary>
/// <param name="IsUnused">The burst is still empty, so it takes one line of any length.</param>
public readonly record struct SpotRoom(int Bytes, bool IsUnused = false)
{
    public static SpotRoom Unlimited => new(int.MaxValue);

    public SpotRoom After(OutboxItem item) => new(Bytes - item.Text.Length - 1);

    internal bool Fits(OutboxItem item) => IsUnused || item.Text.Length < Bytes;
}
