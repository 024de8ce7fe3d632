using System.Net;
using DxNode.Appliance.Config;
using DxNode.Appliance.Radio.Settings;
using DxNode.Engine;
using DxNode.Engine.Filters;
using DxNode.Engine.Network;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Links;

/// <summary>Reads <c>[[link]]</c>, <c>[[feed]]</c> and <c>[network]</c>.</summary>
internal static class NetworkSection
{
    private const string Radio = "radio";

    // Above the 30 that a dxnode lets its own user post. The busiest real spotters reach 5.
    private const int SpotterSpotsPerMinute = 40;

    public static NetworkSettings Read(TomlSection root, NodeSettings node, RadioSettings radio)
    {
        var ownCall = node.Call;
        var (network, defaults) = (root.Table("network"), new NetworkSettings());
        var names = new HashSet<string> { ownCall, node.Sysop };
        TimeSpan? Minutes(string key) => network.Integer(key, 1, 720) is { } minutes ? TimeSpan.FromMinutes(minutes) : null;

        var links = root.Tables("link").Select(link => ReadLink(link, ownCall, names, radio)).OfType<Partner>().ToList();
        return new NetworkSettings
        {
            Partners = links.FindAll(link => link.Type != NodeType.Bbs),
            Bbses = links.FindAll(link => link.Type == NodeType.Bbs),
            Feeds = [.. root.Tables("feed").Select(feed => ReadFeed(feed, ownCall, names, radio)).OfType<FeedSettings>()],
            OldestSpot = Minutes("spot_age_minutes") ?? defaults.OldestSpot,
            OldestWwv = Minutes("wwv_age_minutes") ?? defaults.OldestWwv,
            ExcludedZones = network.IntegerList("exclude_zones", 1, 40) ?? [],
            SpotterSpotsPerMinute = network.Integer("spotter_spots_per_minute", 0, 10_000) ?? SpotterSpotsPerMinute,
            VerifySpotters = network.Text<SpotterCheck?>("verify_spotters", text => Check(text)) ?? defaults.VerifySpotters,
            AddressDays = network.Integer("address_days", 0, 3650) ?? defaults.AddressDays,
        };
    }

    private static Partner? ReadLink(TomlSection link, string ownCall, HashSet<string> names, RadioSettings radio)
    {
        link.Require("call", "\"GB7FED\"");
        var call = link.Text("call", NodeSection.Call);
        var from = link.TextList("from", Source) ?? [];
        var defaults = new Partner(call ?? "");
        var partner = defaults with
        {
            Type = link.Text<NodeType?>("type", text => Type(text)) ?? defaults.Type,
            FromNetworks = [.. from.OfType<IPNetwork>()],
            FromHosts = [.. from.OfType<string>().Where(host => host != Radio)],
            FromRadio = from.Contains(Radio),
            Password = link.Secret("password"),
            Connect = link.Text("connect", text => Target(text, radio)),
            IsIsolated = link.Boolean("isolate") ?? defaults.IsIsolated,
            IsPacked = link.Boolean("packed") ?? defaults.IsPacked,
            TakesRoutes = link.Boolean("routes") ?? defaults.TakesRoutes,
            Privilege = link.Integer("privilege", 0, 8) ?? defaults.Privilege,
            PingInterval = link.WholeSeconds("ping_seconds", 0, 86_400) ?? defaults.PingInterval,
            Obscount = link.Integer("obscount", 1, 9) ?? defaults.Obscount,
        };
        return call is not null && IsUsable(link, "call", call, ownCall, names) ? partner : null;
    }

    private static FeedSettings? ReadFeed(TomlSection feed, string ownCall, HashSet<string> names, RadioSettings radio)
    {
        feed.Require("connect", "\"telnet://cluster.example.org:7300\"");
        var connect = feed.Text("connect", text => Target(text, radio) is var target and not (ScriptTarget or WampesTarget)
            ? target
            : throw new RefusalException("a feed is reached by telnet://, ax25://, netrom:// or program:"));
        var name = feed.Text("name", FeedName)
            ?? Enumerable.Range(1, 999).Select(n => $"FEED{n}").First(free => !names.Contains(free));
        var (login, password) = (feed.Text("call", NodeSection.Call) ?? ownCall, feed.Secret("password"));
        var commands = feed.TextList("commands", UserText.Clean) ?? [];
        var skimmers = feed.Integer("skimmers", 1, 9) ?? FeedSettings.UsualSkimmers;
        return connect is not null && IsUsable(feed, "name", name, ownCall, names)
            ? new FeedSettings(name, connect, login) { Password = password, Commands = commands, Skimmers = skimmers }
            : null;
    }

    private static DialTarget Target(string text, RadioSettings radio) => DialTarget.Parse(text) switch
    {
        Ax25Target { Port: var name } when !radio.Ports.Where((port, at) => port.IsNamed(name) || name == $"{at + 1}").Any() =>
            throw new RefusalException($"there is no [[port]] named {UserText.Excerpt(name)}"),
        NetRomTarget when radio.NetRom is null => throw new RefusalException("this needs a [netrom] table"),
        var target => target,
    };

    private static bool IsUsable(TomlSection table, string key, string name, string ownCall, HashSet<string> names)
    {
        var problem = ownCall == NodeSettings.NoCall ? $"{name} cannot be used while this node is {ownCall}; set call in [node]"
            : !names.Add(name) ? $"{name} is already this node, its sysop, or another link or feed"
            : null;
        if (problem is not null)
        {
            table.Fault(key, problem);
        }

        return problem is null;
    }

    private static string FeedName(string text) =>
        text.Length is >= 2 and <= 10 && text.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-')
            && !FilterKind.IsKeyword(text)
            ? text.ToUpperInvariant()
            : throw new RefusalException(
                "write 2 to 10 letters and digits that are no filter keyword, such as the cluster's callsign");

    private static SpotterCheck Check(string text) => text.ToLowerInvariant() switch
    {
        "off" => SpotterCheck.Off,
        "warn" => SpotterCheck.Warn,
        "drop" => SpotterCheck.Drop,
        _ => throw new RefusalException("write \"off\", \"warn\" or \"drop\""),
    };

    private static NodeType Type(string text) =>
        text.Replace("-", "").Replace("dxspider", "spider", StringComparison.OrdinalIgnoreCase) is var name && name.Length > 0
        && char.IsAsciiLetter(name[0]) && !name.Contains(',') && Enum.TryParse<NodeType>(name, ignoreCase: true, out var type)
            ? type
            : throw new RefusalException($"write one of {string.Join(", ", Enum.GetNames<NodeType>()).ToLowerInvariant()}");

    /// <returns>An <see cref="IPNetwork"/>, a host name, or the word for radio.</returns>
    private static object Source(string text) => AddressRange.TryParse(text, out var network) ? network
        : Uri.CheckHostName(text) == UriHostNameType.Dns && text.Split('.')[^1].Any(char.IsAsciiLetter) ? text.ToLowerInvariant()
        : throw new RefusalException("write an address, a range such as \"44.0.0.0/9\", a host name or \"radio\"");
}
