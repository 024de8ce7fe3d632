using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Partners;

/// <summary>Where and how to place a call. The engine only names the way; the daemon opens it.</summary>
public abstract record DialTarget
{
    private const string Forms = "write telnet://HOST:PORT, ax25://PORT/CALL, ax25://PORT/CALL?via=DIGI1,DIGI2, netrom://ALIAS, "
        + "wampes://HOST:PORT/CALL, script:NAME or program:/PATH ARGUMENTS";

    /// <summary>Whether the call may cross the air, where no password may go.</summary>
    public bool IsRadio => this is Ax25Target or NetRomTarget or WampesTarget;

    /// <exception cref="RefusalException">The text is none of the forms; the message lists them.</exception>
    public static DialTarget Parse(string text)
    {
        var parts = text.Split(':', 2);
        var rest = parts.ElementAtOrDefault(1) ?? "";
        var path = rest.StartsWith("//", StringComparison.Ordinal) ? rest[2..] : rest;
        Uri.TryCreate(text, UriKind.Absolute, out var uri);
        var host = uri is { DnsSafeHost.Length: > 0, UserInfo: "", Port: not 0 } ? uri.DnsSafeHost : null;
        return (parts[0].ToLowerInvariant(), path.TrimEnd('/').Split('/')) switch
        {
            ("telnet" or "tcp", [_]) when host is not null => new TelnetTarget(host, uri!.Port > 0 ? uri.Port : 23),
            ("wampes", [_, var call]) when host is not null =>
                new WampesTarget(host, uri!.Port > 0 ? uri.Port : 4718, Station(call)),
            ("ax25", [{ Length: > 0 } port, var route]) when route.Split("?via=", 2) is [var call, .. var via] =>
                new Ax25Target(port, Station(call), [.. via.SelectMany(digipeaters => digipeaters.Split(',')).Select(Station)]),
            ("netrom", [{ Length: > 0 } node]) => new NetRomTarget(Station(node)),
            ("script", [var name]) when ScriptTarget.IsName(name) => new ScriptTarget(name),
            ("program", _) when UserText.Words(path) is [var program, .. var arguments] => new ProgramTarget(program, arguments),
            _ => throw new RefusalException(Forms),
        };
    }

    /// <summary>Records compare their lists by reference, and the text of a program leaves its arguments out.</summary>
    internal static bool AreAlike(DialTarget? one, DialTarget? other) => $"{one}" == $"{other}"
        && (one is not ProgramTarget program || program.Arguments.SequenceEqual(((ProgramTarget)other!).Arguments));

    /// <summary>A call or an alias as AX.25 can address it.</summary>
    internal static string Station(string text) =>
        text.Trim().ToUpperInvariant() is var name && name.Split('-') is [{ Length: > 0 and <= 6 } stem, .. var ssid]
        && stem.TrimStart('#').All(char.IsAsciiLetterOrDigit)
        && (ssid is [] || (ssid is [var digits] && UserText.TryNumber(digits, out var number) && number <= 15))
            ? name
            : throw new RefusalException(
                $"'{UserText.Excerpt(text)}' is not a call or an alias of up to six characters and an SSID up to 15");
}

public sealed record TelnetTarget(string Host, int Port) : DialTarget
{
    public override string ToString() => Host.Contains(':') ? $"telnet://[{Host}]:{Port}" : $"telnet://{Host}:{Port}";
}

/// <param name="Port">The name of a radio port, or its place in the configuration, counted from 1.</param>
public sealed record Ax25Target(string Port, string Call, IReadOnlyList<string> Path) : DialTarget
{
    public override string ToString() => $"ax25://{Port}/{Call}{(Path.Count > 0 ? "?via=" + string.Join(',', Path) : "")}";
}

public sealed record NetRomTarget(string Node) : DialTarget
{
    public override string ToString() => $"netrom://{Node}";
}

/// <summary>The socket of WAMPES, or of TNT imitating it, which places an AX.25 call for us.</summary>
public sealed record WampesTarget(string Host, int Port, string Call) : DialTarget
{
    public override string ToString() => $"wampes://{Host}:{Port}/{Call}";
}

/// <summary>A program of the sysop's, run without a shell, whose input and output carry the link.</summary>
public sealed record ProgramTarget(string Path, IReadOnlyList<string> Arguments) : DialTarget
{
    public string LineEnding { get; init; } = "\n";

    public override string ToString() => $"program:{Path}";
}

/// <summary>A DXSpider connect script in the data directory's <c>connect</c> folder.</summary>
public sealed record ScriptTarget(string Name) : DialTarget
{
    public static bool IsName(string name) =>
        name is [not '.', ..] && name.Length <= 64
            && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_' or '.');

    public override string ToString() => $"script:{Name}";
}
