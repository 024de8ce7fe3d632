using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Databases;

/// <summary>What users do with databases.</summary>
internal sealed class EnquiryCommands(EventLoop loop, DatabaseStore store, Enquiries enquiries, IRemoteDatabases remote)
{
    private static readonly string[] UsualNames = ["address", "buckmaster", "hftest", "qsl", "vhftest"];

    public IEnumerable<Command> Declare() =>
    [
        new("dbavail", "Lists the databases.", ListAsync) { Aliases = ["show/command"] },
        new("dbshow <database> <key> ...", "Looks keys up in a database.", request =>
            ShowAsync(request, request.RequiredText()))
        {
            Aliases = [.. UsualNames.Select(name => new Alias($"show/{name}", name))],
            Help = """
                dbavail lists the databases. show/qsl G4ABC is short for dbshow qsl G4ABC,
                and so on for the other names. The answer of a database on another node
                comes when it is ready; you can go on working meanwhile.
                """,
        },
    ];

    /// <summary>show/email is mail's command, but with a call it is the usual name of a database as well.</summary>
    public Command Share(Command command) => command.Name != "show/email" ? command : new(
        "show/email [<call>]", command.Summary,
        request => request.Text.Length == 0 ? command.RunAsync(request) : ShowAsync(request, $"email {request.Text}"))
    {
        Help = "With a call it is short for dbshow email, if this node has such a database.",
    };

    private static async Task ReportSilenceAsync(Task<bool> answered, string node, Action<Phrase> say)
    {
        if (!await answered)
        {
            say($"{node} has not answered");
        }
    }

    private async Task ListAsync(Request request)
    {
        var all = await store.AllAsync();
        if (all.Count == 0)
        {
            request.Say($"This node has no databases");
            return;
        }

        request.Reply("DB Name          Location   Cmd             Chain");
        request.Reply(all.Select(known =>
            $"{known.Name,-15}  {known.Node ?? "Local",-10} {known.Command,-15} {string.Join(", ", known.Chain)}".TrimEnd()));
    }

    private async Task ShowAsync(Request request, string text)
    {
        if (Enquiries.IsEnquirer(request.Sender))
        {
            throw new RefusalException($"A database cannot be answered by dbshow; chain it instead");
        }

        var (name, keys) = UserText.FirstWord(text);
        var findings = await enquiries.SearchAsync(name, keys);
        if (keys.Length == 0 && findings.Remote.Count == 0)
        {
            throw request.Misuse();
        }

        request.Reply(findings.Lines);
        findings.Apologies.ToList().ForEach(request.Say);
        foreach (var member in findings.Remote)
        {
            await AskAsync(request, member.Node!, member.Name, findings.Keys);
        }
    }

    // A person goes on working while they wait. For a script the answer is the command's reply.
    private async Task AskAsync(Request request, string node, string name, IReadOnlyList<string> keys)
    {
        if (request.Sender is not UserSession session)
        {
            request.Say($"This database is hosted at {node}");
            return;
        }

        Action<string> tell = session.IsInteractive ? line => session.Notify(line, Lane.Reply) : request.Reply;
        Action<Phrase> say = session.IsInteractive ? phrase => session.Say(phrase, Lane.Reply) : request.Say;

        // With no key, some databases describe themselves.
        var answers = keys.DefaultIfEmpty("")
            .Select(key => ReportSilenceAsync(remote.Ask(node, name, key, session.Call, tell), node, say)).ToList();
        request.Say($"Sending your request(s) to {node}, please stand by...");
        if (session.IsInteractive)
        {
            loop.Spawn(() => Task.WhenAll(answers));
            return;
        }

        await Task.WhenAll(answers);
    }
}
