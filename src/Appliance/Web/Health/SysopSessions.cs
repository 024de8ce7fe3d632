using System.Security.Cryptography;
using DxNode.Appliance.Web.Http;
using DxNode.Engine;
using DxNode.Engine.Access;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace DxNode.Appliance.Web.Health;

/// <summary>
/// The sysop's login to the health page, which shows more and can change nothing. Its token travels in a header and not in a
/// cookie, so no other site, and no other port of this host, can have a browser send it.
/// </summary>
internal sealed class SysopSessions(ClusterNode node, EventLoop loop, Log log)
{
    // Not Authorization, which a proxy with a password of its own needs.
    private const string TokenHeader = "Dxnode-Token";

    // The level at which links and show/connect give addresses.
    private const int SeesAddresses = 5;
    private const int MostSessions = 20;
    private static readonly TimeSpan Life = TimeSpan.FromHours(12);

    private readonly OrderedDictionary<string, Session> sessions = [];

    public async Task LogInAsync(Visit visit)
    {
        visit.RequireOwnPage();
        using var body = new StreamReader(visit.Context.Request.Body);
        var form = QueryHelpers.ParseQuery(await body.ReadToEndAsync());
        string Field(string name) => UserText.Clean(form.GetValueOrDefault(name).ToString()).Trim();

        if (!Callsign.TryParse(Field("call"), out var call) || Field("password").Length == 0)
        {
            throw new RefusalException("Give a callsign and its password.");
        }

        var hash = node.Access.Accounts.WithPassword(call)?.PasswordHash;
        switch (await node.Access.Passwords.CheckAsync(visit.Peer, call, Field("password")))
        {
            case PasswordVerdict.Wrong:
                throw new HttpRefusal(StatusCodes.Status403Forbidden, "That callsign or password is not right.");
            case PasswordVerdict.NotNow:
                throw new HttpRefusal(StatusCodes.Status429TooManyRequests, "Too many tries; wait ten minutes.");
        }

        var session = new Session(call, hash, loop.Now + Life);
        if (!await HoldsAsync(session))
        {
            log.Recurring($"{call} from {visit.Address} is refused the sysop's health page");
            throw new HttpRefusal(StatusCodes.Status403Forbidden, $"{call} is not a sysop of this node.");
        }

        var token = RandomNumberGenerator.GetHexString(48);
        sessions.Add(token, session);
        if (sessions.Count > MostSessions)
        {
            sessions.RemoveAt(0);
        }

        log.Info($"{call} from {visit.Address} has logged in to the health page");
        await visit.AnswerAsync(json => json.WriteString("token", token));
    }

    public Task LogOutAsync(Visit visit)
    {
        sessions.Remove(TokenOf(visit));
        visit.Context.Response.StatusCode = StatusCodes.Status204NoContent;
        return Task.CompletedTask;
    }

    /// <summary>The sysop who makes a request, or null.</summary>
    public async Task<string?> CallOfAsync(Visit visit) =>
        sessions.TryGetValue(TokenOf(visit), out var session) && await HoldsAsync(session) ? session.Call : null;

    private static string TokenOf(Visit visit) => visit.Context.Request.Headers[TokenHeader].ToString();

    // Asked on every request, so that a new password, a lockout or a lower level ends a session at once.
    private async Task<bool> HoldsAsync(Session session) =>
        loop.Now < session.Ends && !node.Access.Accounts.IsLockedOut(session.Call)
        && node.Access.Accounts.WithPassword(session.Call) is { } account && account.PasswordHash == session.PasswordHash
        && (session.Call == node.Settings.Sysop || account.Call == node.Settings.Sysop
            || (await node.Users.FindAsync(account.Call))?.Privilege >= SeesAddresses);

    private sealed record Session(string Call, string? PasswordHash, TimeSpan Ends);
}
