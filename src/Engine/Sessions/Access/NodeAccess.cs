using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Users;

namespace DxNode.Engine.Access;

/// <summary>Builds what decides who comes in and who posts.</summary>
public sealed class NodeAccess
{
    private readonly EventLoop loop;
    private readonly Log log;

    internal NodeAccess(NodeSettings settings, EventLoop loop, Workers workers, Log log, Database database)
    {
        (this.loop, this.log) = (loop, log);
        Accounts = new Accounts(database);
        Passwords = new Passwords(Accounts, settings.Access, loop, workers.Hashing, log) { Spare = workers.SpareHashing };
        Blocks = new BlockedNetworks(database);
        Posting = new PostingRules(settings, Accounts, loop, log);
    }

    public Accounts Accounts { get; }

    public Passwords Passwords { get; }

    public BlockedNetworks Blocks { get; }

    public PostingRules Posting { get; }

    internal IEnumerable<Command> Declare(UserStore users, Roster roster, INodeGate gate) =>
    [
        .. new PasswordCommands(Accounts, Passwords, log).Declare(),
        .. new SysopChallenge(Accounts, users, loop, log).Declare(),
        .. new AccountCommands(Accounts, Posting, users, roster, gate).Declare(),
        .. Blocks.Declare(),
    ];
}
