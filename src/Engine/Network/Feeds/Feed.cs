using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Modules;
using DxNode.Engine.Network.Dialling;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Feeds;

/// <summary>
/// Stays logged in to another cluster as a user. It sends its login and set-up commands, and never any traffic.
/// </summary>
internal sealed class Feed : IDialogue
{
    private static readonly TimeSpan LoginTime = TimeSpan.FromSeconds(120);

    // A blank line draws a prompt from a live cluster and a reset from a dead connection.
    private static readonly TimeSpan QuietTime = TimeSpan.FromMinutes(10);

    private readonly FeedSettings settings;
    private readonly NodeSettings node;
    private readonly EventLoop loop;
    private readonly Log log;
    private readonly Outbound outbound;
    private readonly FeedIntake intake;
    private readonly Redial redial;
    private readonly LoopTimer watchdog;
    private LoginPrompts? prompts;
    private TimeSpan connectedAt;
    private TimeSpan lastHeardAt;
    private string lastWords = "";
    private string? lastFailure;
    private bool isCalling;
    private bool isHeld;

    public Feed(FeedSettings settings, NodeContext context, Random random, Outbound outbound, FeedIntake intake)
    {
        (this.settings, this.outbound, this.intake) = (settings, outbound, intake);
        (node, loop, _, log, _) = context;
        redial = new Redial(loop, random, () => loop.Spawn(CallAsync));
        watchdog = loop.CreateTimer(Watch);
    }

    public string Name => settings.Name;

    public Connection? Connection { get; private set; }

    public bool IsLoggedIn { get; private set; }

    public int LineLimit => node.Limits.LineBytes;

    public bool ReadsPrompts => !IsLoggedIn;

    public string State => IsLoggedIn
        ? $"up for {ClusterTime.Duration(loop.Now - connectedAt)}"
        : NextStep + (lastFailure is null ? "" : $"; last time: {lastFailure}");

    private string NextStep => isHeld ? "held until a connect command"
        : redial.UntilNext is { } wait ? $"next call in {ClusterTime.Duration(wait)}"
        : "calling now";

    public void Start()
    {
        isHeld = false;
        redial.Soon();
    }

    public bool Has(FeedSettings other) =>
        (other.Name, other.Login, other.Password) == (Name, settings.Login, settings.Password)
        && DialTarget.AreAlike(other.Connect, settings.Connect) && other.Commands.SequenceEqual(settings.Commands);

    public void Hold(string reason = "disconnected by the sysop")
    {
        isHeld = true;
        redial.Cancel();
        Connection?.Close(reason);
    }

    public Task HandleLineAsync(byte[] line)
    {
        lastHeardAt = loop.Now;
        var text = UserText.Clean(UserText.Decode(line)).Trim();
        if (intake.Take(Name, text))
        {
            LogIn();
        }
        else if (text.Length > 0 && !HandlePrompt(text))
        {
            lastWords = text;
        }

        return Task.CompletedTask;
    }

    public bool HandlePrompt(string text)
    {
        if (IsLoggedIn)
        {
            return false;
        }

        try
        {
            if (prompts!.Answer(text) is { } answer)
            {
                Connection!.Send(answer);
                return true;
            }
        }
        catch (RefusalException refusal)
        {
            Connection!.Close(refusal.Message);
            return true;
        }

        // Over radio there is no login, only the command prompt.
        if (text.TrimEnd().EndsWith('>') && (prompts.CallSent || settings.Connect.IsRadio))
        {
            LogIn();
        }

        return IsLoggedIn;
    }

    public void HandleOverlongLine() => lastHeardAt = loop.Now;

    private async Task CallAsync()
    {
        if (isCalling || Connection is not null || !outbound.IsOpen)
        {
            return;
        }

        isCalling = true;
        try
        {
            Connection = await outbound.DialAsync(await outbound.PlanAsync(settings.Connect, settings.Login), Name);
        }
        catch (RefusalException refusal)
        {
            connectedAt = loop.Now;
            OnEnded(refusal.Message);
            return;
        }
        finally
        {
            isCalling = false;
        }

        prompts = new LoginPrompts(settings.Login, settings.Connect.IsRadio ? null : settings.Password);
        (connectedAt, lastHeardAt, lastWords) = (loop.Now, loop.Now, "");
        watchdog.Start(LoginTime);
        Connection.Closed += reason =>
            OnEnded(lastWords.Length > 0 ? $"{reason}; its last words were '{UserText.Excerpt(lastWords, 100)}'" : reason);
        Connection.Dialogue = this;
        if (isHeld)
        {
            Hold();
        }
    }

    private void LogIn()
    {
        if (!IsLoggedIn)
        {
            (IsLoggedIn, lastFailure) = (true, null);
            log.Info($"The feed {Name} is up, as {settings.Login}");
            Connection!.Outbox.Add([.. settings.Commands.Select(command => OutboxItem.Line(Lane.Reply, command))]);
        }
    }

    private void Watch()
    {
        var quiet = loop.Now - lastHeardAt;
        if (!IsLoggedIn || quiet >= 3 * QuietTime)
        {
            Connection!.Close(IsLoggedIn ? $"silent for {ClusterTime.Duration(quiet)}" : "no prompt and no spot came");
            return;
        }

        watchdog.Start(QuietTime);
        if (quiet >= QuietTime)
        {
            Connection!.Send("");
        }
    }

    private void OnEnded(string reason)
    {
        (Connection, IsLoggedIn, lastFailure) = (null, false, reason);
        watchdog.Stop();
        if (outbound.IsOpen && !isHeld)
        {
            log.Warning($"The feed {Name} is down: {settings.Connect}: {reason}");
            redial.Later(loop.Now - connectedAt);
        }
    }
}
