namespace DxNode.Engine.Lookups.Online;

/// <summary>How one online callbook words its logins, questions and answers.</summary>
internal interface ICallbookProtocol
{
    string Name { get; }

    /// <summary>The root element of every answer.</summary>
    string Root { get; }

    bool PostsLogin { get; }

    /// <summary>How long a session key lasts, if the service says.</summary>
    TimeSpan? SessionLife { get; }

    Dictionary<string, string> Login(Account account);

    Dictionary<string, string> Question(string key, string callsign);

    string? KeyIn(XmlAnswer answer);

    bool EndsSession(XmlAnswer answer);

    Listing? ListingIn(XmlAnswer answer);
}
