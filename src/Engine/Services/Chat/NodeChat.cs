using DxNode.Engine.Access;
using DxNode.Engine.Commands;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Users;

namespace DxNode.Engine.Chat;

/// <summary>Builds talk, announcements and chat. The network needs the exchange, and the commands need the network.</summary>
internal sealed class NodeChat(NodeSettings settings, EventLoop loop, Database database, Roster roster, NodeFilters filters)
{
    private readonly MessageHistory history = new(database, settings, loop);

    public ChatGroups Groups { get; } = new(database);

    public MessageExchange Exchange => field ??= new(roster, filters.Book, Groups, history, loop);

    public IEnumerable<Command> Declare(Atlas atlas, UserStore users, IMessageCarrier carrier, PostingRules posting)
    {
        var poster = new MessagePoster(
            settings, loop, atlas, roster, filters.Barred, filters.Book, Exchange, history, carrier, posting);
        return new ChatCommands(settings, users, poster, Groups, history).Declare();
    }
}
