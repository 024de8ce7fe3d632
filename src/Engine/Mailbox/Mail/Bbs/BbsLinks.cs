using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Modules;
using DxNode.Engine.Network.Dialling;
using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Bbs;

/// <summary>Takes the BBSes that have passed the gate, and calls those that say how when bulletins are due.</summary>
internal sealed class BbsLinks(
    NodeContext context, MailTimers chores, Outbound outbound, BbsBook book, Func<string, BbsMail> mailFor) : INodeKind
{
    private static readonly TimeSpan GatheringTime = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan RetryTime = TimeSpan.FromMinutes(30);

    private readonly Log log = context.Log;
    private readonly Dictionary<string, Connection> connected = [];
    private readonly HashSet<string> calling = [];
    private readonly Dictionary<string, LoopTimer> timers = [];

    public IEnumerable<string> Connected => connected.Keys;

    private List<Partner> Called => [.. context.Settings.Network.Bbses.Where(bbs => bbs.Connect is not null)];

    public Partner? Find(string call) => book.Find(call);

    public void Open(Connection connection, string call) => Open(connection, call, isCaller: false);

    /// <summary>There may be bulletins to send.</summary>
    public void Wake()
    {
        foreach (var timer in Called.Select(bbs => TimerOf(bbs.Call)).Where(timer => !timer.IsRunning))
        {
            timer.Start(GatheringTime);
        }
    }

    /// <summary>Calls each BBS that says how, even with nothing to send, which fetches what it has for us.</summary>
    public void CallAll() => Called.ForEach(bbs => context.Loop.Spawn(() => CallAsync(bbs)));

    /// <summary>Hangs up on those that the configuration no longer has.</summary>
    public void OnSettingsChanged()
    {
        connected.Where(bbs => Find(bbs.Key) is null).ToList().ForEach(bbs => bbs.Value.Close(Neighbours.SettingsChange));
        Wake();
    }

    private LoopTimer TimerOf(string call) =>
        timers.GetValueOrDefault(call) ?? (timers[call] = chores.Create(() => CallIfDueAsync(call)));

    private void Open(Connection connection, string call, bool isCaller)
    {
        if (connection.IsClosed)
        {
            return;
        }

        connected.GetValueOrDefault(call)?.Close("it has called again");
        connected[call] = connection;
        log.Info($"Forwarding with the BBS {call} begins, {(isCaller ? "to" : "from")} {connection.Peer.Label}");
        connection.Closed += reason =>
        {
            connected.Remove(call);
            log.Info($"Forwarding with the BBS {call} has ended: {reason}");
        };
        _ = new BbsDialogue(connection, context.Settings, context.Loop, mailFor(call), isCaller);
    }

    private async Task CallIfDueAsync(string call)
    {
        if (await mailFor(call).HasDueAsync() && Called.Find(bbs => bbs.Call == call) is { } due)
        {
            await CallAsync(due);
        }
    }

    private async Task CallAsync(Partner bbs)
    {
        // Also the least time between calls. It finds whatever this call leaves unsent.
        TimerOf(bbs.Call).Start(RetryTime);
        if (connected.ContainsKey(bbs.Call) || !calling.Add(bbs.Call))
        {
            return;
        }

        try
        {
            var plan = await outbound.PlanAsync(bbs.Connect!);
            await outbound.LogInAsync(plan, bbs, BbsDialogue.Banner, connection => Open(connection, bbs.Call, isCaller: true));
        }
        catch (RefusalException refusal)
        {
            log.Warning($"The call to the BBS {bbs.Call} failed: {refusal.Message}");
        }
        finally
        {
            calling.Remove(bbs.Call);
        }
    }
}
