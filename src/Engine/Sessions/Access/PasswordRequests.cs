using System.Security.Cryptography;
using DxNode.Engine.Commands;
using DxNode.Engine.Modules;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Access;

/// <summary>
/// First passwords that wait for the sysop. Anyone can claim a call, so each request gets a code, which its maker gives the
/// sysop by a way that the sysop trusts.
/// </summary>
internal sealed class PasswordRequests(
    NodeContext context, Accounts accounts, Passwords passwords, FirstPassword firstPassword, Roster roster)
{
    private const int MostWaiting = 200;
    private const int MostPerSource = 5;

    private static readonly TimeSpan KeptFor = TimeSpan.FromDays(14);

    private readonly RateWindow<string> recent = new(context.Loop, TimeSpan.FromDays(1));

    private long Oldest => ClusterTime.ToUnix(context.Loop.Clock.Horizon(context.Loop.UtcNow - KeptFor));

    public IEnumerable<Command> Declare() =>
    [
        new("show/requests", "Lists the users who have asked for a first password.", ShowAsync) { Privilege = 9 },
        new("approve <call> [<code>]", "Puts the first password that a user has asked for in force.", ApproveAsync)
        {
            Privilege = 9,
            Help = $"""
                Anyone can ask under any call, so have its holder tell you the code that
                the node gave them. You must give it if there are several requests for the
                call. A request lapses after {KeptFor.Days} days.
                """,
        },
        new("delete/request <call> ...", "Turns down the requests for a first password.", DeleteAsync) { Privilege = 9 },
    ];

    /// <returns>What the user is told.</returns>
    public async Task<string> AddAsync(UserSession session, string password)
    {
        var (call, peer) = (Callsign.WithoutSsid(session.Call), session.Connection.Peer);
        var (source, oldest, now) = (peer.Site?.ToString() ?? peer.Label, Oldest, ClusterTime.ToUnix(context.Loop.UtcNow));
        Passwords.CheckLength(password);
        if (!recent.TryAdd(peer.Site is null ? call : source, MostPerSource))
        {
            throw new RefusalException($"Sorry, that is not sent: the limit is {MostPerSource} requests a day from one address");
        }

        var (hash, code) = (await passwords.HashAsync(password), RandomNumberGenerator.GetInt32(100_000, 1_000_000));
        await context.Database.SaveAsync(sql =>
        {
            sql.Execute("DELETE FROM password_requests WHERE time < ?1 OR (call = ?2 AND source = ?3)", oldest, call, source);
            return sql.Number("SELECT count(*) FROM password_requests") < MostWaiting
                ? sql.Execute("REPLACE INTO password_requests VALUES (?1, ?2, ?3, ?4, ?5)", call, code, hash, source, now)
                : throw new RefusalException($"Sorry, that is not sent: {MostWaiting} requests wait for the sysop already");
        });

        var news = $"{call} from {source} asks for a first password; see show/requests";
        context.Log.Info(news);
        roster.Sessions.Where(IsApprover).ToList().ForEach(sysop => sysop.Notify(news));
        return session.Word(
            $"It comes into force when the sysop, {context.Settings.Sysop}, approves it. They may ask you for this code: {code}");
    }

    public async Task<IReadOnlyList<string>> GreetAsync(UserSession session) =>
        IsApprover(session) && await WaitingAsync() is { Count: > 0 and var count }
            ? [$"{Plural.Of(count, "request")} for a first password; see show/requests"]
            : [];

    public Task<int> EraseAsync(string call) =>
        context.Database.SaveAsync(sql => sql.Execute("DELETE FROM password_requests WHERE call = ?1", call));

    private static bool IsApprover(UserSession session) => session.Privilege == Privileges.Console;

    private async Task<List<Waiting>> WaitingAsync()
    {
        var oldest = Oldest;
        var stored = await context.Database.ReadAsync(sql => sql.List(
            row => new Waiting(row.GetString(0), row.GetInt32(1), row.GetString(2), row.GetString(3), row.GetInt64(4)),
            "SELECT call, code, password_hash, source, time FROM password_requests WHERE time >= ?1 ORDER BY time",
            oldest));
        return stored.FindAll(request => accounts.WithPassword(request.Call) is null);
    }

    private async Task ShowAsync(Request request)
    {
        var waiting = await WaitingAsync();
        request.Reply(waiting.Count == 0 ? "No request waits" : $"{"Call",-10} {"Code",-6} {"Asked",-17} From");
        request.Reply(waiting.Select(one =>
            $"{one.Call,-10} {one.Code} {ClusterTime.DateAndTime(ClusterTime.FromUnix(one.Time))} {one.Source}"));
    }

    private async Task ApproveAsync(Request request)
    {
        var call = Callsign.WithoutSsid(request.Words.Count is 1 or 2 ? Request.Call(request.Words[0]) : throw request.Misuse());
        var code = request.Words.ElementAtOrDefault(1);
        var chosen = (await WaitingAsync()).FindAll(one => one.Call == call && (code is null || code == $"{one.Code}")) switch
        {
            [var only] => only,
            [] => throw new RefusalException($"No request of {call} waits{(code is null ? "" : " with that code")}"),
            _ => throw new RefusalException($"Several people have asked as {call}. Add the code that its holder tells you"),
        };
        await accounts.UpdateAsync(call, account => account with { PasswordHash = chosen.Hash });
        context.Log.Info($"{request.Sender.Call} has approved the password that {call} chose from {chosen.Source}");
        request.Reply($"Password approved for {call}, as asked from {chosen.Source}");
        request.Reply(await firstPassword.EnforceAsync(call));
        await EraseAsync(call);
    }

    private async Task DeleteAsync(Request request)
    {
        foreach (var call in request.Calls().Select(Callsign.WithoutSsid))
        {
            request.Reply($"{Plural.Of(await EraseAsync(call), "request")} of {call} deleted");
        }
    }

    private sealed record Waiting(string Call, int Code, string Hash, string Source, long Time);
}
