using DxNode.Engine.Access;
using DxNode.Engine.Bands;
using DxNode.Engine.Geography;
using DxNode.Engine.Import.Formats;
using DxNode.Engine.Import.Target;
using DxNode.Engine.Languages;
using DxNode.Engine.Mail.Email;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Import.Spider;

/// <summary>Turns a DXSpider user's record into a profile, an account, e-mail addresses and chat groups.</summary>
internal sealed class SpiderUsers(Destination to)
{
    private static readonly (string Key, Preferences Switch)[] Switches =
    [
        ("wantdx", Preferences.Spots), ("wantbeep", Preferences.Beep), ("wantlogininfo", Preferences.LoginInfo),
        ("wantgrid", Preferences.DxGrid), ("wantdxcq", Preferences.DxCq), ("wantdxitu", Preferences.DxItu),
        ("wantusstate", Preferences.UsState), ("wantann", Preferences.Announcements), ("wanttalk", Preferences.Talk),
        ("wantann_talk", Preferences.TalkLikeAnnouncements), ("wantwx", Preferences.Weather), ("wantwwv", Preferences.Wwv),
        ("wantwcy", Preferences.Wcy), ("rbnseeme", Preferences.SeeMe),
    ];

    private static readonly (string Key, Modes Modes)[] Skimmed =
    [
        ("wantcw", Modes.Cw), ("wantrtty", Modes.Rtty), ("wantpsk", Modes.Psk), ("wantft", ModeNames.AnyFt),
        ("wantbeacon", Modes.Beacon),
    ];

    private static readonly (string Key, string What, Func<PerlValue, bool> IsSet)[] SettingsLeft =
    [
        ("buddies", "the buddy lists (set/logininfo tells of every login)", value => value.IsTrue),
        ("bbs", "the home BBS", value => value.IsTrue),
        ("maxconnect", "the limit on connections (set/maxconnect)", value => value.IsTrue),
        ("user_interval", "the interval of idle prompts", value => value.IsTrue),
        ("width", "the width, which set/width sets for a session here,", value => value.Number > 80),
        ("wantecho", "the echo, which set/echo turns on for a session here,", value => value.IsTrue),
        ("wantgtk", "the GTK interface", value => value.IsTrue),
    ];

    private readonly List<(string What, string Call)> left = [];
    private readonly List<string> withSsid = [];

    /// <summary>One of this node's languages, or null. DXSpider writes "en" for everyone who has not chosen.</summary>
    public static string? Language(string name) =>
        name.ToLowerInvariant().Replace("sp", "es") is var ours and not Catalogue.English && Catalogue.Languages.Contains(ours)
            ? ours
            : null;

    /// <summary>Whether the call has logged in. DXSpider also keeps, and dates, every call that the network mentions.</summary>
    public static bool HasVisited(PerlValue record) => record["startt"].IsTrue || record["wantdxcq"].Text is not null;

    public void Take(string call, PerlValue record)
    {
        var (current, wanted) = (UserStore.Find(to.Sql, call), Profile(call, record));
        var visit = HasVisited(record) && record["lastin"].Number is > 0 and var seconds
            ? ClusterTime.FromUnix((long)seconds)
            : (DateTime?)null;
        if (visit is not null || wanted != new User(call))
        {
            // What the network has told this node of someone does not stand in the way of their own record.
            var isOwn = current is not null
                && (current.LastLogin is not null || current.Privilege > 0 || to.Recall($"the user {call}") is not null);
            var lastLogin = current?.LastLogin > visit ? current.LastLogin : visit ?? current?.LastLogin;
            to.Merge($"the user {call}", isOwn ? $"{current! with { LastLogin = null }}" : null, $"{wanted}", () =>
                UserStore.Write(to.Sql, wanted with { LastLogin = lastLogin }));
        }

        left.AddRange(SettingsLeft.Where(setting => setting.IsSet(record[setting.Key])).Select(setting => (setting.What, call)));
        withSsid.AddRange(call.Contains('-') ? [call] : []);
        TakeAccount(call, record);
        TakeEmail(call, record);
        foreach (var group in record["group"].Texts.Where(name => name != "local").Select(name => name.ToUpperInvariant())
            .Take(20))
        {
            if (group.Length <= 20 && group.TrimStart('#') is [_, ..] name && name.All(char.IsAsciiLetterOrDigit))
            {
                to.Add($"{call} in the group {group}", "INSERT OR IGNORE INTO chat_members VALUES (?1, ?2)", call, group);
            }
        }
    }

    /// <summary>Reports what can be told only once all records are taken.</summary>
    public void Finish()
    {
        // DXSpider asks each SSID for its own password only, and looks at the bare call's lockout only for an unknown one.
        List<string> Inheriting(Func<Account, bool> has) => withSsid.FindAll(
            call => has(Accounts.Stored(to.Sql, Callsign.WithoutSsid(call))) && !has(Accounts.Stored(to.Sql, call)));

        foreach (var setting in left.ToLookup(each => each.What, each => each.Call))
        {
            to.Report.LeaveOut($"{setting.Key} of these users", [.. setting]);
        }

        to.Report.Advise(
            "These SSIDs will now be asked for the password of their bare call. Tell their owners, or give each its own",
            Inheriting(account => account.PasswordHash is not null));
        to.Report.Advise("These SSIDs are now locked out with their bare call", Inheriting(account => account.IsLockedOut));
    }

