namespace DxNode.Engine.Lookups.Online;

/// <summary>How one online callbook words its logins, questions and answers.</summary>
internal interface ICallbookProtocol
{
    string Name { get; }

    /// <summary>The root element of every answer.</summary>
    string Root { get; }

    /// <summary>Whether the login may go as a form, which keeps the password out of the address.</summary>
    bool PostsLogin { get; }

    /// <summary>How long a session key lasts, if the service says.</summary>
    TimeSpan? SessionLife { get; }

    Dictionary<string, string> Login(Account account);

    Dictionary<string, string> Question(string key, string callsign);

    string? KeyIn(XmlAnswer answer);

    /// <summary>Whether the answer says that the key is no longer good.</summary>
    bool EndsSession(XmlAnswer answer);

    Listing? ListingIn(XmlAnswer answer);
}
