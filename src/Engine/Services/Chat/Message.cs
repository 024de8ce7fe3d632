using DxNode.Engine.Filters;
using DxNode.Engine.Geography;

namespace DxNode.Engine.Chat;

public enum MessageKind
{
    Announce,
    Wx,
    Chat,
    Talk,
}

/// <summary>A line of text from one person: an announcement, a weather note, chat or talk.</summary>
/// <param name="To">A call for talk, a group for chat, and else <c>ALL</c>, <c>LOCAL</c>, <c>SYSOP</c> or a mailing list.</param>
/// <param name="Origin">The node where it entered the network.</param>
public sealed record Message(MessageKind Kind, Station From, string To, string Text, Station Origin) : IFilterable
{
    public const string All = "ALL";
    public const string Local = "LOCAL";
    public const string Sysops = "SYSOP";

    /// <summary>The neighbour that it came in from, or this node's own call.</summary>
    public string Channel { get; init; } = Origin.Call;

    /// <summary>The node through which talk must go, if the sender named one.</summary>
    public string? Via { get; init; }

    /// <summary>Tells a repeated line of chat from a copy of the first.</summary>
    public int Serial { get; init; }

    /// <summary>This node's sysop wrote it, so it reaches even those who have turned announcements off.</summary>
    public bool IsFromSysop { get; init; }

    public bool IsWeather => Kind == MessageKind.Wx;

    /// <summary>As a user sees it.</summary>
    public string Line => Kind switch
    {
        MessageKind.Announce => $"To {To} de {From.Call}: {Text}",
        MessageKind.Wx => $"WX de {From.Call}: {Text}",
        _ => $"{To} de {From.Call}: {Text}",
    };

    public string CallOf(Party party) =>
        party switch { Party.By => From.Call, Party.Origin => Origin.Call, Party.Destination => To, _ => Channel };

    public Whereabouts WhereaboutsOf(Party party) => party == Party.By ? From.Whereabouts : Origin.Whereabouts;
}
