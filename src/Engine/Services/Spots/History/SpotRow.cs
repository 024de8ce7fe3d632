using System.Net;
using DxNode.Engine.Bands;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using Microsoft.Data.Sqlite;

namespace DxNode.Engine.Spots;

/// <summary>The current row of a query on the spots table. A search reads only the columns that its condition tests.</summary>
internal sealed class SpotRow(SqliteDataReader row, Func<SpotRow, IPAddress?>? addressOf = null) : IStoredSpot, ISpotDetails
{
    public const string Select = """
        SELECT time, hertz, dx, spotter, origin, channel, dx_place, spotter_place, dx_state, spotter_state, local_only,
            comment, id, mode
        FROM spots
        """;

    public long Id => row.GetInt64(12);

    public DateTime Time => ClusterTime.FromUnix(row.GetInt64(0));

    public Frequency Frequency => new(row.GetInt64(1));

    public string Text => row.GetString(11);

    public Modes Mode => (Modes)row.GetInt32(13);

    public IPAddress? Address => addressOf?.Invoke(this);

    public static void Insert(Sql sql, long id, Spot spot) => sql.Execute(
        "INSERT INTO spots VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14)",
        id,
        ClusterTime.ToUnix(spot.Time),
        spot.Frequency.Hertz,
        spot.Dx.Call,
        spot.Spotter.Call,
        Pack(spot.Dx.Whereabouts),
        Pack(spot.Spotter.Whereabouts),
        spot.Dx.Whereabouts.State,
        spot.Spotter.Whereabouts.State,
        spot.Origin,
        spot.Channel,
        spot.IsLocalOnly,
        spot.Comment,
        (int)spot.Mode);

    public string CallOf(Party party) =>
        row.GetString(party switch { Party.Call => 2, Party.By => 3, Party.Origin => 4, _ => 5 });

    public Whereabouts WhereaboutsOf(Party party)
    {
        var side = party == Party.Call ? 0 : 1;
        return Unpack(row.GetInt32(6 + side), row.GetString(8 + side));
    }

    public Spot Materialize() => new(Frequency, StationOf(Party.Call), StationOf(Party.By), Time, Text, CallOf(Party.Origin))
    {
        Channel = CallOf(Party.Channel),
        IsLocalOnly = row.GetBoolean(10),
        Mode = Mode,
        Address = Address,
    };

    /// <summary>About what the table takes up, from an even sample. 44 bytes are a row's numbers and framing.</summary>
    public static long BytesOfAll(Sql sql) => sql.Number(
        """
        WITH RECURSIVE ends(low, high) AS (SELECT (SELECT min(id) FROM spots), (SELECT max(id) FROM spots)),
            places(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM places WHERE n < 255)
        SELECT cast((high - low + 1) * avg(
            44 + length(cast(dx || spotter || dx_state || spotter_state || origin || channel || comment AS BLOB))) AS INTEGER)
        FROM ends, places CROSS JOIN spots ON id = low + (high - low) * n / 255
        """);

    public static int Pack(Whereabouts place) => (place.Country * 10_000) + (place.CqZone * 100) + place.ItuZone;

    public static Whereabouts Unpack(int place, string state) => new(place / 10_000, place / 100 % 100, place % 100, state);

    private Station StationOf(Party party) => new(CallOf(party), WhereaboutsOf(party));
}
