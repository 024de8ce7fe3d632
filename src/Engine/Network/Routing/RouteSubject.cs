using DxNode.Engine.Filters;
using DxNode.Engine.Geography;

namespace DxNode.Engine.Network.Routing;

/// <summary>A routing record as a route filter sees it. The calls are placed only if the filter asks where they are.</summary>
/// <param name="Call">The node that the record is about, or its user where it names no node.</param>
/// <param name="Channel">The neighbour that it came in from, or this node's own call.</param>
internal sealed record RouteSubject(Atlas Atlas, string Call, string Channel) : IFilterable
{
    public string Text => "";

    // DXSpider's route filters mean the neighbour by "origin" too.
    public string CallOf(Party party) => party == Party.Call ? Call : Channel;

    public Whereabouts WhereaboutsOf(Party party) => Atlas.Place(CallOf(party)).Whereabouts;
}
