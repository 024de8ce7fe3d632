using DxNode.Engine;
using DxNode.Engine.Geography;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Config;

/// <summary>Reads the tables that make up the engine's settings.</summary>
internal static class NodeSection
{
    public static NodeSettings Read(TomlSection root, string dataDirectory)
    {
        var (node, history) = (root.Table("node"), root.Table("history"));
        var defaults = new NodeSettings { DataDirectory = dataDirectory };
        node.Require("call", "\"GB7DUT\"");
        var call = node.Text("call", Call) ?? defaults.Call;
        return defaults with
        {
            Call = call,
            Sysop = node.Text("sysop", Call) ?? call,
            Locator = node.Text("locator", Locator),
            Qth = node.Text("qth", text => text.Length > 0 ? UserText.Clean(text) : null),
            HistoryDays = history.Integer("days", 1, 36_500) ?? defaults.HistoryDays,
            HistoryMiB = history.Integer("mib", 1, 1_000_000) ?? defaults.HistoryMiB,
            Limits = ReadLimits(root.Table("limits"), defaults.Limits),
        };
    }

    public static string Call(string text) => Callsign.TryParse(text, out var call)
        ? call
        : throw new RefusalException("this is not a callsign; write one such as \"GB7DUT\" or \"G4ABC-2\"");

    private static string Locator(string text) => Position.FromLocator(text) is not null
        ? text.ToUpperInvariant()
        : throw new RefusalException("this is not a Maidenhead locator; write one such as \"IO91WM\"");

    private static Limits ReadLimits(TomlSection limits, Limits defaults) => new()
    {
        LineBytes = limits.Integer("line_bytes", 80, 65_536) ?? defaults.LineBytes,
        SentenceBytes = limits.Integer("sentence_kib", 1, 1024) * 1024 ?? defaults.SentenceBytes,
        OutputBytes = limits.Integer("output_kib", 64, 65_536) * 1024 ?? defaults.OutputBytes,
        RadioSpotWait = limits.Integer("radio_spot_seconds", 1, 3600) is { } wait
            ? TimeSpan.FromSeconds(wait)
            : defaults.RadioSpotWait,
        TelnetSessions = limits.Integer("telnet_sessions", 1, 100_000) ?? defaults.TelnetSessions,
        SessionsPerAddress = limits.Integer("sessions_per_address", 1, 100_000) ?? defaults.SessionsPerAddress,
        LoginTime = limits.Integer("login_seconds", 1, 3600) is { } seconds ? TimeSpan.FromSeconds(seconds) : defaults.LoginTime,
        SpotsPerMinute = limits.Integer("spots_per_minute", 1, 1_000_000) ?? defaults.SpotsPerMinute,
        MessagesPerMinute = limits.Integer("messages_per_minute", 1, 10_000) ?? defaults.MessagesPerMinute,
        NetworkNodes = limits.Integer("network_nodes", 10, 100_000) ?? defaults.NetworkNodes,
        NetworkUsers = limits.Integer("network_users", 0, 10_000_000) ?? defaults.NetworkUsers,
        FilterDepth = limits.Integer("filter_depth", 1, 200) ?? defaults.FilterDepth,
        FilterPatterns = limits.Integer("filter_patterns", 0, 10_000) ?? defaults.FilterPatterns,
        SpotsShown = limits.Integer("spots_shown", 10, 5000) ?? defaults.SpotsShown,
    };
}
