using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Users;

namespace DxNode.Engine.Access;

/// <summary>
/// What happens when a call gets its first password. Until then anyone could have been that call, so whoever is on without
/// proof must leave, and what such sessions have set up stops.
/// </summary>
/// <param name="suspend">Does that for the calls that pass a test, and returns a line for each thing.</param>
internal sealed class FirstPassword(
    Accounts accounts, Roster roster, Log log, Func<Func<string, bool>, Task<List<string>>> suspend)
{
    /// <returns>What the sysop is told.</returns>
    public async Task<List<string>> EnforceAsync(string holder)
    {
        // A set, so that the workers can ask it too.
        var guarded = Enumerable.Range(1, 99).Select(ssid => $"{holder}-{ssid}").Append(holder)
            .Where(call => accounts.WithPassword(call)?.Call == holder).ToHashSet();
        var unproven = guarded.SelectMany(roster.SessionsOf)
            .Where(session => session is { GavePassword: false, IsLocalSysop: false, Privilege: 0 }).ToList();
        foreach (var session in unproven)
        {
            session.Say($"The sysop has given {holder} a password, so you must connect again", Lane.Reply);
            session.Connection.Close("its call has been given a password");
        }

        List<string> report =
        [
            .. unproven.Select(session => $"{session.Call} from {session.Source} gave no password, and is disconnected"),
            .. await suspend(guarded.Contains),
        ];
        report.ForEach(log.Info);
        return report;
    }
}
