using DxNode.Engine.Modules;
using DxNode.Engine.Network.Dialling;
using DxNode.Engine.Network.Links;

namespace DxNode.Engine.Network.Feeds;

/// <summary>The feeds of the configuration, in its order.</summary>
internal sealed class FeedList(NodeContext context, Random random, Outbound outbound, FeedIntake intake)
{
    private readonly List<Feed> feeds = [];

    /// <summary>Always the same list, which follows the configuration.</summary>
    public IReadOnlyList<Feed> All => feeds;

    public void Start() => feeds.ForEach(feed => feed.Start());

    /// <summary>Hangs up on the feeds that have gone or changed, and calls the new ones if the node is running.</summary>
    public void Configure(IReadOnlyList<FeedSettings> wanted)
    {
        List<Feed> earlier = [.. feeds];
        feeds.Clear();
        feeds.AddRange(wanted.Select(settings =>
            earlier.Find(feed => feed.Has(settings)) ?? new Feed(settings, context, random, outbound, intake)));
        earlier.Except(feeds).ToList().ForEach(feed => feed.Hold(Neighbours.SettingsChange));
        feeds.Except(earlier).Where(_ => outbound.IsOpen).ToList().ForEach(feed => feed.Start());
    }
}
