using System.Text;
using DxNode.Engine.Spots;
using DxNode.Engine.Text;

namespace DxNode.Engine.Connections;

/// <summary>The kinds of output, most urgent first.</summary>
public enum Lane
{
    /// <summary>What keeps a link alive, such as pings.</summary>
    Control,

    /// <summary>Replies, prompts and personal lines. Never dropped.</summary>
    Reply,

    /// <summary>Announcements and reports for everyone.</summary>
    Bulletin,

    Spot,
}

/// <summary>How much a reader wants a spot before others. One with any of these is better late than never.</summary>
internal enum Interest : byte
{
    None,

    /// <summary>A band, a mode or a confirmation that their filter asks for.</summary>
    Needed,
    NewCountry,
    Watched,
}

/// <summary>One line for a transport to send. The transport adds its own line ending.</summary>
/// <param name="Text">Shared by everyone who gets the same rendering, so never changed.</param>
/// <param name="EndsLine">False for a prompt that waits on the same line.</param>
public readonly record struct OutboxItem(Lane Lane, byte[] Text, bool EndsLine = true)
{
    public static OutboxItem Line(Lane lane, string text) => new(lane, Encoding.UTF8.GetBytes(text));

    /// <summary>The spot that the text shows, for a transport that has a better way to send it.</summary>
    internal Spot? Spot { get; init; }

    internal Interest Interest { get; init; }

    internal bool IsFavoured => Interest != Interest.None;

    /// <summary>The spot's place in the journal behind show/why, or 0.</summary>
    internal uint Serial { get; init; }

    /// <summary>Called once the other end has it, or on a path that does not tell, once it has gone.</summary>
    internal Action? Delivered { get; init; }

    /// <summary>How much its station has been spotted lately, from 0 up.</summary>
    internal byte Popularity { get; init; }

    /// <summary>Set on a line that a user must not miss.</summary>
    internal DeliveryWatch? Watch { get; init; }

    /// <summary>The text before it was put into the reader's character set, if it is worth keeping.</summary>
    internal byte[]? Original { get; init; }

    /// <summary>In place of the text, the many lines of a reply. The outbox hands them out one by one.</summary>
    internal LineRun? Lines { get; init; }

    /// <summary>If it cannot be delivered now, it is worth having later.</summary>
    internal bool IsWorthKeeping => Watch is not null || (IsFavoured && Spot is not null);

    /// <summary>What the item counts for against the outbox's limit.</summary>
    internal int Size => Lines is null ? Text.Length + 2 : Lines.Bytes + Lines.Count;
}
