using DxNode.Engine.Lookups;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Config;

/// <summary>Reads <c>[lookup]</c> and the accounts below it.</summary>
internal static class LookupSection
{
    public static LookupSettings Read(TomlSection root)
    {
        var (lookup, defaults) = (root.Table("lookup"), new LookupSettings());
        return new LookupSettings
        {
            Qrz = ReadAccount(lookup, "qrz", "https://xmldata.qrz.com/xml/current/"),
            HamQth = ReadAccount(lookup, "hamqth", "https://www.hamqth.com/xml.php"),
            Contests = lookup.Text("contests", text => Address(text.Replace("webcal://", "https://"))),
            Callbooks = lookup.TextList("callbooks", name => name),
            TimeLimit = lookup.WholeSeconds("seconds", 1, 60) ?? defaults.TimeLimit,
            PerDay = lookup.Integer("per_day", 1, 40_000) ?? defaults.PerDay,
        };
    }

    private static Account? ReadAccount(TomlSection lookup, string name, string usualAddress)
    {
        var table = lookup.Table(name);
        if (lookup.Has(name))
        {
            table.Require("user", "\"G0SYS\"");
            table.Require("password", "\"...\"");
        }

        return (table.Text("user"), table.Secret("password"), table.Text("url", Address)) is ({ } user, { } password, var address)
            ? new Account(address ?? new Uri(usualAddress), user, password)
            : null;
    }

    private static Uri Address(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var address) && address.Scheme is "http" or "https"
        ? address
        : throw new RefusalException("this is not a web address; write one that starts with https://");
}