    // Some builds did this to the users whom they learnt of from the network, and later ones undo it.
    private static bool IsLockedByMistake(PerlValue record) => record["lockout"].IsTrue && record["priv"].Text == "1";

    private static string? Clean(PerlValue value, int longest) =>
        UserText.Clean(value.Text ?? "").Trim() is [_, ..] text ? Columns.Cut(text, longest) : null;

    private static User Profile(string call, PerlValue record)
    {
        var locator = Clean(record["qra"], 8)?.ToUpperInvariant();
        var square = locator is null ? null : Position.FromLocator(locator);
        var position =
            (record["lat"].Number, record["long"].Number) is ( >= -90 and <= 90 and var north, >= -180 and <= 180 and var east)
            && (north, east) != (0, 0) ? new Position(north, east) : square;
        return new User(call)
        {
            Name = Clean(record["name"], 80),
            Qth = Clean(record["qth"], 80),
            Address = Clean(record["addr"], 200),
            HomeNode = Callsign.TryParse(record["homenode"].Text ?? "", out var home) ? home : null,
            Locator = square is null ? position?.Locator : locator,
            Position = position,
            Prompt = Clean(record["prompt"], 80),
            Language = Language(record["lang"].Text ?? ""),
            PageLength = (int)Math.Clamp(record["pagelth"].Number ?? 0, 0, 1000),
            Privilege = (int)Math.Clamp(IsLockedByMistake(record) ? 0 : record["priv"].Number ?? 0, 0, 9),
            Preferences = Switches.Where(each => record[each.Key].Text is not null).Aggregate(
                User.DefaultPreferences, (all, each) => record[each.Key].IsTrue ? all | each.Switch : all & ~each.Switch),
            SkimmerModes = Skimmed.Where(each => record["wantrbn"].IsTrue && record[each.Key].IsTrue)
                .Aggregate(Modes.None, (all, each) => all | each.Modes),
        };
    }

    private void TakeAccount(string call, PerlValue record)
    {
        var current = Accounts.Stored(to.Sql, call);
        void Merge(string what, string? here, string? wanted, Func<Account, Account> change) =>
            to.Merge($"the {what} of {call}", here, wanted, () => Accounts.Change(to.Sql, call, change));

        // Only the salted hash is compared and remembered, so nothing weaker than it is ever stored.
        var password = Clean(record["passwd"], 1000);
        var hash = password is null ? null
            : current.PasswordHash is { } stored && PasswordHash.Matches(stored, password) ? stored
            : PasswordHash.Of(password, to.IsDryRun ? 1 : to.Settings.Access.PasswordRounds);
        Merge("password", current.PasswordHash, hash, account => account with { PasswordHash = hash });

        var phrase = Clean(record["passphrase"], 1000);
        Merge("passphrase", current.Passphrase, phrase, account => account with { Passphrase = phrase });

        var (isRegistered, isLocked) = (record["registered"].IsTrue, record["lockout"].IsTrue && !IsLockedByMistake(record));
        Merge("registration", current.IsRegistered ? "" : null, isRegistered ? "" : null, account =>
            account with { IsRegistered = isRegistered });
        Merge("lockout", current.IsLockedOut ? "" : null, isLocked ? "" : null, account =>
            account with { IsLockedOut = isLocked });
    }

    private void TakeEmail(string call, PerlValue record)
    {
        static string? Joined(IEnumerable<string> all) => string.Join(' ', all.Order()) is [_, ..] text ? text : null;

        var given = record["wantemail"].Text == "0"
            ? []
            : record["email"].Texts.Where(address => address.Length > 0).Distinct().ToList();
        var taken = given.Where(EmailAddresses.IsValid).Take(EmailAddresses.MostPerUser).ToList();
        if (taken.Count < given.Count)
        {
            to.Report.LeaveOut($"an e-mail address of {call}: it is faulty, or one more than {EmailAddresses.MostPerUser}");
        }

        var mailbox = record["passwd"].IsTrue ? call : Callsign.WithoutSsid(call);
        if (mailbox != call && Accounts.Stored(to.Sql, mailbox).PasswordHash is not null)
        {
            taken.ForEach(
                _ => to.Report.LeaveOut($"an e-mail address of {call}: it would get the mail of {mailbox}, who has a password"));
            return;
        }

        to.Merge($"the e-mail address of {call}", Joined(EmailAddresses.Of(to.Sql, mailbox)), Joined(taken), () =>
            EmailAddresses.Replace(to.Sql, mailbox, taken));
    }
}
