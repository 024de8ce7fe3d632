namespace DxNode.Engine.Lookups.Online;

/// <summary>QRZ's XML interface, by its specification 1.33.</summary>
internal sealed class Qrz : ICallbookProtocol
{
    public string Name => "QRZ.com";

    public string Root => "QRZDatabase";

    public bool PostsLogin => true;

    // A key is to be used until the server drops it.
    public TimeSpan? SessionLife => null;

    public Dictionary<string, string> Login(Account account) =>
        new() { ["username"] = account.User, ["password"] = account.Password, ["agent"] = WebService.Agent };

    public Dictionary<string, string> Question(string key, string callsign) => new() { ["s"] = key, ["callsign"] = callsign };

    public string? KeyIn(XmlAnswer answer) => answer["Key"];

    public bool EndsSession(XmlAnswer answer) => answer["Key"] is null;

    public Listing? ListingIn(XmlAnswer answer) => answer["call"] is not { } call ? null : new Listing(call)
    {
        Name = answer.Joined(" ", "fname", "name"),
        Street = answer["addr1"],
        Town = answer.Joined(" ", "addr2", "state", "zip"),
        Country = answer["country"],
        Locator = answer["grid"]?.ToUpperInvariant(),
        Manager = answer["qslmgr"],
        Confirms = answer.Ticked(("mqsl", "card"), ("lotw", "LoTW"), ("eqsl", "eQSL")),
        Notice = answer.Joined("; ", "Error", "Message"),
    };
}
