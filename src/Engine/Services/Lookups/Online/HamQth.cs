namespace DxNode.Engine.Lookups.Online;

/// <summary>The XML interface of HamQTH.com, whose accounts are free.</summary>
internal sealed class HamQth : ICallbookProtocol
{
    public string Name => "HamQTH.com";

    public string Root => "HamQTH";

    public bool PostsLogin => false;

    // A session lasts an hour.
    public TimeSpan? SessionLife => TimeSpan.FromMinutes(55);

    public Dictionary<string, string> Login(Account account) => new() { ["u"] = account.User, ["p"] = account.Password };

    public Dictionary<string, string> Question(string key, string callsign) =>
        new() { ["id"] = key, ["callsign"] = callsign, ["prg"] = WebService.Agent };

    public string? KeyIn(XmlAnswer answer) => answer["session_id"];

    public bool EndsSession(XmlAnswer answer) =>
        answer["error"]?.StartsWith("Session", StringComparison.OrdinalIgnoreCase) == true;

    public Listing? ListingIn(XmlAnswer answer) =>
        answer["callsign"] is not { } call ? null : new Listing(call.ToUpperInvariant())
        {
            Name = answer["adr_name"] ?? answer["nick"],
            Street = answer.Joined(", ", "adr_street1", "adr_street2", "adr_street3"),
            Town = answer["adr_city"] is null ? answer["qth"] : answer.Joined(" ", "adr_city", "us_state", "adr_zip"),
            Country = answer["adr_country"] ?? answer["country"],
            Locator = answer["grid"]?.ToUpperInvariant(),
            Manager = answer["qsl_via"],
            Confirms = answer.Ticked(("qsl", "bureau"), ("qsldirect", "direct"), ("lotw", "LoTW"), ("eqsl", "eQSL")),
        };
}
