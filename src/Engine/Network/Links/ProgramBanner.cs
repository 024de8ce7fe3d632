using DxNode.Engine.Network.Partners;

namespace DxNode.Engine.Network.Links;

/// <summary>What a partner's PC18 says of its program.</summary>
/// <param name="Type">Null for one that this node does not know.</param>
internal sealed record ProgramBanner(NodeType? Type, bool OffersPc9x, bool IsDxnode)
{
    public static ProgramBanner Read(string text)
    {
        // Versions differ in their spacing: CC Cluster, CCCluster.
        var squeezed = text.Replace(" ", "").Replace("-", "");
        bool Says(string words) => squeezed.Contains(words, StringComparison.OrdinalIgnoreCase);

        var isDxnode = text.Contains("dxnode", StringComparison.OrdinalIgnoreCase);
        NodeType? type = Says("DXSpiderVersion") || isDxnode ? NodeType.Spider
            : Says("ARCluster") ? NodeType.ArCluster
            : Says("CCCluster") ? NodeType.CCluster
            : null;
        return new(type, Says("pc9x") || type == NodeType.CCluster, isDxnode);
    }
}
