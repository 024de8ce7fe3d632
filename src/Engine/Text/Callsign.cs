using System.Diagnostics.CodeAnalysis;
using System.Text.RegularExpressions;

namespace DxNode.Engine.Text;

/// <summary>The forms of a callsign. Inside the node a call is a string in upper case with no <c>-0</c>.</summary>
public static partial class Callsign
{
    /// <summary>Reads the call of a user or a node: no stroke, and an SSID up to 99.</summary>
    public static bool TryParse(string text, [NotNullWhen(true)] out string? call)
    {
        var match = LoginForm().Match(text.ToUpperInvariant());
        var ssid = match.Groups["ssid"].Value.TrimStart('0');
        call = match.Success ? match.Groups["call"].Value + (ssid.Length > 0 ? "-" + ssid : "") : null;
        return match.Success;
    }

    /// <summary>Whether the network takes this as a spotter or a node, portable forms included.</summary>
    public static bool IsStation(string call) => StationForm().IsMatch(call);

    /// <summary>Whether this may be spotted. Special-event calls break every rule but the alphabet.</summary>
    public static bool IsSpottable(string call) => SpottedForm().IsMatch(call);

    public static string WithoutSsid(string call) =>
        call.LastIndexOf('-') is > 0 and var dash && !call.AsSpan(dash + 1).ContainsAnyExceptInRange('0', '9')
            ? call[..dash]
            : call;

    /// <summary>The licence holder behind a portable call: DL1ABC for EA8/DL1ABC/P.</summary>
    public static string Home(string call) =>
        WithoutSsid(call.Contains('/') ? call.Split('/').MaxBy(part => part.Length)! : call);

    [GeneratedRegex(@"^(?<call>[0-9]?[A-Z]{1,2}[0-9]{1,5}[A-Z]{1,8})(-(?<ssid>[0-9]{1,2}))?\z")]
    private static partial Regex LoginForm();

    [GeneratedRegex(@"^([A-Z0-9]{1,7}/)?[0-9]?[A-Z]{1,2}[0-9]{1,5}[A-Z]{1,8}(-[0-9]{1,2})?(/[A-Z0-9]{1,7})?(/(A|AM|M|MM|P))?\z")]
    private static partial Regex StationForm();

    [GeneratedRegex(@"^(?=.{3,24}\z)(?=.*[A-Z])[A-Z0-9]+(/[A-Z0-9]+){0,3}(-[0-9]{1,2})?\z")]
    private static partial Regex SpottedForm();
}
