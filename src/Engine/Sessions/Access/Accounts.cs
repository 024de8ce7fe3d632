using DxNode.Engine.Commands;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using DxNode.Engine.Users;
using Microsoft.Data.Sqlite;

namespace DxNode.Engine.Access;

/// <summary>
/// A call's secrets and standing. It is apart from the user's record so that nothing which shows that can leak it.
/// </summary>
public sealed record Account(string Call)
{
    public string? PasswordHash { get; init; }

    public string? Passphrase { get; init; }

    public bool IsRegistered { get; init; }

    public bool IsLockedOut { get; init; }

    /// <summary>Its mail and settings are closed to logins by radio.</summary>
    internal bool IsProtected { get; init; }

    internal bool IsKnown => IsRegistered || PasswordHash is not null;

    public override string ToString() => Call;
}

/// <summary>The accounts, held in memory so that a failing disk lets nobody past a password.</summary>
public sealed class Accounts(Database database)
{
    private const string Select = "SELECT call, password_hash, passphrase, registered, locked_out, protected FROM accounts";

    private readonly Dictionary<string, Account> byCall =
        database.Load(sql => sql.List(Read, Select)).ToDictionary(account => account.Call);

    public IEnumerable<Account> All => byCall.Values;

    /// <inheritdoc cref="AccessSettings.ProtectsAll"/>
    internal bool ProtectsAll { get; set; }

    /// <summary>
    /// The account that has something for this call: its own, else that of the bare call. Otherwise anyone could step
    /// round a password or a lockout by adding an SSID.
    /// </summary>
    public Account? Find(string call, Func<Account, bool> has) =>
        new[] { call, Callsign.WithoutSsid(call) }.Select(byCall.GetValueOrDefault).OfType<Account>().FirstOrDefault(has);

    public Account? WithPassword(string call) => Find(call, account => account.PasswordHash is not null);

    public bool IsRegistered(string call) => Find(call, account => account.IsRegistered) is not null;

    /// <summary>Whether the sysop has registered the call, or given it a password.</summary>
    internal bool IsKnown(string call) => Find(call, account => account.IsKnown) is not null;

    public bool IsLockedOut(string call) => Find(call, account => account.IsLockedOut) is not null;

    /// <summary>
    /// Changes an account and syncs it. The change runs off the loop, so it may touch nothing but its argument.
    /// </summary>
    public async Task UpdateAsync(string call, Func<Account, Account> change)
    {
        var after = await database.SaveAsync(sql => Change(sql, call, change));
        var isLockedOut = database.Owed.IsOwing ? byCall.GetValueOrDefault(call)?.IsLockedOut == true : after.IsLockedOut;
        Hold(call, after with { IsLockedOut = isLockedOut });
    }

    /// <summary>It is in force before this returns, even if the disk then refuses it.</summary>
    internal Task LockOutAsync(IReadOnlyList<string> calls, bool on)
    {
        Account Set(Account account) => account with { IsLockedOut = on };

        calls.ToList().ForEach(call => Hold(call, Set(byCall.GetValueOrDefault(call) ?? new Account(call))));
        return database.Owed.SaveAsync(sql => calls.ToList().ForEach(call => Change(sql, call, Set)));
    }

    private void Hold(string call, Account after)
    {
        if (after == new Account(call))
        {
            byCall.Remove(call);
        }
        else
        {
            byCall[call] = after;
        }
    }

    /// <summary>Changes an account in the database alone, as an import does while the node is down.</summary>
    public static Account Change(Sql sql, string call, Func<Account, Account> change)
    {
        var after = change(Stored(sql, call));
        _ = after == new Account(call)
            ? sql.Execute("DELETE FROM accounts WHERE call = ?1", call)
            : sql.Execute(
                "REPLACE INTO accounts VALUES (?1, ?2, ?3, ?4, ?5, ?6)",
                call, after.PasswordHash, after.Passphrase, after.IsRegistered, after.IsLockedOut, after.IsProtected);
        return after;
    }

    /// <summary>Whether someone has only claimed a protected call. Answering the sysop's challenge is proof enough.</summary>
    internal bool IsClosedTo(IOperator person) =>
        person is UserSession { Privilege: 0, GavePassword: false, Connection.Peer.Path.IsPublicAir: true }
        && WithPassword(person.Call) is { } account && (account.IsProtected || ProtectsAll);

    internal static Account Stored(Sql sql, string call) =>
        sql.List(Read, Select + " WHERE call = ?1", call).FirstOrDefault() ?? new Account(call);

    private static Account Read(SqliteDataReader row) => new(row.GetString(0))
    {
        PasswordHash = row.OptionalText(1),
        Passphrase = row.OptionalText(2),
        IsRegistered = row.GetBoolean(3),
        IsLockedOut = row.GetBoolean(4),
        IsProtected = row.GetBoolean(5),
    };
}
