using System.Net;
using DxNode.Appliance.Config;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Telnet;

/// <summary>One <c>[[telnet]]</c> listener.</summary>
/// <param name="IsOptional">The node starts without it if the machine lacks the address.</param>
internal sealed record TelnetSettings(IPEndPoint Listen, bool IsOptional = false)
{
    public const int UsualPort = 7300;

    /// <summary>Only the sysop may log in here, and has privilege 9 after the password.</summary>
    public bool IsSysopPort { get; init; }

    /// <summary>Null unless its callers are behind another node's radio.</summary>
    public AirSettings? Air { get; init; }

    public static IReadOnlyList<TelnetSettings> Unconfigured { get; } =
        [
            new(new IPEndPoint(IPAddress.Loopback, UsualPort)),
            new(new IPEndPoint(IPAddress.IPv6Loopback, UsualPort), IsOptional: true),
        ];

    public static IReadOnlyList<TelnetSettings> ReadAll(TomlSection root)
    {
        var listeners = new List<TelnetSettings>();
        foreach (var table in root.Tables("telnet"))
        {
            table.Require("listen", $"\"127.0.0.1:{UsualPort}\"");
            var (isSysopPort, air) = (table.Boolean("sysop") ?? false, AirSettings.Read(table));
            if (table.Text("listen", text => ParseEndPoint(text, UsualPort)) is not { } listen)
            {
                continue;
            }

            if (listen.Port != 0 && listeners.Exists(earlier => earlier.Listen.Equals(listen)))
            {
                table.Fault("listen", $"{listen} is given twice; remove one");
            }

            if (isSysopPort && !IPAddress.IsLoopback(listen.Address))
            {
                table.Fault("sysop", "= true needs a loopback address, such as \"127.0.0.1:7301\"; from afar, use ssh");
            }

            if (isSysopPort && air is not null)
            {
                table.Fault("sysop", "= true asks for a password, which must not go on the air; give air_baud another listener");
            }

            listeners.Add(new TelnetSettings(listen) { IsSysopPort = isSysopPort, Air = air });
        }

        return listeners;
    }

    // The library takes "7300" and "127.1" for addresses, and a missing port for port 0.
    public static IPEndPoint ParseEndPoint(string text, int usualPort) =>
        IPEndPoint.TryParse(text.Replace("localhost", "127.0.0.1", StringComparison.OrdinalIgnoreCase), out var endPoint)
        && text.EndsWith($":{endPoint.Port}", StringComparison.Ordinal)
        && (text[0] == '[' || text.Count('.') == 3 || char.IsAsciiLetter(text[0]))
        && (text[0] == '[' || text.Count(':') == 1)
            ? endPoint
            : throw new RefusalException(
                $"write an address and a port: \"127.0.0.1:{usualPort}\" for this machine, \"[::]:{usualPort}\" for everyone");
}
