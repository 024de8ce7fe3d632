using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using DxNode.Engine.Users;
using Microsoft.Data.Sqlite;

namespace DxNode.Engine.Propagation;

/// <summary>Shows WWV and WCY reports to users and keeps the latest, about two months' worth.</summary>
public sealed class SolarReports
{
    private const int MostKept = 2000;

    private readonly Database database;
    private readonly Roster roster;
    private readonly FilterBook filters;
    private readonly List<SolarReport> reports;

    public SolarReports(Database database, Atlas atlas, Roster roster, FilterBook filters)
    {
        (this.database, this.roster, this.filters) = (database, roster, filters);
        reports = database.Load(sql => sql.List(row => Read(row, atlas), "SELECT * FROM solar_reports ORDER BY id"));
    }

    /// <summary>Raised for a report that a user of this node has entered.</summary>
    public event Action<SolarReport>? Posted;

    public IEnumerable<SolarReport> Latest(FilterKind kind) =>
        Enumerable.Reverse(reports).Where(report => report.Kind == kind).OrderByDescending(report => report.Hour);

    /// <param name="isLive">False for a past report that a neighbour has supplied on request, which nobody is shown.</param>
    /// <returns>Whether it is new to the partners. One that users have had from a feed is not shown again.</returns>
    public bool Offer(SolarReport report, bool isLive = true, UserSession? author = null)
    {
        if (reports.FindLastIndex(report.Repeats) is >= 0 and var at)
        {
            var wasLocalOnly = reports[at].IsLocalOnly;
            reports[at] = wasLocalOnly ? report : reports[at];
            if (wasLocalOnly && author is not null)
            {
                Posted?.Invoke(report);
            }

            return wasLocalOnly && !report.IsLocalOnly;
        }

        reports.Add(report);
        reports.RemoveRange(0, Math.Max(0, reports.Count - MostKept));
        database.Batch(sql => Write(sql, report), isRelayed: author is null);
        if (isLive)
        {
            roster.Broadcast(
                report.Text,
                session => session.User.Wants(report.Preference) && filters.Of(session.Spender, report.Kind).Passes(report),
                author);
        }

        if (author is not null)
        {
            Posted?.Invoke(report);
        }

        return true;
    }

    private static SolarReport Read(SqliteDataReader row, Atlas atlas)
    {
        var (hour, indices) =
            (ClusterTime.FromUnix(row.GetInt64(2)), new SolarIndices(row.GetInt32(3), row.GetInt32(4), row.GetInt32(5)));
        var (logger, origin) = (atlas.Place(row.GetString(6)), atlas.Place(row.GetString(7)));
        SolarReport report = row.GetString(1) == FilterKind.Wwv.Name
            ? new WwvReport(hour, indices, row.GetString(9), logger, origin)
            : new WcyReport(
                hour, indices, new(row.GetInt32(10), row.GetInt32(11), row.GetString(12), row.GetString(13), row.GetString(14)),
                logger, origin);
        return report with { IsLocalOnly = row.GetBoolean(8) };
    }

    private static void Write(Sql sql, SolarReport report)
    {
        var (indices, wcy) = (report.Indices, (report as WcyReport)?.Details);
        sql.Execute(
            "INSERT INTO solar_reports VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14)",
            [
                report.Kind.Name, ClusterTime.ToUnix(report.Hour), indices.Flux, indices.A, indices.K, report.Logger.Call,
                report.Origin.Call, report.IsLocalOnly, (report as WwvReport)?.Forecast,
                wcy?.ExpectedK, wcy?.Sunspots, wcy?.Activity, wcy?.Field, wcy?.Aurora,
            ]);
        sql.Execute("DELETE FROM solar_reports WHERE id <= (SELECT max(id) FROM solar_reports) - ?1", MostKept);
    }
}
