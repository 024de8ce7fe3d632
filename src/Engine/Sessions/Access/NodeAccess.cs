using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Modules;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Shares;
using DxNode.Engine.Users;

namespace DxNode.Engine.Access;

/// <summary>What decides who comes in and who posts.</summary>
public sealed class NodeAccess : IModule<NodeSettings>
{
    private readonly NodeContext context;
    private readonly AccountCommands accountCommands;
    private readonly UserStore users;
    private readonly AddressLists lists;
    private readonly FirstPassword firstPassword;

    /// <param name="grant">Stores the level of a partner's remote commands, and does nothing for any other call.</param>
    /// <param name="suspend">Has each module suspend what unproven sessions have set up.</param>
    internal NodeAccess(
        NodeContext context, Workers workers, UserStore users, Roster roster, Func<string, int, Task> grant,
        Func<Func<string, bool>, Task<List<string>>> suspend)
    {
        var (settings, loop, _, log, database) = context;
        (this.context, this.users) = (context, users);
        Accounts = new Accounts(database) { ProtectsAll = settings.Access.ProtectsAll };
        Passwords = new Passwords(Accounts, settings.Access, loop, workers.Hashing, log) { Spare = workers.SpareHashing };
        Blocks = new BlockedNetworks(database);
        lists = new AddressLists(context, Blocks);
        Posting = new PostingRules(settings, Accounts, loop, log);
        firstPassword = new FirstPassword(Accounts, roster, log, suspend);
        Requests = new PasswordRequests(context, Accounts, Passwords, firstPassword, roster);
        accountCommands = new AccountCommands(Accounts, Posting, users, roster, grant);
    }

    public Accounts Accounts { get; }

    public Passwords Passwords { get; }

    public BlockedNetworks Blocks { get; }

    public PostingRules Posting { get; }

    internal PasswordRequests Requests { get; }

    internal Spender SpenderFor(UserSession session) =>
        new(context.Shares, session.Call, session.Connection.Peer.Site, () => Posting.TrustOf(session))
        {
            Tell = phrase => session.Say(phrase, Lane.Reply),
        };

    void IModule<NodeSettings>.Declare(CommandTable table)
    {
        table.Add("Access", new PasswordCommands(Accounts, Passwords, firstPassword, Requests, context.Log).Declare());
        table.Add("Access", Requests.Declare());
        table.Add("Access", new SysopChallenge(Accounts, users, context.Loop, context.Log).Declare());
        table.Add("Access", [.. accountCommands.Declare(), .. Blocks.Declare(), lists.Declare()]);
        var protection = new Protection(Accounts);
        table.Add("Access", protection.Declare());
        table.Rules.Add(protection);
    }

    IEnumerable<EditedFile> IModule<NodeSettings>.Files(NodeSettings settings, Action<string> warn) => lists.Files(settings);

    Task IModule<NodeSettings>.StartAsync() => lists.StartAsync();

    // What set/var has changed stands until the file's own value changes.
    Task IModule<NodeSettings>.ApplyAsync(NodeSettings before, NodeSettings after)
    {
        var (old, now) = (before.Access, after.Access);
        Passwords.Rounds = now.PasswordRounds;
        Accounts.ProtectsAll = now.ProtectsAll;
        Posting.Password = now.Password == old.Password ? Posting.Password : now.Password;
        Posting.NeedsRegistration =
            now.NeedsRegistration == old.NeedsRegistration ? Posting.NeedsRegistration : now.NeedsRegistration;
        return Task.CompletedTask;
    }

    Task IModule<NodeSettings>.EraseAsync(string call) =>
        Task.WhenAll(Accounts.UpdateAsync(call, _ => new Account(call)), Requests.EraseAsync(call));
}
