using System.Net;
using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Tests;

/// <summary>Walks the whole daemon's command table, and tries each privileged command and form by every way in.</summary>
[TestClass]
public sealed class PrivilegeWalkTests : IDisposable
{
    private const string Refused = "Not Allowed";
    private const string Phrase = "abcdefghijklmnopqrstuvwxyz";

    private readonly World world = new();
    private readonly ScratchDirectory files = new();
    private readonly List<string> log = [];
    private readonly Daemon daemon;
    private readonly Client console;

    public PrivilegeWalkTests()
    {
        var configuration = Configuration.Parse(
            new TextFile("dxnode.toml", """
                node = { call = "GB7DUT", sysop = "G0SYS" }
                netrom = { alias = "DUTDX" }
                port = [{ name = "2m", kiss = "tcp://127.0.0.1:1" }]
                link = [{ call = "GB7FED", from = "127.0.0.1" }]
                """),
            files.Path);
        daemon = new Daemon(
            configuration, world.Loop, new Workers(world.Loop, world.Loop), new Log(world.Loop, (_, line) => log.Add(line)));
        console = Connect(new Peer(Medium.Console, "console") { Call = "G0SYS" });
    }

    public static IEnumerable<int> Levels => [1, 2, 5, 6, 8, 9];

    [TestMethod]
    public void TheWalkCoversEveryLevelInUse() =>
        CollectionAssert.AreEquivalent(Levels.ToList(), Enumerable.Range(1, 9).Where(level => LinesAt(level).Count > 0).ToList());

    [TestMethod]
    [DynamicData(nameof(Levels))]
    public void OneLevelTooLowIsRefusedEveryWay(int level)
    {
        var lines = LinesAt(level);
        files.Write("aliases", "^via-(.*) = $1\n" + string.Join('\n', lines.Select((line, n) => $"alias{n}x = {line}")));
        files.Write("scripts/node_default", string.Join('\n', lines));
        Assert.StartsWith("Aliases:", console.Run("load/aliases"));
        console.Run($"set/privilege {level - 1} G4OFF GB7FED");
        var (user, talker, writer, partner) = (At(level - 1, "G4AAA"), At(level - 1, "G4BBB"), At(level - 1, "G4CCC"), Link());
        Assert.AreEqual(
            lines.Count,
            log.Count(line => line.Contains("scripts/node_default:") && line.EndsWith(Refused, StringComparison.Ordinal)));
        talker.Run("talk G4AAA");
        writer.Run("set/startup");
        foreach (var (n, line) in lines.Index())
        {
            partner.Send($"PC34^GB7DUT^GB7FED^{line}^~");
            var answers = new Dictionary<string, string>
            {
                // Some commands no node may give at any level.
                ["rcmd"] = partner.Read().Replace("That command is only for a user on this node", Refused),
                ["typed"] = user.Run(line),
                ["chained"] = user.Run($@"blank\n{line}"),
                ["alias"] = user.Run($"alias{n}x"),
                ["pattern"] = user.Run($"via-{line}"),
                ["talk mode"] = talker.Run($"/{line}"),
                ["text entry"] = writer.Run($"/{line}"),
                ["spoof"] = console.Run($"spoof G4OFF {line}"),
                ["demonstrate"] = console.Run($"demonstrate G4AAA {line}"),
                ["login script"] = WithLoginScript(line),
            };
            Assert.AreEqual("", string.Concat(answers.Where(answer => !answer.Value.Contains(Refused))), line);
        }
    }

    [TestMethod]
    [DynamicData(nameof(Levels))]
    public void TheLevelItselfIsLetThroughAndLogged(int level)
    {
        // After shutdown there would be nobody left to try the rest.
        foreach (var (n, line) in LinesAt(level).OrderBy(line => line == "shutdown").Index())
        {
            var user = level == 9 ? Connect(console.Connection.Peer) : At(level, $"G{n}AAA");
            log.Clear();
            Assert.AreNotEqual(Refused, user.Run(line), line);
            Assert.Contains(entry => entry.Contains($", privilege {level}: {line.Split(' ')[0]}"), log, line);
        }
    }

    [TestMethod]
    public void EveryCommandOfTheManualsIsThereAtItsLevelWithHelpAndTakesItsExample()
    {
        var rows = File.ReadLines(Repository.Beside("spec/commands.tsv")).Skip(1).Select(row => row.Split('\t')).ToList();
        var faults = new List<string>();

        // The manual's own example of a site's alias.
        files.Write("aliases", "show/vhf = dbshow vhf");
        console.Run("load/aliases");
        foreach (var (name, level, example) in rows.Select(row => (row[0], int.Parse(row[1]), row[5])))
        {
            var (command, arguments) = daemon.Node.Commands.Resolve(name) ?? default;
            var form = command?.RestrictedForms.FirstOrDefault(form => form.Arguments.Split(' ')[0] == arguments);
            var answer = name == "shutdown" ? "" : Connect(console.Connection.Peer).Run(example);
            var isByName = arguments?.Length > 0 || command?.Aliases.Select(alias => alias.Name).Concat(command.ShortForms)
                .Append(command.Name).Contains(name) == true;

            // Since the manual was written, DXSpider too answers a user's ping.
            if (!isByName || (form?.Privilege ?? command?.Privilege) != (name == "ping" ? 0 : level)
                || !console.Run($"help {name}").Contains(command!.Summary)
                || answer.Contains("Usage:") || answer.Contains("Unknown command") || answer.Contains("failed inside"))
            {
                faults.Add($"{name}: {answer}");
            }
        }

        Assert.IsGreaterThan(200, rows.Count);
        Assert.AreEqual("", string.Join('\n', faults));
    }

    public void Dispose()
    {
        daemon.Dispose();
        files.Dispose();
        world.Dispose();
    }

    private List<string> LinesAt(int level) =>
    [
        .. daemon.Node.Commands.All.SelectMany(command => command.RestrictedForms
            .Where(form => form.Privilege == level).Select(form => $"{command.Name} {form.Arguments}")
            .Concat(command.Privilege == level ? [command.Name] : [])),
    ];

    private Client Connect(Peer peer) => new(world, transport => daemon.Node.Accept(peer, transport));

    private Client At(int level, string call)
    {
        console.Run($@"set/privilege {level} {call}\nset/passphrase {call} {Phrase}");
        var user = Connect(new Peer(Medium.Radio, "2m") { Call = call });
        var answer = string.Concat(user.Run("sysop").Split(' ').Select(position => Phrase[int.Parse(position)]));
        Assert.AreEqual($"Your privilege is now {level}", user.Run(answer));
        return user;
    }

    private ScriptedPartner Link()
    {
        var client = Connect(new Peer(Medium.Telnet, "127.0.0.1") { Address = IPAddress.Loopback });
        var partner = new ScriptedPartner(world, client, "GB7FED");
        partner.Send("GB7FED\r\nPC19^1^GB7FED^0^5447^H10^\r\nPC20^");
        Assert.Contains("PC22^", partner.Read());
        return partner;
    }

    private string WithLoginScript(string line)
    {
        files.Write("scripts/g0sys", line);
        var session = Connect(console.Connection.Peer);
        var greeting = session.Text();
        session.Run("bye");
        return greeting;
    }
}
