using DxNode.Appliance.Config;
using DxNode.Ax25.Frames;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Radio.Settings;

/// <summary>Reads the kinds of value that radio settings and commands share.</summary>
internal static class RadioValues
{
    public static Address Station(string text) => Address.TryParse(text, out var address)
        ? address
        : throw new RefusalException(
            $"'{UserText.Excerpt(text)}' is no AX.25 address, which has up to six letters and digits and an SSID up to 15");

    public static IReadOnlyList<Address> Path(IReadOnlyCollection<string> digipeaters) => digipeaters.Count <= Frame.MaxHops
        ? [.. digipeaters.Select(Station)]
        : throw new RefusalException($"A path has at most {Frame.MaxHops} digipeaters");

    /// <summary>Reads <c>host:port</c>, where an IPv6 address is in brackets.</summary>
    public static (string Host, int Port) HostAndPort(string text, string example) =>
        Uri.TryCreate($"tcp://{text}", UriKind.Absolute, out var uri) && uri is { Port: > 0, UserInfo: "" }
        && text.EndsWith($":{uri.Port}", StringComparison.Ordinal)
            ? (uri.IdnHost, uri.Port)
            : throw new RefusalException($"write a host and a port, such as \"{example}\"");

    public static byte[] Bytes(string hex) => hex.Replace(" ", "") is { Length: > 0 and <= 128 } digits
        && digits.Length % 2 == 0 && digits.All(char.IsAsciiHexDigit)
            ? Convert.FromHexString(digits)
            : throw new RefusalException("write up to 64 bytes in hex, such as C0 FF C0");

    /// <summary>The station under a key that must be there, or null after a fault.</summary>
    public static Address? RequiredStation(this TomlSection table, string key)
    {
        table.Require(key, "\"GB7BPQ-1\"");
        return table.Text<Address?>(key, text => Station(text));
    }

    public static T? Choice<T>(this TomlSection table, string key, IReadOnlyDictionary<string, T> choices) =>
        table.Text(key, text => choices.TryGetValue(text.ToLowerInvariant(), out var choice)
            ? choice
            : throw new RefusalException($"write one of {string.Join(", ", choices.Keys.Select(name => $"\"{name}\""))}"));

    public static TimeSpan? Seconds(this TomlSection table, string key, double least, double most) =>
        table.Number(key, least, most) is { } seconds ? TimeSpan.FromSeconds(seconds) : null;
}
