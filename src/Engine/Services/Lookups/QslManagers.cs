using System.Text.RegularExpressions;
using DxNode.Engine.Commands;
using DxNode.Engine.Geography;
using DxNode.Engine.Spots;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Lookups;

/// <summary>Gathers QSL routes from comments such as "QSL via EA7WA", and counts how often each is named.</summary>
internal sealed partial class QslManagers(Database database)
{
    private const int MostKept = 50_000;
    private const int MostShown = 10;
    private const int NotesBetweenTrims = 200;

    private int notes;

    public Command Declare() => new("show/dxqsl <call> ...", "Shows the QSL managers that spots have named.", ShowAsync)
    {
        Help = """
            They come from comments such as "via EA7WA" or "QSL-G1TLH", so trust those
            that are named often. To see the spots themselves: show/dx 4K9W qsl
            """,
    };

    public void Note(Spot spot)
    {
        if (ManagerIn(spot.Comment) is not { } manager)
        {
            return;
        }

        var trims = notes++ % NotesBetweenTrims == 0;
        void Write(Sql sql)
        {
            Count(sql, spot, manager);
            if (trims)
            {
                Trim(sql);
            }
        }

        // It is committed with its spot, however soon that is.
        database.Batch(Write, isRelayed: true);
    }

    /// <summary>Notes a spot in the database alone, as an import does while the node is down.</summary>
    public static void Note(Sql sql, Spot spot)
    {
        if (ManagerIn(spot.Comment) is { } manager)
        {
            Count(sql, spot, manager);
        }
    }

    /// <summary>Takes another program's count of a route, unless this node's is as high.</summary>
    public static bool Raise(Sql sql, string dx, string manager, int times, long lastTime, string lastSpotter) => sql.Execute(
        """
        INSERT INTO qsl_managers VALUES (?1, ?2, ?3, ?4, ?5) ON CONFLICT DO UPDATE
        SET times = ?3, last_spotter = iif(?4 >= last_time, ?5, last_spotter), last_time = max(last_time, ?4) WHERE times < ?3
        """,
        dx, manager, times, lastTime, lastSpotter) > 0;

    public static void Trim(Sql sql)
    {
        if (sql.Number("SELECT count(*) FROM qsl_managers") - MostKept is > 0 and var excess)
        {
            sql.Execute(
                """
                DELETE FROM qsl_managers
                WHERE (dx, manager) IN (SELECT dx, manager FROM qsl_managers ORDER BY last_time LIMIT ?1)
                """,
                excess);
        }
    }

    /// <summary>A heading and the routes, the most often named first; or nothing.</summary>
    public async Task<IReadOnlyList<string>> TableAsync(string call)
    {
        var rows = await database.ReadAsync(sql => sql.List(
            row => $"{call,-14} {row.GetString(0),-10} {row.GetInt32(1),4}  "
                + $"{ClusterTime.DateAndTime(ClusterTime.FromUnix(row.GetInt64(2)))}   {row.GetString(3)}",
            "SELECT manager, times, last_time, last_spotter FROM qsl_managers WHERE dx = ?1 ORDER BY 2 DESC, 3 DESC LIMIT ?2",
            call,
            MostShown));
        return rows.Count == 0 ? [] : ["Call           Manager   Times  Last Time Seen      De", .. rows];
    }

    private static void Count(Sql sql, Spot spot, string manager) => sql.Execute(
        """
        INSERT INTO qsl_managers VALUES (?1, ?2, 1, ?3, ?4) ON CONFLICT DO UPDATE
        SET times = times + 1, last_spotter = iif(?3 >= last_time, ?4, last_spotter), last_time = max(last_time, ?3)
        """,
        spot.Dx.Call, manager, ClusterTime.ToUnix(spot.Time), spot.Spotter.Call);

    private static string? ManagerIn(string comment) => !Route().IsMatch(comment)
        ? null
        : Route().Matches(comment).Select(match => Manager(match.Groups[1].Value.ToUpperInvariant()))
            .FirstOrDefault(name => name != null);

    // "via JO21AB" names a scatter point, and a locator has the form of a call.
    public static string? Manager(string word) => word switch
    {
        "BURO" or "BUREAU" or "BUERO" => "BUREAU",
        "HC" or "H/C" or "HOME" or "HOMECALL" => "HOMECALL",
        "QRZ" or "QRZ.COM" => "QRZ.COM",
        "DIRECT" or "LOTW" or "EQSL" or "OQRS" or "CLUBLOG" => word,
        _ => Callsign.IsStation(word) && Position.FromLocator(word) is null ? word : null,
    };

    [GeneratedRegex(
        @"(?<!\bNO (?:QSL )?)\b(?:QSL|VIA|MGR)\b"
        + @"(?=(?:\W{1,4}(?:VIA|TO|IS|MGR|MANAGER|INFO|ONLY)\b){0,3}\W{1,4}([A-Z0-9/]{2,14})\b)",
        RegexOptions.IgnoreCase)]
    private static partial Regex Route();

    private async Task ShowAsync(Request request)
    {
        foreach (var call in request.Stations())
        {
            var table = await TableAsync(call);
            request.Reply(table);
            if (table.Count == 0)
            {
                request.Say($"No spot has named a QSL manager for {call}");
            }
        }
    }
}
