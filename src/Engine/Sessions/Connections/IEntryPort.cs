namespace DxNode.Engine.Connections;

/// <summary>The port or listener that a caller has come in by. Its answers follow a reload.</summary>
internal interface IEntryPort
{
    /// <summary>Whether its callers come over the air, and not over a wire.</summary>
    bool HasRadio { get; }

    /// <summary>Whether its users get short lines unless they ask otherwise.</summary>
    bool IsTerse { get; }
}
