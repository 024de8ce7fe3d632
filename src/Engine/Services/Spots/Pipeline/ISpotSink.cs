using DxNode.Engine.Spots.Skimmers;
using DxNode.Engine.Users;

namespace DxNode.Engine.Spots;

/// <summary>A live spot on its way through the pipeline. A source that must know it again derives its own kind.</summary>
internal record SpotArrival(Spot Spot)
{
    /// <summary>The user who typed it.</summary>
    public UserSession? Poster { get; init; }

    /// <inheritdoc cref="SpotPopularity.Count"/>
    public byte Popularity { get; set; }

    /// <summary>Its place in the <see cref="SpotJournal"/>.</summary>
    public uint Serial { get; set; }
}

/// <summary>Where spots go once they have been checked and stored. <see cref="ClusterNode"/> lists the sinks.</summary>
internal interface ISpotSink
{
    /// <summary>It leads to other nodes, to which a spot is new even if users have had it from a feed.</summary>
    bool LeadsToPartners => false;

    void Send(SpotArrival arrival);

    /// <param name="before">How the station stood when it was last sent, if it was a moment ago.</param>
    void SendSkimmed(SkimmedStation station, SkimmedStation? before)
    {
    }

    /// <summary>Gets each skimmer's report as it comes, before it is merged.</summary>
    void SendReport(SkimmerReport report)
    {
    }
}
