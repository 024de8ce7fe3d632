using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;

namespace DxNode.Engine.Access;

/// <summary>Builds what decides who comes in and who posts.</summary>
public sealed class NodeAccess
{
    internal NodeAccess(NodeSettings settings, EventLoop loop, IWorker hashing, Log log, Database database)
    {
        Accounts = new Accounts(database);
        Passwords = new Passwords(Accounts, settings.Access, loop, hashing, log);
        Blocks = new BlockedNetworks(database);
        Posting = new PostingRules(settings, Accounts, loop, log);
    }

    public Accounts Accounts { get; }

    public Passwords Passwords { get; }

    public BlockedNetworks Blocks { get; }

    public PostingRules Posting { get; }
}
