using DxNode.Engine.Network;

namespace DxNode.Engine;

/// <summary>Who the node is and how much it keeps.</summary>
public sealed record NodeSettings
{
    /// <summary>The call of a node that has not been set up. Such a node never transmits.</summary>
    public const string NoCall = "N0CALL";

    public static string Version { get; } = typeof(NodeSettings).Assembly.GetName().Version!.ToString(3);

    public required string DataDirectory { get; init; }

    public string Call { get; init; } = NoCall;

    /// <summary>The call under which the console works.</summary>
    public string Sysop { get; init; } = NoCall;

    public string? Locator { get; init; }

    public string? Qth { get; init; }

    public Limits Limits { get; init; } = new();

    public NetworkSettings Network { get; init; } = new();

    public int HistoryDays { get; init; } = 365;

    public int HistoryMiB { get; init; } = 256;

    public string DataFile(string name) => Path.Combine(DataDirectory, name);
}
