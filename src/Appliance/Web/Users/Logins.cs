using System.Security.Cryptography;
using DxNode.Appliance.Web.Http;
using DxNode.Engine;
using DxNode.Engine.Access;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace DxNode.Appliance.Web.Users;

/// <summary>
/// Logins by password: a user's, for their log, and the sysop's, to whom the health page shows more. A token travels in a
/// header and not in a cookie, so no other site, and no other port of this host, can have a browser send it.
/// </summary>
internal sealed class Logins(ClusterNode node, EventLoop loop, Log log)
{
    // Not Authorization, which a proxy with a password of its own needs.
    private const string TokenHeader = "Dxnode-Token";

    // The level at which links and show/connect give addresses.
    private const int SeesAddresses = 5;
    private const int MostOfSysops = 20;
    private const int MostOfUsers = 2000;
    private const int MostOfOneUser = 10;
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

        var isSysop = Field("role") switch
        {
            "" or "sysop" => true,
            "user" => false,
            _ => throw new RefusalException("role must be sysop or user"),
        };
        var hash = node.Access.Accounts.WithPassword(call)?.PasswordHash;
        switch (await node.Access.Passwords.CheckAsync(visit.Peer, call, Field("password")))
        {
            case PasswordVerdict.Wrong:
                throw new HttpRefusal(StatusCodes.Status403Forbidden, "That callsign or password is not right.");
            case PasswordVerdict.NotNow:
                throw new HttpRefusal(StatusCodes.Status429TooManyRequests, "Too many tries; wait ten minutes.");
        }

        var (session, what) = (new Session(call, isSysop, hash, loop.Now + Life), isSysop ? "the health page" : "the web page");
        if (!await HoldsAsync(session))
        {
            log.Recurring($"{call} from {visit.Address} is refused {(isSysop ? "the sysop's health page" : what)}");
            throw new HttpRefusal(
                StatusCodes.Status403Forbidden, isSysop ? $"{call} is not a sysop of this node." : Admission.LockedOut(call));
        }

        var token = RandomNumberGenerator.GetHexString(48);
        sessions.Add(token, session);

        // Apart, so that no user can push out the sysop or many others.
        KeepLatest(MostOfSysops, other => other.IsSysop);
        KeepLatest(MostOfOneUser, other => !other.IsSysop && other.User == session.User);
        KeepLatest(MostOfUsers, other => !other.IsSysop);
        log.Info($"{call} from {visit.Address} has logged in to {what}");
        await visit.AnswerAsync(json => json.WriteString("token", token));
    }

    public Task LogOutAsync(Visit visit)
    {
        sessions.Remove(TokenOf(visit));
        visit.Context.Response.StatusCode = StatusCodes.Status204NoContent;
        return Task.CompletedTask;
    }

    /// <summary>The sysop who makes a request, or null.</summary>
    public async Task<string?> SysopOfAsync(Visit visit) => await FindAsync(visit) is { IsSysop: true } it ? it.Call : null;

    /// <summary>The user who makes a request, without an SSID, or null.</summary>
    public async Task<string?> UserOfAsync(Visit visit) => (await FindAsync(visit))?.User;

    public async Task<Reader> ReaderOfAsync(Visit visit) =>
        await UserOfAsync(visit) is { } call ? new(call, await node.Needs.Store.FindAsync(call)) : Reader.Stranger;

    private static string TokenOf(Visit visit) => visit.Context.Request.Headers[TokenHeader].ToString();

    private async Task<Session?> FindAsync(Visit visit) =>
        sessions.TryGetValue(TokenOf(visit), out var session) && await HoldsAsync(session) ? session : null;

    private void KeepLatest(int most, Func<Session, bool> isCounted) =>
        sessions.Where(entry => isCounted(entry.Value)).SkipLast(most).ToList().ForEach(entry => sessions.Remove(entry.Key));

    // Asked on every request, so that a new password, a lockout or a lower level ends a session at once.
    private async Task<bool> HoldsAsync(Session session) =>
        loop.Now < session.Ends && !node.Access.Accounts.IsLockedOut(session.Call)
        && node.Access.Accounts.WithPassword(session.Call) is { } account && account.PasswordHash == session.PasswordHash
        && (!session.IsSysop || session.Call == node.Settings.Sysop || account.Call == node.Settings.Sysop
            || (await node.Users.FindAsync(account.Call))?.Privilege >= SeesAddresses);

    private sealed record Session(string Call, bool IsSysop, string? PasswordHash, TimeSpan Ends)
    {
        public string User => Callsign.WithoutSsid(Call);
    }
}
