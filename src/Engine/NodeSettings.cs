using DxNode.Engine.Access;
using DxNode.Engine.Geography;
using DxNode.Engine.Languages;
using DxNode.Engine.Lookups;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Network;
using DxNode.Engine.Timekeeping;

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

    /// <summary>This and <see cref="Position"/> are all that changes while the node runs: the sysop may move it.</summary>
    public string? Locator { get; set; }

    /// <summary>The middle of the locator, unless the sysop has given something finer.</summary>
    public Position? Position { get => field ?? Geography.Position.FromLocator(Locator ?? ""); internal set; }

    public string? Qth { get; init; }

    /// <summary>The language for users who have chosen none.</summary>
    public string Language { get; init; } = Catalogue.English;

    /// <summary>The prompt for users who have set none, if it is not the standard one.</summary>
    public string? Prompt { get; init; }

    public AccessSettings Access { get; init; } = new();

    public Limits Limits { get; init; } = new();

    public NetworkSettings Network { get; init; } = new();

    public MailSettings Mail { get; init; } = new();

    public LookupSettings Lookups { get; init; } = new();

    public ClockSettings Clock { get; init; } = new();

    public int HistoryDays { get; init; } = 365;

    public int HistoryMiB { get; init; } = 256;

    public string DataFile(string name) => Path.Combine(DataDirectory, name);
}
