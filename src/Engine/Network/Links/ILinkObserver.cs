namespace DxNode.Engine.Network.Links;

/// <summary>Follows the links. Observers are told in the order of <see cref="Neighbours.Observers"/>.</summary>
internal interface ILinkObserver
{
    /// <summary>It is our turn in a handshake to say who we are.</summary>
    void OnIntroducing(Link link)
    {
    }

    void OnUp(Link link)
    {
    }

    /// <summary>Called for every link that ends, also one that never came up.</summary>
    void OnDown(Link link)
    {
    }
}
