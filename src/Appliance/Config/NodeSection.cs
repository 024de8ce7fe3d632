using DxNode.Engine;
using DxNode.Engine.Access;
using DxNode.Engine.Geography;
using DxNode.Engine.Languages;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Config;

/// <summary>Reads the tables that make up the engine's settings.</summary>
internal static class NodeSection
{
    public static NodeSettings Read(TomlSection root, string dataDirectory, string? keptCall = null)
    {
        var (node, history) = (root.Table("node"), root.Table("history"));
        var defaults = new NodeSettings { DataDirectory = dataDirectory };
        node.Require("call", "\"GB7DUT\"");
        var written = node.Text("call", Call);
        var call = keptCall ?? written ?? defaults.Call;
        return defaults with
        {
            Call = call,
            Sysop = node.Text("sysop", Call) ?? call,
            Locator = node.Text("locator", Locator),
            Qth = node.Text("qth", text => text.Length > 0 ? UserText.Clean(text) : null),
            Language = node.Text("language", Catalogue.Language) ?? defaults.Language,
            Prompt = node.Text("prompt", text => text.Length > 0 ? UserText.Clean(text) : null),
            Access = ReadAccess(root.Table("access"), defaults.Access),
            Clock = new() { Sources = node.TextList("time_from", Call) ?? [] },
            HistoryDays = history.Integer("days", 1, 36_500) ?? defaults.HistoryDays,
            HistoryMiB = history.Integer("mib", 1, 1_000_000) ?? defaults.HistoryMiB,
            RelayedWait = history.WholeSeconds("relayed_seconds", 10, 120) ?? defaults.RelayedWait,
            Lookups = LookupSection.Read(root),
            Limits = ReadLimits(root.Table("limits"), defaults.Limits),
        };
    }

    public static string Call(string text) => Callsign.TryParse(text, out var call)
        ? call
        : throw new RefusalException("this is not a callsign; write one such as \"GB7DUT\" or \"G4ABC-2\"");

    private static string Locator(string text) => Position.FromLocator(text) is not null
        ? text.ToUpperInvariant()
        : throw new RefusalException("this is not a Maidenhead locator; write one such as \"IO91WM\"");

    private static AccessSettings ReadAccess(TomlSection access, AccessSettings defaults) => new()
    {
        NeedsRegistration = access.Boolean("registration") ?? defaults.NeedsRegistration,
        Password = access.Text<PasswordRule?>("password", text => text.ToLowerInvariant() switch
        {
            "optional" => PasswordRule.Optional,
            "post" => PasswordRule.Post,
            "login" => PasswordRule.Login,
            _ => throw new RefusalException("write what needs a password: \"optional\" for nothing, \"post\" or \"login\""),
        }) ?? defaults.Password,
        ProtectsAll = access.Boolean("protect") ?? defaults.ProtectsAll,
        PasswordRounds = access.Integer("password_rounds", 10_000, 10_000_000) ?? defaults.PasswordRounds,
        PostersPerAddress = access.Integer("posters_per_address", 1, 100_000) ?? defaults.PostersPerAddress,
        PostsPerAddress = access.Integer("posts_per_address", 1, 1_000_000) ?? defaults.PostsPerAddress,
        LoginsPerAddress = access.Integer("logins_per_address", 1, 1_000_000) ?? defaults.LoginsPerAddress,
    };

    private static Limits ReadLimits(TomlSection limits, Limits defaults) => new()
    {
        LineBytes = limits.Integer("line_bytes", 80, 65_536) ?? defaults.LineBytes,
        SentenceBytes = limits.Integer("sentence_kib", 1, 1024) * 1024 ?? defaults.SentenceBytes,
        OutputBytes = limits.Integer("output_kib", 64, 65_536) * 1024 ?? defaults.OutputBytes,
        RadioSpotWait = limits.WholeSeconds("radio_spot_seconds", 1, 3600) ?? defaults.RadioSpotWait,
        RadioKeepTime = limits.Integer("radio_keep_minutes", 1, 1440) is { } minutes
            ? TimeSpan.FromMinutes(minutes)
            : defaults.RadioKeepTime,
        TelnetSessions = limits.Integer("telnet_sessions", 1, 100_000) ?? defaults.TelnetSessions,
        SessionsPerAddress = limits.Integer("sessions_per_address", 1, 100_000) ?? defaults.SessionsPerAddress,
        LoginTime = limits.WholeSeconds("login_seconds", 1, 3600) ?? defaults.LoginTime,
        SpotsPerMinute = limits.Integer("spots_per_minute", 1, 1_000_000) ?? defaults.SpotsPerMinute,
        MessagesPerMinute = limits.Integer("messages_per_minute", 1, 10_000) ?? defaults.MessagesPerMinute,
        NetworkNodes = limits.Integer("network_nodes", 10, 100_000) ?? defaults.NetworkNodes,
        NetworkUsers = limits.Integer("network_users", 0, 10_000_000) ?? defaults.NetworkUsers,
        UserRecords = limits.Integer("user_records", 0, 10_000_000) ?? defaults.UserRecords,
        FileBytes = limits.Integer("file_kib", 1, 4096) * 1024 ?? defaults.FileBytes,
        FilterDepth = limits.Integer("filter_depth", 1, 200) ?? defaults.FilterDepth,
        FilterPatterns = limits.Integer("filter_patterns", 0, 10_000) ?? defaults.FilterPatterns,
        ProgramTime = limits.WholeSeconds("program_seconds", 1, 600) ?? defaults.ProgramTime,
        ProgramOutputBytes = limits.Integer("program_kib", 1, 1024) * 1024 ?? defaults.ProgramOutputBytes,
        SpotsShown = limits.Integer("spots_shown", 10, 5000) ?? defaults.SpotsShown,
        WorkSteps = limits.Integer("work_megasteps", 10, 1_000_000) * 1_000_000L ?? defaults.WorkSteps,
        FilterSteps = limits.Integer("filter_steps", 2000, 100_000_000) ?? defaults.FilterSteps,
        FlashBytes = limits.Integer("flash_kib", 64, 100_000_000) * 1024L,
        MailBytes = limits.Integer("mail_kib", 16, 100_000_000) * 1024L,
        NewsBytes = limits.Integer("news_bytes", 256, 100_000_000) ?? defaults.NewsBytes,
        FilterBytes = limits.Integer("filter_kib", 16, 8192) * 1024L ?? defaults.FilterBytes,
        MemoryBytes = limits.Integer("memory_mib", 1, 100_000) * (1L << 20) ?? defaults.MemoryBytes,
        BacklogBytes = limits.Integer("backlog_mib", 1, 100_000) * (1L << 20) ?? defaults.BacklogBytes,
        ScriptBytes = limits.Integer("scripts_mib", 1, 1000) * (1L << 20) ?? defaults.ScriptBytes,
    };
}
