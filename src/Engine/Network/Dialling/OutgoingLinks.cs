using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Dialling;

/// <summary>Calls partners: by itself where a link has <c>connect</c>, and when the sysop asks.</summary>
internal sealed class OutgoingLinks
{
    private readonly Dictionary<string, Redial> redials = [];
    private readonly Dictionary<string, string> lastFailures = [];
    private readonly HashSet<string> calling = [];
    private readonly HashSet<string> held = [];
    private readonly NodeSettings settings;
    private readonly EventLoop loop;
    private readonly IWorker background;
    private readonly Log log;
    private readonly PartnerBook partners;
    private readonly Neighbours neighbours;
    private readonly Outbound outbound;

    public OutgoingLinks(
        NodeSettings settings, EventLoop loop, IWorker background, Log log,
        Random random, PartnerBook partners, Neighbours neighbours, Outbound outbound)
    {
        (this.settings, this.loop, this.background, this.log) = (settings, loop, background, log);
        (this.partners, this.neighbours, this.outbound) = (partners, neighbours, outbound);
        foreach (var call in partners.All.Where(partner => partner.Connect is not null).Select(partner => partner.Call))
        {
            redials[call] = new Redial(loop, random, () => loop.Spawn(() => RedialAsync(call)));
        }

        neighbours.CameUp += link => lastFailures.Remove(link.Call);
        neighbours.WentDown += link => RedialLater(link.Call, loop.Now - link.OpenedAt);
    }

    public void Start() => redials.Values.ToList().ForEach(redial => redial.Soon());

    /// <summary>Stops calling a partner until the sysop asks for it.</summary>
    /// <returns>Whether it was being called.</returns>
    public bool Hold(string call)
    {
        redials.GetValueOrDefault(call)?.Cancel();
        return redials.ContainsKey(call) && held.Add(call);
    }

    /// <summary>Keeps a refusal of the partner's own call for <see cref="StateOf"/>. A BBS is no partner.</summary>
    public void NoteRefusal(string call, string reason)
    {
        if (partners.Find(call) is not null && neighbours.Find(call) is null)
        {
            lastFailures[call] = reason;
        }
    }

    /// <summary>Why a partner's link is not up, and what happens next.</summary>
    public string StateOf(string call)
    {
        var next = calling.Contains(call) ? "calling now"
            : held.Contains(call) ? "held until a connect command"
            : redials.GetValueOrDefault(call)?.UntilNext is { } wait ? $"next call in {ClusterTime.Duration(wait)}"
            : "waiting for it to call";
        return lastFailures.TryGetValue(call, out var failure) ? $"{next}; last time: {failure}" : next;
    }

    /// <summary>
    /// Starts a call and returns the partner's callsign. The outcome goes to the log and to <paramref name="report"/>.
    /// </summary>
    /// <param name="name">A partner's call, or the name of a connect script.</param>
    /// <exception cref="RefusalException">The call cannot be started.</exception>
    public async Task<string> CallAsync(string name, Action<string> report)
    {
        var target = partners.Find(name.ToUpperInvariant())?.Connect
            ?? (ScriptTarget.IsName(name)
                ? new ScriptTarget(name)
                : throw new RefusalException("That is not a call or a script's name"));
        var script = target is ScriptTarget { Name: var file }
            ? await LoadScriptAsync(file, isPartner: partners.Find(name.ToUpperInvariant()) is not null)
            : new ConnectScript(WithClxArguments(target), Outbound.UsualTimeout(target));
        var call = partners.Find(name.ToUpperInvariant()) is { Connect: not null } named
            ? named.Call
            : script.Client ?? name.ToUpperInvariant();
        var problem = partners.Find(call) is null ? $"{call} is not a partner; add a [[link]] for it, or use set/spider"
            : neighbours.Find(call) is not null ? $"{call} is linked already"
            : !calling.Add(call) ? $"{call} is being called already"
            : null;
        if (problem is not null)
        {
            throw new RefusalException(problem);
        }

        held.Remove(call);
        redials.GetValueOrDefault(call)?.Cancel();
        loop.Spawn(() => DialAsync(call, script, target is ProgramTarget, report));
        return call;
    }

    private Task<ConnectScript> LoadScriptAsync(string name, bool isPartner) => background.RunAsync(() =>
        ConnectScript.PathOf(settings.DataDirectory, name) is var path && !isPartner && !Path.Exists(path)
            ? throw new RefusalException($"{name.ToUpperInvariant()} is no partner or feed, and {path} does not exist")
            : ConnectScript.Parse(TextFile.Read(path)));

    // CLX gives a connect program the outgoing call first.
    private DialTarget WithClxArguments(DialTarget target) =>
        target is ProgramTarget program ? program with { Arguments = [settings.Call, .. program.Arguments] } : target;

    private async Task RedialAsync(string call)
    {
        try
        {
            if (outbound.IsOpen && neighbours.Find(call) is null && !calling.Contains(call))
            {
                await CallAsync(call, _ => { });
            }
        }
        catch (RefusalException refusal)
        {
            Fail(call, refusal.Message, _ => { });
        }
    }

    private async Task DialAsync(string call, ConnectScript script, bool isClxProgram, Action<string> report)
    {
        if (script.OwnCall is { } own && own != settings.Call)
        {
            log.Recurring($"The script for {call} calls as {own}, but this node always calls as {settings.Call}");
        }

        try
        {
            var connection = await outbound.DialAsync(script.Target, script.Timeout);
            if (isClxProgram || script.Target is WampesTarget)
            {
                connection.Send(
                    $"connect ax25 {(script.Target as WampesTarget)?.Call ?? call} {settings.Call}".ToLowerInvariant());
            }

            Run(call, connection, script, report);
        }
        catch (RefusalException refusal)
        {
            Fail(call, $"{script.Target}: {refusal.Message}", report);
        }
    }

    private void Run(string call, Connection connection, ConnectScript script, Action<string> report)
    {
        var prompts = new LoginPrompts(settings.Call, script.MayHearPassword ? partners.Find(call)?.Password : null);
        ScriptRun? run = null;
        void OnClosed(string reason) => Fail(call, $"{script.Target}: {reason}{run?.LastWords}", report);

        connection.Closed += OnClosed;
        log.Trace(TraceClass.Connect, $"{call} is reached by {script.Target}; {script.Steps.Count} steps follow");
        run = new ScriptRun(connection, script, prompts, loop, settings.Limits.SentenceBytes, () =>
        {
            if (held.Contains(call))
            {
                connection.Close("the sysop has disconnected it meanwhile");
                return;
            }

            if (neighbours.Find(call) is not null || partners.Find(call) is not { } partner)
            {
                connection.Close("it has linked to us meanwhile");
                return;
            }

            connection.Closed -= OnClosed;
            calling.Remove(call);
            neighbours.Open(connection, partner, isOutgoing: true);
            report($"{call} has answered");
        })
        {
            Trace = step => log.Trace(TraceClass.Connect, $"{call} {step}"),
        };
    }

    private void Fail(string call, string reason, Action<string> report)
    {
        calling.Remove(call);
        lastFailures[call] = reason;
        log.Warning($"The call to {call} failed: {reason}");
        report($"The call to {call} failed: {reason}");
        RedialLater(call, TimeSpan.Zero);
    }

    private void RedialLater(string call, TimeSpan lasted)
    {
        if (outbound.IsOpen && !held.Contains(call))
        {
            redials.GetValueOrDefault(call)?.Later(lasted);
        }
    }
}
