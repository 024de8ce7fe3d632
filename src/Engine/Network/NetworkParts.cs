using DxNode.Engine.Network.Dialling;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Network.Routing;
using DxNode.Engine.Network.Traffic;

namespace DxNode.Engine.Network;

/// <summary>What a subject needs of the network when it speaks its own sentences, as mail does.</summary>
internal sealed record NetworkParts(
    PartnerBook Partners,
    Neighbours Neighbours,
    Inbox Inbox,
    Flooder Flooder,
    RouteTable Table,
    SentenceRouter Router,
    NodeGate Gate,
    Outbound Outbound);
