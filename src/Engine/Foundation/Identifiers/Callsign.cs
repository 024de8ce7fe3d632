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

    /// <summary>Whether this may have reported a spot: a call with any endings, or a listener such as F-12345.</summary>
    internal static bool IsSpotter(string call) => IsStation(call) || SpotterForm().IsMatch(call);

    /// <summary>A listener's number, as in F-12345 or UA3-170-84, is no SSID.</summary>
    public static string WithoutSsid(string call) =>
        call.IndexOf('-') is > 2 and var dash && call.Length - dash <= 3
            && !call.AsSpan(dash + 1).ContainsAnyExceptInRange('0', '9')
            ? call[..dash]
            : call;

    /// <summary>The licence holder behind a portable call: DL1ABC for EA8/DL1ABC/P, and K1AB for VP2E/K1AB.</summary>
    public static string Home(string call) =>
        call.Contains('/') ? call.Split('/').Select(WithoutSsid).MaxBy(Likeness)! : WithoutSsid(call);

    // How much a part looks like a home call: by its form, then its length, then the letters after its last digit.
    private static (bool IsCall, int Length, int Suffix) Likeness(string part) => (
        TryParse(part, out var call) && !IslandPrefix().IsMatch(call),
        part.Length,
        part.Length - 1 - part.AsSpan().LastIndexOfAnyInRange('0', '9'));

    // The prefixes that visitors sign and that have the form of a call, since a last letter names the island.
    [GeneratedRegex(@"^(VP2|VK9|VK0|CE0|PY0|FT[0-9])[A-Z]\z")]
    private static partial Regex IslandPrefix();

    [GeneratedRegex(@"^(?<call>[0-9]?[A-Z]{1,2}[0-9]{1,5}[A-Z]{1,8})(-(?<ssid>[0-9]{1,2}))?\z")]
    private static partial Regex LoginForm();

    [GeneratedRegex(@"^([A-Z0-9]{1,7}/)?[0-9]?[A-Z]{1,2}[0-9]{1,5}[A-Z]{1,8}(-[0-9]{1,2})?(/[A-Z0-9]{1,7})?(/(A|AM|M|MM|P))?\z")]
    private static partial Regex StationForm();

    [GeneratedRegex(@"^(?=.{3,24}\z)(?=.*[A-Z])[A-Z0-9]+(/[A-Z0-9]+){0,3}(-[0-9]{1,2})?\z")]
    private static partial Regex SpottedForm();

    [GeneratedRegex(@"^(?=.{3,24}\z)(?=.*[A-Z])(?=.*[0-9])[A-Z0-9]+([/-][A-Z0-9]+){0,4}\z")]
    private static partial Regex SpotterForm();
}
