using DxNode.Engine.Access;
using DxNode.Engine.Commands;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Modules;
using DxNode.Engine.Users;

namespace DxNode.Engine.Chat;

/// <summary>Talk, announcements and chat.</summary>
/// <param name="carrier">The network, which is built on the exchange and so only later.</param>
internal sealed class NodeChat(
    NodeContext context, Atlas atlas, UserStore users, Roster roster, KeptLines kept, NodeFilters filters,
    PostingRules posting, Func<IMessageCarrier> carrier) : IModule<NodeSettings>
{
    private readonly MessageHistory history = new(context.Database, context.Settings, context.Loop);

    public ChatGroups Groups { get; } = new(context.Database);

    public MessageExchange Exchange => field ??= new(
        roster, filters.Book, Groups, history, context.Loop, kept,
        new TalkReceipts(context.Settings, context.Loop, atlas, roster, carrier));

    public void Declare(CommandTable table)
    {
        var poster = new MessagePoster(
            context.Settings, context.Loop, atlas, roster, filters.Barred, filters.Book, Exchange, history, carrier(), posting);
        table.Add("Chat", new ChatCommands(context.Settings, users, poster, Groups, history).Declare());
    }

    public Task StartAsync()
    {
        context.Loop.Clock.LeapUndone += history.DateAnew;
        return Task.CompletedTask;
    }

    public Task EraseAsync(string call) => Groups.EraseAsync(call);
}
