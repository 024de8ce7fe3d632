using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Geography;

/// <summary>
/// The state and city of US calls: the imported list, under the sysop's own changes. States are held in memory, since every
/// spot needs two.
/// </summary>
public sealed class UsCallTable(Database database)
{
    // An imported list stores a state by its place here, so add only at the end.
    private const string StateCodes =
        "AK AL AR AZ CA CO CT DC DE FL GA HI IA ID IL IN KS KY LA MA MD ME MI MN MO MS MT NC ND NE NH NJ NM NV NY OH OK OR PA RI "
        + "SC SD TN TX UT VA VT WA WI WV WY AS GU MP PR VI AA AE AP";

    private static readonly string[] States = StateCodes.Split(' ');

    // An empty state hides an imported call.
    private readonly Dictionary<string, string> stateByCall =
        database.Load(sql => sql.List(row => (row.GetString(0), row.GetString(1)), "SELECT call, state FROM us_calls"))
            .ToDictionary();

    public bool IsEmpty => Imported is null && stateByCall.Count == 0;

    internal UsCallIndex? Imported { get; set; }

    /// <exception cref="RefusalException">The text is not a postal code of a state or territory.</exception>
    public static string ParseState(string text) =>
        NumberOfState(text.ToUpperInvariant()) is >= 0 and var number
            ? States[number]
            : throw new RefusalException($"'{UserText.Excerpt(text)}' is not a US state such as NH.");

    /// <summary>The state of a call, or empty. A portable call has none, as it is not at its address.</summary>
    public string StateOf(string call)
    {
        call = Callsign.WithoutSsid(call);
        return stateByCall.GetValueOrDefault(call) ?? States.ElementAtOrDefault(Imported?.StateOf(call) ?? -1) ?? "";
    }

    public async Task<string?> AddressOfAsync(string call)
    {
        if (StateOf(call) is not [_, ..] state)
        {
            return null;
        }

        var imported = Imported;
        var city = stateByCall.ContainsKey(call)
            ? await database.ReadAsync(
                sql => sql.List(row => row.GetString(0), "SELECT city FROM us_calls WHERE call = ?1", call).FirstOrDefault())
            : await database.SearchAsync(_ => imported?.CityOf(call));
        return $"{city}, {state}";
    }

    public async Task SetAsync(string call, string state, string city)
    {
        await database.SaveAsync(sql => sql.Execute("REPLACE INTO us_calls VALUES (?1, ?2, ?3)", call, state, city));
        stateByCall[call] = state;
    }

    /// <returns>Whether the call was listed.</returns>
    public async Task<bool> RemoveAsync(string call)
    {
        var wasListed = StateOf(call).Length > 0;
        if (Imported?.StateOf(call) >= 0)
        {
            await SetAsync(call, "", "");
        }
        else
        {
            await database.SaveAsync(sql => sql.Execute("DELETE FROM us_calls WHERE call = ?1", call));
            stateByCall.Remove(call);
        }

        return wasListed;
    }

    /// <summary>-1 for text that is no state.</summary>
    internal static int NumberOfState(ReadOnlySpan<char> code) =>
        code is [not ' ', not ' '] && StateCodes.AsSpan().IndexOf(code) is >= 0 and var at ? at / 3 : -1;
}
