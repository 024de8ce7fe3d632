using DxNode.Engine.Mail.Letters;

namespace DxNode.Engine.Mail.Rules;

internal enum MailKind
{
    Personal,
    Bulletin,
    File,
}

internal enum MailField
{
    To,
    From,
    At,
    Origin,
    Subject,

    /// <summary>The neighbour that brings it.</summary>
    Interface,
}

/// <summary>A row of the forward or the badmsg table.</summary>
internal sealed record MailRule(MailKind Kind, MailField Field, MailPattern Pattern)
{
    public bool Forwards { get; init; }

    /// <summary>Where to. None means every node.</summary>
    public IReadOnlyList<string> Stations { get; init; } = [];

    public bool Matches(Letter letter, MailKind kind) => kind == Kind && Pattern.Matches(Field switch
    {
        MailField.To => letter.To,
        MailField.From => letter.From,
        MailField.At => letter.At ?? "",
        MailField.Origin => letter.Origin,
        MailField.Subject => letter.Subject,
        _ => letter.Source ?? "",
    });
}
