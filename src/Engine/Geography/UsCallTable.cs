using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Geography;

/// <summary>The state and city of US calls. States are also held in memory, since every spot needs two.</summary>
public sealed class UsCallTable(Database database)
{
    private const string StateCodes =
        "AK AL AR AZ CA CO CT DC DE FL GA HI IA ID IL IN KS KY LA MA MD ME MI MN MO MS MT NC ND NE NH NJ NM NV NY OH OK OR PA RI "
        + "SC SD TN TX UT VA VT WA WI WV WY AS GU MP PR VI AA AE AP";

    private static readonly HashSet<string> States = [.. StateCodes.Split(' ')];

    private readonly Dictionary<string, string> stateByCall =
        database.Load(
            sql => sql.List(row => (row.GetString(0), ParseState(row.GetString(1))), "SELECT call, state FROM us_calls"))
            .ToDictionary();

    public bool IsEmpty => stateByCall.Count == 0;

    /// <exception cref="RefusalException">The text is not a postal code of a state or territory.</exception>
    public static string ParseState(string text) =>
        States.TryGetValue(text.ToUpperInvariant(), out var state)
            ? state
            : throw new RefusalException($"'{UserText.Excerpt(text)}' is not a US state such as NH.");

    /// <summary>The state of a call, or empty. A portable call has none, as it is not at its address.</summary>
    public string StateOf(string call) => stateByCall.GetValueOrDefault(Callsign.WithoutSsid(call), "");

    public async Task<string?> AddressOfAsync(string call) =>
        (await database.ReadAsync(
            sql => sql.List(row => row.GetString(0), "SELECT city || ', ' || state FROM us_calls WHERE call = ?1", call)))
        .FirstOrDefault();

    public async Task SetAsync(string call, string state, string city)
    {
        await database.SaveAsync(sql => sql.Execute("REPLACE INTO us_calls VALUES (?1, ?2, ?3)", call, state, city));
        stateByCall[call] = state;
    }

    /// <returns>Whether the call was listed.</returns>
    public async Task<bool> RemoveAsync(string call)
    {
        await database.SaveAsync(sql => sql.Execute("DELETE FROM us_calls WHERE call = ?1", call));
        return stateByCall.Remove(call);
    }
}
