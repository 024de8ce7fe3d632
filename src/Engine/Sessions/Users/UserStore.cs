using DxNode.Engine.Bands;
using DxNode.Engine.Geography;
using DxNode.Engine.Languages;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Shares;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using Microsoft.Data.Sqlite;

namespace DxNode.Engine.Users;

/// <summary>The user records. They stay on disk; only the grid squares, which spot lines need, are held in memory.</summary>
public sealed class UserStore
{
    private const string Select = """
        SELECT call, name, qth, address, home_node, locator, latitude, longitude, prompt, page_length, changed_preferences,
            privilege, last_login, hidden_modes, skimmer_modes, watch_list, language, character_set, repeat_minutes
        FROM users
        """;

    // The network tells of users without end. Those of this node are loaded first, and have some room of their own.
    private const int MostSquares = 100_000;
    private const int RoomForOwnSquares = 10_000;

    private readonly Database database;
    private readonly EventLoop loop;
    private readonly Dictionary<string, string> squares = [];

    private readonly RecordRoom room;
    private int mostRecords = int.MaxValue;

    public UserStore(Database database, EventLoop loop)
    {
        (this.database, this.loop) = (database, loop);
        const string Query = "SELECT call, locator FROM users WHERE locator IS NOT NULL ORDER BY last_login DESC LIMIT ?1";
        database.Load(sql => sql.List(row => (Call: row.GetString(0), Locator: row.GetString(1)[..4]), Query, MostSquares))
            .ForEach(user => NoteSquare(user.Call, user.Locator, MostSquares));
        room = database.Load(sql => new RecordRoom(sql));
    }

    /// <summary>Raised with the record before and after, once a change is saved.</summary>
    public event Action<User, User>? Changed;

    /// <summary>Past this, a record is made only for someone who saves a setting.</summary>
    public int MostRecords { get => mostRecords; init => mostRecords = value; }

    /// <summary>The four-character locator on file for a call, or empty.</summary>
    public string SquareOf(string call) =>
        squares.GetValueOrDefault(call) ?? squares.GetValueOrDefault(Callsign.WithoutSsid(call), "");

    public Task<User?> FindAsync(string call) => database.ReadAsync(sql => Find(sql, call));

    /// <summary>Users whose call fits a pattern with <c>*</c> and <c>?</c>, in order.</summary>
    public Task<List<User>> ListAsync(string pattern, int most) =>
        database.ReadAsync(sql => sql.List(Read, Select + " WHERE call GLOB ?1 ORDER BY call LIMIT ?2", pattern, most));

    /// <summary>Users whose position is known, those seen here last coming first.</summary>
    public Task<List<User>> ListPlacedAsync(int most) =>
        database.ReadAsync(sql => sql.List(Read, Select + " WHERE latitude IS NOT NULL ORDER BY last_login DESC LIMIT ?1", most));

    /// <summary>Fetches or makes the record of someone who is logging in. It works on a failing disk too.</summary>
    public async Task<User> LogInAsync(string call, DateTime now) => (await VisitAsync(call, now)).User;

    /// <summary>Logs in, and tells whether neither this call nor its bare one has been here before.</summary>
    internal async Task<(User User, bool IsNew)> VisitAsync(string call, DateTime now)
    {
        var earlier = database.ReadAsync(sql =>
            (FindOrMake(sql, call), (Find(sql, call)?.LastLogin ?? Find(sql, Callsign.WithoutSsid(call))?.LastLogin) is null));
        UpdateLater(call, user => user with { LastLogin = now });
        try
        {
            var (user, isNew) = await earlier;
            return (user with { LastLogin = now }, isNew);
        }
        catch (RefusalException)
        {
            return (new User(call), false);
        }
    }

    /// <summary>Changes a record and syncs it. The change runs off the loop, so it may touch nothing but its argument.</summary>
    /// <exception cref="RefusalException">It could not be saved, and the old record stands.</exception>
    public async Task<User> UpdateAsync(string call, Func<User, User> change)
    {
        var allowance = Spender.AllowanceOf(Share.Records);
        var (before, after) = await database.SaveAsync(
            sql => Change(sql, call, change, user => room.Take(sql, user, allowance)));
        NoteSquare(call, after.Locator, MostSquares + RoomForOwnSquares);
        Changed?.Invoke(before, after);
        return after;
    }

    /// <returns>Whether there was such a record.</returns>
    public async Task<bool> DeleteAsync(string call)
    {
        var deleted = await database.SaveAsync(sql => sql.Execute("DELETE FROM users WHERE call = ?1", call));
        squares.Remove(call);
        return deleted > 0;
    }

