using System.Net;
using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Dialling;

/// <summary>How a call is to be placed.</summary>
/// <param name="OwnCall">The call that the far end is to know us by.</param>
/// <param name="IsClxProgram">The program is one that the configuration names, and so is driven as CLX drives it.</param>
internal sealed record CallPlan(ConnectScript Script, string OwnCall, bool IsClxProgram = false);

/// <summary>The one way to call partners, feeds, BBSes and boxcheck. The daemon's dialler opens the line.</summary>
internal sealed class Outbound(NodeSettings settings, EventLoop loop, IWorker background, Log log)
{
    private IDialler? dialler;

    public bool IsOpen => dialler is not null;

    public void Open(IDialler daemonsDialler) => dialler = daemonsDialler;

    public void Close() => dialler = null;

    public Task<IReadOnlyList<IPAddress>> ResolveAsync(string host) =>
        dialler?.ResolveAsync(host) ?? Task.FromResult<IReadOnlyList<IPAddress>>([]);

    /// <param name="ownCall">If not the node's.</param>
    /// <exception cref="RefusalException">Its script is missing or faulty.</exception>
    public async Task<CallPlan> PlanAsync(DialTarget target, string? ownCall = null)
    {
        ownCall ??= settings.Call;

        // Long enough for every retry on a radio path.
        var timeout = TimeSpan.FromSeconds(target is TelnetTarget ? 60 : 240);
        return target switch
        {
            ScriptTarget { Name: var name } =>
                new(await background.RunAsync(() => ConnectScript.Load(settings.DataDirectory, name)), ownCall),

            // CLX gives a connect program the outgoing call first.
            ProgramTarget program =>
                new(new(program with { Arguments = [ownCall, .. program.Arguments] }, timeout), ownCall, IsClxProgram: true),
            _ => new(new(target, timeout), ownCall),
        };
    }

    /// <summary>Opens the line. Its lines wait until it is given a dialogue.</summary>
    /// <param name="remote">The station that is wanted, for whatever places the call for us.</param>
    /// <exception cref="RefusalException">The call failed; the message says why.</exception>
    public async Task<Connection> DialAsync(CallPlan plan, string remote, CancellationToken cancellation = default)
    {
        var script = plan.Script;
        if (script.OwnCall is { } own && own != plan.OwnCall)
        {
            log.Recurring($"The script for {remote} calls as {own}, but this node always calls as {plan.OwnCall}");
        }

        var connection = await OpenLineAsync(script, cancellation);
        if (plan.IsClxProgram || script.Target is WampesTarget)
        {
            connection.Send($"connect ax25 {(script.Target as WampesTarget)?.Call ?? remote} {plan.OwnCall}".ToLowerInvariant());
        }

        return connection;
    }

    /// <summary>Calls a partner or a BBS, and logs in as far as its banner.</summary>
    /// <param name="arrived">Gives the connection its dialogue, which is then handed the banner; or closes it.</param>
    /// <exception cref="RefusalException">The call failed; the message says where to and why.</exception>
    public async Task LogInAsync(
        CallPlan plan, Partner remote, Banner banner, Action<Connection> arrived, CancellationToken cancellation = default)
    {
        var (script, outcome, run) = (plan.Script, new TaskCompletionSource(), (ScriptRun?)null);
        try
        {
            var connection = await DialAsync(plan, remote.Call, cancellation);
            using var giveUp = cancellation.Register(() => connection.Close("the call is given up"));
            connection.Closed += reason => _ = outcome.Task.IsCompleted || outcome.TrySetException(new RefusalException(reason));
            log.Trace(TraceClass.Connect, $"{remote.Call} is reached by {script.Target}; {script.Steps.Count} steps follow");
            void Arrive()
            {
                arrived(connection);
                outcome.TrySetResult();
            }

            var prompts = new LoginPrompts(plan.OwnCall, script.MayHearPassword ? remote.Password : null);
            run = new ScriptRun(connection, script, prompts, loop, settings.Limits.SentenceBytes, Arrive, banner)
            {
                Trace = step => log.Trace(TraceClass.Connect, $"{remote.Call} {step}"),
            };
            await outcome.Task;
        }
        catch (RefusalException refusal)
        {
            throw new RefusalException($"{script.Target}: {refusal.Message}{run?.LastWords}");
        }
    }

    private async Task<Connection> OpenLineAsync(ConnectScript script, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var deadline = loop.CreateTimer(patience.Cancel);
        deadline.Start(script.Timeout);
        try
        {
            var connection =
                await (dialler?.DialAsync(script.Target, patience.Token) ?? throw new RefusalException("the node is stopping"));
            if (!IsOpen || cancellation.IsCancellationRequested)
            {
                connection.Close("the call is given up");
            }

            return connection.IsClosed ? throw new RefusalException("it hung up at once") : connection;
        }
        catch (OperationCanceledException)
        {
            throw new RefusalException($"no answer within {script.Timeout.TotalSeconds} s");
        }
        finally
        {
            deadline.Stop();
        }
    }
}
