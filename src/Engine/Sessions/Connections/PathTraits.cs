namespace DxNode.Engine.Connections;

/// <summary>What a path is like. Code asks for the trait that it cares about, and not for the medium.</summary>
/// <param name="Baud">The rate of its slowest hop, or null if that sets no limit worth planning for.</param>
/// <param name="IsPublicAir">Anyone may be listening or sending: no password crosses it, and a call is all that is shown.</param>
internal readonly record struct PathTraits(int? Baud, bool IsPublicAir)
{
    /// <summary>A radio path of which nothing more is known.</summary>
    public static PathTraits Radio { get; } = new(1200, IsPublicAir: true);

    /// <summary>It cannot carry every spot, so it gets a choice of them.</summary>
    public bool IsSlow => Baud is not null;
}
