using System.Runtime.InteropServices;
using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Admin;

/// <summary>Looking inside a running node.</summary>
internal sealed class InspectionCommands(NodeSettings settings, Log log, Roster roster, NodeSummary summary, INetworkView network)
{
    private const int MostListed = 100;

    public IEnumerable<Command> Declare() =>
    [
        new("stat/channel [<call>]", "Shows the state of a connection.", ShowChannel) { Privilege = 5 },
        new("show/program", "Shows the build, its libraries and the files in the data directory.", ShowProgram) { Privilege = 5 },
        new("debug", "Writes a snapshot of the node's state to the log.", Snapshot) { Privilege = 9 },
        new("set/debug <class> ...", "Adds a kind of detail to the log, until the next start.", request => Switch(request, true))
        {
            Privilege = 9,
            Help = """
                chan is each sentence on a link and the name of each command; state, the
                connections; msg, the sentences of mail; cron, the timed jobs; connect, the
                steps of connect scripts. They go to the journal, and not to show/log.
                """,
        },
        new("unset/debug <class> ...", "Takes that detail out again.", request => Switch(request, false)) { Privilege = 9 },
        new("show/debug", "Lists the kinds of detail that are logged.", ShowClasses) { Privilege = 9 },
    ];

    private static string Names(TraceClass classes) => classes.ToString().ToLowerInvariant();

    private static IEnumerable<string> Describe(Connection connection) => Columns.Fields(
        ("Medium", connection.Peer.Medium),
        ("From", connection.Peer.Label),
        ("Since", ClusterTime.DateAndTime(connection.Started)),
        ("Unsent bytes", connection.Outbox.Bytes),
        ("Input", connection.HasEnded ? "ended" : connection.WantsInput ? "read" : "paused"));

    private static IEnumerable<string> Describe(UserSession session) =>
    [
        .. Columns.Fields(
            ("Callsign", session.ListedCall),
            ("Privilege", session.Privilege),
            ("Gave password", session.GavePassword ? "yes" : "no"),
            ("State", session.Mode?.GetType().Name ?? "Prompt"),
            ("Width", session.Width),
            ("Language", session.User.Language),
            ("Charset", session.User.CharacterSet)),
        .. Describe(session.Connection),
    ];

    private void ShowChannel(Request request)
    {
        var call = request.Text.Length == 0 ? request.Sender.Call : request.Text.ToUpperInvariant();
        IEnumerable<UserSession> sessions = request.Text.Length == 0 && request.Sender is UserSession own
            ? [own]
            : roster.SessionsOf(call);
        List<string> lines =
        [
            .. sessions.SelectMany(Describe),
            .. network.Attendees.Where(attendee => attendee.Call.Equals(call, StringComparison.OrdinalIgnoreCase))
                .SelectMany(attendee => Columns.Fields(
                    ("Callsign", attendee.Call), ("Kind", attendee.Kind), ("Round trip", attendee.RoundTrip?.TotalSeconds))
                    .Concat(Describe(attendee.Connection))),
        ];
        request.Reply(lines.Count > 0 ? lines : throw new RefusalException($"{UserText.Excerpt(call)} is not connected here"));
    }

    private void ShowProgram(Request request)
    {
        request.Reply(
            $"dxnode {NodeSettings.Version} for {RuntimeInformation.RuntimeIdentifier}, .NET {Environment.Version}");
        request.Reply(Columns.Wrap(
            File.ReadLines("/proc/self/maps").Select(line => line[(line.LastIndexOf('/') + 1)..])
                .Where(name => name.Contains(".so", StringComparison.Ordinal)).Distinct().Order().Prepend("Libraries:")));
        request.Reply($"In {settings.DataDirectory}:");
        request.Reply(new DirectoryInfo(settings.DataDirectory).EnumerateFileSystemInfos().Take(MostListed)
            .OrderBy(entry => entry.Name, StringComparer.Ordinal).Select(entry =>
                $"{ClusterTime.DateAndTime(entry.LastWriteTimeUtc)} {(entry as FileInfo)?.Length,10} "
                + UserText.Clean(entry.Name)));
    }

    private void Snapshot(Request request)
    {
        var busiest = roster.Sessions.Select(session => (session.Call, session.Connection))
            .Concat(network.Attendees.Select(attendee => (attendee.Call, attendee.Connection)))
            .OrderByDescending(entry => entry.Connection.Outbox.Bytes).Take(10);
        List<string> lines =
        [
            summary.Summary(),
            $"Memory {Environment.WorkingSet / 1024} KiB, of it heap {GC.GetTotalMemory(false) / 1024} KiB; "
                + $"collections {GC.CollectionCount(0)}; processor {Environment.CpuUsage.TotalTime.TotalSeconds:0.0} s",
            $"Storage: {summary.StorageTrouble ?? "sound"}",
            "Most unsent bytes: " + string.Join(", ", busiest.Select(entry => $"{entry.Call} {entry.Connection.Outbox.Bytes}")),
        ];
        lines.ForEach(line => log.Info($"Snapshot: {line}"));
        request.Reply(lines);
    }

    private void Switch(Request request, bool on)
    {
        var all = Enum.GetValues<TraceClass>().Skip(1).ToList();
        var named = UserText.Words(request.RequiredText().ToLowerInvariant()).Aggregate(TraceClass.None, (sum, word) =>
            sum | (all.Find(known => Names(known) == word) is not TraceClass.None and var found
                ? found
                : throw new RefusalException($"The classes are {string.Join(", ", all.Select(Names))}")));
        log.Traced = on ? log.Traced | named : log.Traced & ~named;
        ShowClasses(request);
    }

    private void ShowClasses(Request request) => request.Reply($"Debug classes: {Names(log.Traced)}");
}
