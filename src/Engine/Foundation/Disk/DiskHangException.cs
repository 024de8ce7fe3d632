namespace DxNode.Engine.Disk;

/// <summary>Work was given up because the disk does not come back.</summary>
internal sealed class DiskHangException(bool hadBegun) : IOException(Cause)
{
    public const string Cause = "the disk does not answer";

    /// <summary>If so, it may yet be done.</summary>
    public bool HadBegun { get; } = hadBegun;
}