    /// <summary>Gives every record in order to a job that runs off the loop, without holding them all in memory.</summary>
    public async Task<T> ScanAsync<T>(Func<IEnumerable<User>, T> job)
    {
        static IEnumerable<User> All(Sql sql)
        {
            using var rows = sql.Rows(Select + " ORDER BY call");
            while (rows.Read())
            {
                yield return Read(rows);
            }
        }

        // A search does not see the open batch.
        await database.SaveAsync(_ => 0);
        return await database.SearchAsync(sql => job(All(sql)));
    }

    /// <summary>Changes a record with the next batch and tells nobody. For visits and for hearsay from the network.</summary>
    public void UpdateLater(string call, Func<User, User> change) => UpdateLater(call, change, isHearsay: false);

    internal void UpdateLater(string call, Func<User, User> change, bool isHearsay) => database.Batch(
        sql =>
        {
            var (before, after) = Change(sql, call, change, user => room.TryTake(sql, user, MostRecords));
            if (after.Locator != before.Locator)
            {
                loop.Post(() => NoteSquare(call, after.Locator, MostSquares));
            }
        },
        isRelayed: isHearsay);

    private static (User Before, User After) Change(Sql sql, string call, Func<User, User> change, Func<User, bool> fits)
    {
        // Some logging programs send the same settings at every login, which should cost no flash.
        var before = FindOrMake(sql, call);
        var after = change(before);
        if (after == before || !fits(after))
        {
            return (before, before);
        }

        Write(sql, after);
        return (before, after);
    }

    internal void ChangeMostRecords(int most) => mostRecords = most;

    internal static User? Find(Sql sql, string call) =>
        sql.DemandSound("users", call).List(Read, Select + " WHERE call = ?1", call).FirstOrDefault();

    // A NET/ROM node changes the SSID of whoever calls through it, so a new SSID starts with what the bare call told us.
    private static User FindOrMake(Sql sql, string call) =>
        Find(sql, call) ?? (Find(sql, Callsign.WithoutSsid(call)) is { } bare
            ? new User(call)
            {
                Name = bare.Name,
                Qth = bare.Qth,
                HomeNode = bare.HomeNode,
                Locator = bare.Locator,
                Position = bare.Position,
                WatchList = bare.WatchList,
                Language = bare.Language,
            }
            : new User(call));

    private static User Read(SqliteDataReader row) => new(row.GetString(0))
    {
        Name = row.OptionalText(1),
        Qth = row.OptionalText(2),
        Address = row.OptionalText(3),
        HomeNode = row.OptionalText(4),
        Locator = row.OptionalText(5),
        Position = row.IsDBNull(6) ? null : new Position(row.GetDouble(6), row.GetDouble(7)),
        Prompt = row.OptionalText(8),
        PageLength = row.GetInt32(9),
        Preferences = (Preferences)row.GetInt32(10) ^ User.DefaultPreferences,
        Privilege = row.GetInt32(11),
        LastLogin = row.IsDBNull(12) ? null : ClusterTime.FromUnix(row.GetInt64(12)),
        HiddenModes = (Modes)row.GetInt32(13),
        SkimmerModes = (Modes)row.GetInt32(14),
        WatchList = row.GetString(15),
        Language = row.OptionalText(16),
        CharacterSet = CharacterSet.Named(row.OptionalText(17)) ?? CharacterSet.Unicode,
        RepeatMinutes = row.GetInt32(18),
    };

    internal static void Write(Sql sql, User user) => sql.Execute(
        "REPLACE INTO users VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15, ?16, ?17, ?18, ?19)",
        user.Call,
        user.Name,
        user.Qth,
        user.Address,
        user.HomeNode,
        user.Locator,
        user.Position?.Latitude,
        user.Position?.Longitude,
        user.Prompt,
        user.PageLength,
        (int)(user.Preferences ^ User.DefaultPreferences),
        user.Privilege,
        user.LastLogin is { } time ? ClusterTime.ToUnix(time) : null,
        (int)user.HiddenModes,
        (int)user.SkimmerModes,
        user.WatchList,
        user.Language,
        user.CharacterSet == CharacterSet.Unicode ? null : user.CharacterSet.Name,
        user.RepeatMinutes);

    private void NoteSquare(string call, string? locator, int most)
    {
        if (locator is not null && (squares.Count < most || squares.ContainsKey(call)))
        {
            squares[call] = string.Intern(locator[..4]);
        }
    }
}
