using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Propagation;

/// <summary>The solar and geomagnetic figures that every report has.</summary>
public readonly record struct SolarIndices(int Flux, int A, int K);

/// <summary>A report of the sun and the earth's field for one hour.</summary>
public abstract record SolarReport(DateTime Hour, SolarIndices Indices, Station Logger, Station Origin) : IFilterable
{
    /// <summary>The neighbour or feed that it came in from, or this node's own call.</summary>
    public string Channel { get; init; } = Origin.Call;

    /// <summary>The report is for this node's users and never for a partner.</summary>
    public bool IsLocalOnly { get; init; }

    public abstract FilterKind Kind { get; }

    /// <summary>As a user gets it live.</summary>
    public abstract string Text { get; }

    internal abstract Preferences Preference { get; }

    /// <summary>As show/wwv and show/wcy list it.</summary>
    internal abstract string Row { get; }

    private protected string RowStart => $"{ClusterTime.Date(Hour)}   {Hour:HH} {Indices.Flux,5} {Indices.A,3} {Indices.K,3}";

    public string CallOf(Party party) => party switch { Party.By => Logger.Call, Party.Origin => Origin.Call, _ => Channel };

    public Whereabouts WhereaboutsOf(Party party) => party == Party.By ? Logger.Whereabouts : Origin.Whereabouts;

    internal abstract bool Repeats(SolarReport other);
}

/// <summary>NOAA's report, as the time station WWV reads it out.</summary>
public sealed record WwvReport(DateTime Hour, SolarIndices Indices, string Forecast, Station Logger, Station Origin)
    : SolarReport(Hour, Indices, Logger, Origin)
{
    internal const string Heading = "Date        Hour   SFI   A   K Forecast                              Logger";

    public override FilterKind Kind => FilterKind.Wwv;

    public override string Text =>
        $"WWV de {Logger.Call} <{Hour:HH}>:   SFI={Indices.Flux}, A={Indices.A}, K={Indices.K}, {Forecast}";

    internal override Preferences Preference => Preferences.Wwv;

    internal override string Row => $"{RowStart} {Forecast,-37} <{Logger.Call}>";

    internal override bool Repeats(SolarReport other) =>
        other is WwvReport && (other.Hour, other.Indices, other.Logger.Call) == (Hour, Indices, Logger.Call);
}

/// <summary>What DK0WCY adds to the indices: its words for solar activity, the magnetic field and aurora.</summary>
public sealed record WcyDetails(int ExpectedK, int Sunspots, string Activity, string Field, string Aurora);

/// <summary>The hourly report of the German beacon DK0WCY.</summary>
public sealed record WcyReport(DateTime Hour, SolarIndices Indices, WcyDetails Details, Station Logger, Station Origin)
    : SolarReport(Hour, Indices, Logger, Origin)
{
    internal const string Heading = "Date        Hour   SFI   A   K Exp.K   R SA    GMF   Aurora   Logger";

    public override FilterKind Kind => FilterKind.Wcy;

    public override string Text =>
        $"WCY de {Logger.Call} <{Hour:HH}> : K={Indices.K} expK={Details.ExpectedK} A={Indices.A} R={Details.Sunspots}"
        + $" SFI={Indices.Flux} SA={Details.Activity} GMF={Details.Field} Au={Details.Aurora}";

    internal override Preferences Preference => Preferences.Wcy;

    internal override string Row =>
        $"{RowStart} {Details.ExpectedK,5} {Details.Sunspots,3} {Details.Activity,-5} {Details.Field,-5}"
        + $" {Details.Aurora,6}   <{Logger.Call}>";

    internal override bool Repeats(SolarReport other) => other is WcyReport && other.Hour == Hour;
}
