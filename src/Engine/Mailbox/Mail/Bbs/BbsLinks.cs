using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Network;
using DxNode.Engine.Network.Dialling;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Mail.Bbs;

/// <summary>
/// Admits the BBSes that call, on the same proof as a node, and calls those that say how when bulletins are due.
/// </summary>
internal sealed class BbsLinks : INodeGate
{
    private static readonly TimeSpan GatheringTime = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan RetryTime = TimeSpan.FromMinutes(30);

    private readonly NodeSettings settings;
    private readonly EventLoop loop;
    private readonly IWorker background;
    private readonly Log log;
    private readonly NetworkParts network;
    private readonly BbsBook book;
    private readonly Func<string, BbsMail> mailFor;
    private readonly Dictionary<string, Connection> connected = [];
    private readonly HashSet<string> calling = [];
    private readonly Dictionary<string, LoopTimer> timers = [];

    public BbsLinks(
        NodeSettings settings, EventLoop loop, MailTimers chores, IWorker background, Log log,
        NetworkParts network, BbsBook book, Func<string, BbsMail> mailFor)
    {
        (this.settings, this.loop, this.background, this.log) = (settings, loop, background, log);
        (this.network, this.book, this.mailFor) = (network, book, mailFor);
        foreach (var bbs in settings.Network.Bbses.Where(bbs => bbs.Connect is not null))
        {
            timers[bbs.Call] = chores.Create(() => CallIfDueAsync(bbs));
        }

        Wake();
    }

    public IEnumerable<string> Connected => connected.Keys;

    public bool IsNode(string call) => network.Gate.IsNode(call) || book.Find(call) is not null;

    public Task GrantAsync(string call, int privilege) => network.Gate.GrantAsync(call, privilege);

    public Task AdmitAsync(Connection connection, string call) => network.Gate.IsNode(call)
        ? network.Gate.AdmitAsync(connection, call)
        : network.Gate.ProveAsync(connection, book.Find(call)!, () => Open(connection, call, isCaller: false));

    /// <summary>There may be bulletins to send.</summary>
    public void Wake() => timers.Values.Where(timer => !timer.IsRunning).ToList().ForEach(timer => timer.Start(GatheringTime));

    /// <summary>Calls each BBS that says how, even with nothing to send, which fetches what it has for us.</summary>
    public void CallAll() =>
        settings.Network.Bbses.Where(bbs => bbs.Connect is not null).ToList().ForEach(bbs => loop.Spawn(() => CallAsync(bbs)));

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
        _ = new BbsDialogue(connection, settings, loop, mailFor(call), isCaller);
    }

    private async Task CallIfDueAsync(Partner bbs)
    {
        if (await mailFor(bbs.Call).HasDueAsync())
        {
            await CallAsync(bbs);
        }
    }

    private async Task CallAsync(Partner bbs)
    {
        // Also the least time between calls. It finds whatever this call leaves unsent.
        timers[bbs.Call].Start(RetryTime);
        if (connected.ContainsKey(bbs.Call) || !calling.Add(bbs.Call))
        {
            return;
        }

        void Fail(string reason)
        {
            calling.Remove(bbs.Call);
            log.Warning($"The call to the BBS {bbs.Call} failed: {reason}");
        }

        try
        {
            var script = bbs.Connect is ScriptTarget { Name: var name }
                ? await background.RunAsync(() => ConnectScript.Load(settings.DataDirectory, name))
                : new ConnectScript(bbs.Connect!, Outbound.UsualTimeout(bbs.Connect!));
            var connection = await network.Outbound.DialAsync(script.Target, script.Timeout);
            if (script.Target is WampesTarget wampes)
            {
                connection.Send($"connect ax25 {wampes.Call} {settings.Call}".ToLowerInvariant());
            }

            var prompts = new LoginPrompts(settings.Call, script.MayHearPassword ? bbs.Password : null);
            connection.Closed += Fail;
            void Arrive()
            {
                connection.Closed -= Fail;
                calling.Remove(bbs.Call);
                Open(connection, bbs.Call, isCaller: true);
            }

            _ = new ScriptRun(connection, script, prompts, loop, settings.Limits.SentenceBytes, Arrive, BbsDialogue.Banner);
        }
        catch (RefusalException refusal)
        {
            Fail(refusal.Message);
        }
    }
}
