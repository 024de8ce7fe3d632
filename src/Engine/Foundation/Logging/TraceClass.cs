namespace DxNode.Engine.Logging;

/// <summary>The kinds of detail that <c>set/debug</c> adds to the log, under DXSpider's names.</summary>
[Flags]
public enum TraceClass
{
    None = 0,

    /// <summary>Each sentence on a link that is up, and the name of each command.</summary>
    Chan = 1,

    /// <summary>Connections opening and closing.</summary>
    State = 2,

    /// <summary>The sentences that carry mail.</summary>
    Msg = 4,

    Cron = 8,

    /// <summary>The steps of a connect script.</summary>
    Connect = 16,
}
