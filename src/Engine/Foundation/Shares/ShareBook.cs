using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Shares;

/// <summary>The ledgers of one node. Each is opened when its share is first drawn on.</summary>
internal sealed class ShareBook(NodeSettings settings, EventLoop loop, Log log)
{
    private readonly Dictionary<Share, Ledger> ledgers = new(ReferenceEqualityComparer.Instance);

    public EventLoop Loop => loop;

    public Turns Turns => field ??= new(loop);

    public Ledger this[Share share] => ledgers.GetValueOrDefault(share) ?? (ledgers[share] = new(share, settings, loop, log));
}
