using DxNode.Engine.Access;
using DxNode.Engine.Geography;
using DxNode.Engine.Languages;
using DxNode.Engine.Lookups;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Network;
using DxNode.Engine.Timekeeping;

namespace DxNode.Engine;

/// <summary>Who the node is and how much it keeps. The running node's own copy follows a reload.</summary>
public sealed record NodeSettings
{
    /// <summary>The call of a node that has not been set up. Such a node never transmits.</summary>
    public const string NoCall = "N0CALL";

    private Reloadable now = new();

    public static string Version { get; } = typeof(NodeSettings).Assembly.GetName().Version!.ToString(3);

    public required string DataDirectory { get; init; }

    public string Call { get; init; } = NoCall;

    /// <summary>The call under which the console works.</summary>
    public string Sysop { get => now.Sysop; init => now = now with { Sysop = value }; }

    /// <summary>The sysop may move the node by command, which beats the configuration.</summary>
    public string? Locator { get; set; }

    /// <summary>The middle of the locator, unless the sysop has given something finer.</summary>
    public Position? Position { get => field ?? Geography.Position.FromLocator(Locator ?? ""); internal set; }

    public string? Qth { get => now.Qth; init => now = now with { Qth = value }; }

    /// <summary>The language for users who have chosen none.</summary>
    public string Language { get => now.Language; init => now = now with { Language = value }; }

    /// <summary>The prompt for users who have set none, if it is not the standard one.</summary>
    public string? Prompt { get => now.Prompt; init => now = now with { Prompt = value }; }

    public AccessSettings Access { get => now.Access; init => now = now with { Access = value }; }

    public Limits Limits { get => now.Limits; init => now = now with { Limits = value }; }

    public NetworkSettings Network { get => now.Network; init => now = now with { Network = value }; }

    public MailSettings Mail { get => now.Mail; init => now = now with { Mail = value }; }

    public LookupSettings Lookups { get => now.Lookups; init => now = now with { Lookups = value }; }

    public ClockSettings Clock { get => now.Clock; init => now = now with { Clock = value }; }

    public int HistoryDays { get => now.HistoryDays; init => now = now with { HistoryDays = value }; }

    public int HistoryMiB { get => now.HistoryMiB; init => now = now with { HistoryMiB = value }; }

    /// <summary>How long what the node has only relayed may wait for the disk.</summary>
    internal TimeSpan RelayedWait { get => now.RelayedWait; init => now = now with { RelayedWait = value }; }

    public string DataFile(string name) => Path.Combine(DataDirectory, name);

    /// <summary>Takes over all but the directory, the call and the position. A worker sees the old values or the new.</summary>
    internal void Adopt(NodeSettings next) => now = next.now;

    private sealed record Reloadable
    {
        public string Sysop { get; init; } = NoCall;

        public string? Qth { get; init; }

        public string Language { get; init; } = Catalogue.English;

        public string? Prompt { get; init; }

        public AccessSettings Access { get; init; } = new();

        public Limits Limits { get; init; } = new();

        public NetworkSettings Network { get; init; } = new();

        public MailSettings Mail { get; init; } = new();

        public LookupSettings Lookups { get; init; } = new();

        public ClockSettings Clock { get; init; } = new();

        public int HistoryDays { get; init; } = 365;

        public int HistoryMiB { get; init; } = 256;

        public TimeSpan RelayedWait { get; init; } = TimeSpan.FromMinutes(2);
    }
}
