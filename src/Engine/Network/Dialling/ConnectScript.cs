using System.Text.RegularExpressions;
using DxNode.Engine.Commands;
using DxNode.Engine.Matching;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Dialling;

/// <summary>One line of chat: wait for a text, then send another. Either may be empty.</summary>
/// <param name="Abort">Ends the attempt if it is seen during this wait.</param>
public sealed record ChatStep(string Expect, string Send, TimeSpan Timeout, string? Abort);

/// <summary>A DXSpider connect script: one connect line, then chat, and perhaps the call of the node at the end of it.</summary>
public sealed partial record ConnectScript(DialTarget Target, TimeSpan Timeout)
{
    public const string Folder = "connect";

    public IReadOnlyList<ChatStep> Steps { get; init; } = [];

    /// <summary>What the programs that our own stack replaces print first. Scripts wait for it.</summary>
    public IReadOnlyList<string> Preamble { get; init; } = [];

    /// <summary>The node that the script reaches, if the file is not named after it.</summary>
    public string? Client { get; init; }

    /// <summary>The call that the script wants to use on the air, if it names one.</summary>
    public string? OwnCall { get; init; }

    /// <summary>Whether the call stays off the air.</summary>
    public bool MayHearPassword => !Target.IsRadio && Target is not ProgramTarget { LineEnding: "\r" };

    /// <exception cref="RefusalException">There is no such script, or it is faulty.</exception>
    public static ConnectScript Load(string dataDirectory, string name) => Parse(TextFile.Read(PathOf(dataDirectory, name)));

    internal static string PathOf(string dataDirectory, string name)
    {
        var folder = Path.Combine(dataDirectory, Folder);
        return (Directory.Exists(folder) ? Directory.EnumerateFiles(folder) : [])
            .FirstOrDefault(file => Path.GetFileName(file).Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? Path.Combine(folder, name.ToLowerInvariant());
    }

    public static ConnectScript Parse(TextFile file)
    {
        var (timeout, steps) = (TimeSpan.FromSeconds(60), new List<ChatStep>());
        var (script, abort, lineEnding, client) = ((ConnectScript?)null, (string?)null, (string?)null, (string?)null);
        foreach (var (number, line) in file.Lines())
        {
            file.At(number, () =>
            {
                // DXSpider goes by the first letters of each word.
                var (word, rest) = UserText.FirstWord(line);
                switch (word.ToLowerInvariant())
                {
                    case ['\'', ..] when Chat().Match(line) is { Success: true } chat:
                        steps.Add(new ChatStep(chat.Groups[1].Value, chat.Groups[2].Value, timeout, abort));
                        break;
                    case ['t', ..] when UserText.TryNumber(UserText.FirstWord(rest).Word, out var seconds)
                        && seconds is > 0 and <= 3600:
                        timeout = TimeSpan.FromSeconds(seconds);
                        break;
                    case ['a', ..] when rest.Length > 0:
                        (_, abort) = (new Pattern(rest), rest);
                        break;
                    case ['l', ..] when rest is @"'\r'" or @"'\n'" or @"'\r\n'":
                        lineEnding = Regex.Unescape(rest.Trim('\''));
                        break;
                    case ['c', 'o', ..] when script is null:
                        script = ReadConnect(UserText.Words(rest), timeout);
                        break;
                    case ['c', 'l', ..]:
                        client = Request.Call(UserText.FirstWord(rest).Word);
                        break;
                    default:
                        throw new RefusalException(
                            "expected timeout SECONDS, abort PATTERN, one connect line, 'expect' 'send' or client CALL");
                }
            });
        }

        return script is null ? throw new RefusalException($"{file.Name} has no connect line") : script with
        {
            Target = script.Target is ProgramTarget program && lineEnding is not null
                ? program with { LineEnding = lineEnding }
                : script.Target,
            Steps = steps,
            Client = client,
        };
    }

    private static ConnectScript ReadConnect(string[] words, TimeSpan timeout)
    {
        static string[] Calling(string call) => [$"Connecting to {call} ...", "*** Connected"];

        // ax25_call and netrom_call take -c, -i LENGTH and -o LENGTH before their arguments.
        var program = Path.GetFileName(words.ElementAtOrDefault(1));
        var arguments = words.Skip(2).SkipWhile((word, at) => word[0] == '-' || words[at + 1] is "-i" or "-o").ToArray();
        return (words.FirstOrDefault()?.ToLowerInvariant(), program, arguments) switch
        {
            ("telnet", not null, [] or [_]) => new(Telnet(words[1], arguments.FirstOrDefault("23")), timeout),
            ("agw" or "bpq", not null, [var call, .. var path]) => new(Ax25(words[1], call, path), timeout)
            {
                Preamble = [$"*** CONNECTED With Station {call}"],
            },
            ("ax25" or "prog", "ax25_call", [var port, var own, var call, .. var path]) => new(Ax25(port, call, path), timeout)
            {
                Preamble = Calling(call),
                OwnCall = own.ToUpperInvariant(),
            },
            ("ax25" or "prog", "netrom_call", [_, var own, var node]) => new(new NetRomTarget(DialTarget.Station(node)), timeout)
            {
                Preamble = Calling(node),
                OwnCall = own.ToUpperInvariant(),
            },
            (var way and ("ax25" or "prog"), not (null or "ax25_call" or "netrom_call"), _) =>
                new(new ProgramTarget(words[1], words[2..]) { LineEnding = way == "ax25" ? "\r" : "\n" }, timeout),
            _ => throw new RefusalException("connect takes telnet HOST PORT, agw PORT CALL, ax25 ax25_call PORT MYCALL CALL, "
                + "ax25 netrom_call PORT MYCALL NODE or prog PROGRAM"),
        };
    }

    private static DialTarget Telnet(string host, string port) =>
        DialTarget.Parse(host.Contains(':') ? $"telnet://[{host}]:{port}" : $"telnet://{host}:{port}");

    private static Ax25Target Ax25(string port, string call, string[] path) => new(
        port, DialTarget.Station(call),
        [.. path.Where(word => word.ToLowerInvariant() is not ("v" or "via")).Select(DialTarget.Station)]);

    [GeneratedRegex(@"^'([^']*)'\s+'([^']*)'")]
    private static partial Regex Chat();
}
