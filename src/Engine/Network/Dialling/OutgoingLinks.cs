using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Modules;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Dialling;

/// <summary>Calls partners: by itself where a link has <c>connect</c>, and when the sysop asks.</summary>
internal sealed class OutgoingLinks : ILinkObserver
{
    private readonly Dictionary<string, Redial> redials = [];
    private readonly Dictionary<string, string> lastFailures = [];
    private readonly Dictionary<string, CancellationTokenSource> calling = [];
    private readonly HashSet<string> held = [];

    // What each partner was last called by, which may be a script's name.
    private readonly Dictionary<string, string> names = [];
    private readonly NodeSettings settings;
    private readonly EventLoop loop;
    private readonly IWorker background;
    private readonly Log log;
    private readonly Random random;
    private readonly PartnerBook partners;
    private readonly Neighbours neighbours;
    private readonly Outbound outbound;

    public OutgoingLinks(NodeContext context, Random random, PartnerBook partners, Neighbours neighbours, Outbound outbound)
    {
        (settings, loop, background, log, _) = context;
        (this.random, this.partners, this.neighbours, this.outbound) = (random, partners, neighbours, outbound);
        foreach (var call in partners.All.Where(partner => partner.Connect is not null).Select(partner => partner.Call))
        {
            NewRedial(call);
        }

        partners.Changed += OnPartnerChanged;
    }

    public void Start() => redials.Values.ToList().ForEach(redial => redial.Soon());

    /// <summary>Stops calling a partner until the sysop asks for it.</summary>
    /// <returns>Whether it was being called.</returns>
    public bool Hold(string call)
    {
        redials.GetValueOrDefault(call)?.Cancel();
        return redials.ContainsKey(call) && held.Add(call);
    }

    /// <summary>Keeps a refusal of the partner's own call for <see cref="StateOf"/>.</summary>
    public void NoteRefusal(string call, string reason)
    {
        if (neighbours.Find(call) is null)
        {
            lastFailures[call] = reason;
        }
    }

    /// <summary>Why a partner's link is not up, and what happens next.</summary>
    public string StateOf(string call)
    {
        var next = calling.ContainsKey(call) ? "calling now"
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
        var named = partners.Find(name.ToUpperInvariant());
        var target = named?.Connect ?? (ScriptTarget.IsName(name)
            ? new ScriptTarget(name)
            : throw new RefusalException("That is not a call or a script's name"));
        if (named is null && await background.RunAsync(() => ConnectScript.PathOf(settings.DataDirectory, name)) is var path
            && !Path.Exists(path))
        {
            throw new RefusalException($"{name.ToUpperInvariant()} is no partner or feed, and {path} does not exist");
        }

        var plan = await outbound.PlanAsync(target);
        var call = named is { Connect: not null } ? named.Call : plan.Script.Client ?? name.ToUpperInvariant();
        var partner = partners.Find(call)
            ?? throw new RefusalException($"{call} is not a partner; add a [[link]] for it, or use set/spider");
        if (neighbours.Find(call) is not null || calling.ContainsKey(call))
        {
            var state = neighbours.Find(call) is not null ? "linked" : "being called";
            throw new RefusalException($"{call} is {state} already");
        }

        var attempt = calling[call] = new CancellationTokenSource();
        names[call] = name;
        held.Remove(call);
        redials.GetValueOrDefault(call)?.Cancel();
        loop.Spawn(() => DialAsync(partner, plan, attempt, report));
        return call;
    }

    void ILinkObserver.OnUp(Link link) => lastFailures.Remove(link.Call);

    void ILinkObserver.OnDown(Link link)
    {
        RedialLater(link.Call, loop.Now - link.OpenedAt);
        if (link.IsRestarting)
        {
            // The partner must first see the old link end, or it refuses the call.
            var (name, wait) = (names.GetValueOrDefault(link.Call, link.Call), TimeSpan.FromSeconds(link.IsSlow ? 30 : 3));
            loop.CreateTimer(() => loop.Spawn(() => RedialAsync(link.Call, name))).Start(wait);
        }
    }

    private Redial NewRedial(string call) =>
        redials[call] = new Redial(loop, random, () => loop.Spawn(() => RedialAsync(call, call)));

    // A link that is up outlives a new password, but not a new way to call.
    private void OnPartnerChanged(string call, Partner? before, Partner? after)
    {
        var isSameWay = DialTarget.AreAlike(before?.Connect, after?.Connect);
        if (isSameWay && before?.Password == after?.Password)
        {
            return;
        }

        calling.Remove(call, out var attempt);
        attempt?.Cancel();
        if (!isSameWay && after?.Connect is not null && neighbours.Find(call) is { IsOutgoing: true } link)
        {
            link.Close(Neighbours.SettingsChange);
        }

        redials.Remove(call, out var redial);
        redial?.Cancel();
        lastFailures.Remove(call);
        held.Remove(call);
        if (after?.Connect is not null)
        {
            NewRedial(call).Soon();
        }
    }

    private async Task RedialAsync(string call, string name)
    {
        try
        {
            if (outbound.IsOpen && neighbours.Find(call) is null && !calling.ContainsKey(call) && !held.Contains(call))
            {
                await CallAsync(name, _ => { });
            }
        }
        catch (RefusalException refusal)
        {
            Fail(call, refusal.Message, _ => { });
        }
    }

    private async Task DialAsync(Partner partner, CallPlan plan, CancellationTokenSource attempt, Action<string> report)
    {
        var call = partner.Call;
        using (attempt)
        {
            try
            {
                await outbound.LogInAsync(plan, partner, Banner.OfNode, connection => Arrive(call, connection), attempt.Token);
                report($"{call} has answered");
            }
            catch (RefusalException refusal) when (!attempt.IsCancellationRequested)
            {
                Fail(call, refusal.Message, report);
            }
            catch (RefusalException)
            {
                report($"The call to {call} is given up: {Neighbours.SettingsChange}");
            }
        }
    }

    private void Arrive(string call, Connection connection)
    {
        if (held.Contains(call))
        {
            connection.Close("the sysop has disconnected it meanwhile");
        }
        else if (neighbours.Find(call) is not null || partners.Find(call) is not { } partner)
        {
            connection.Close("it has linked to us meanwhile");
        }
        else
        {
            calling.Remove(call);
            neighbours.Open(connection, partner, isOutgoing: true);
        }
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
