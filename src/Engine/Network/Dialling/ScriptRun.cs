using System.Text.RegularExpressions;
using DxNode.Engine.Connections;
using DxNode.Engine.Filters;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Dialling;

/// <summary>
/// Takes an outgoing connection as far as the partner's banner: first through a script's chat, then through whatever
/// login prompts are left. A failure closes the connection with the reason.
/// </summary>
internal sealed class ScriptRun : IDialogue
{
    private readonly Connection connection;
    private readonly Queue<ChatStep> steps;
    private readonly LoginPrompts prompts;
    private readonly Action arrived;
    private readonly Banner banner;
    private readonly LoopTimer deadline;
    private readonly TimeSpan bannerTimeout;
    private readonly Dictionary<string, Regex?> patterns = [];
    private string lastHeard = "";

    /// <param name="arrived">Gives the connection to its link, which is then handed the banner.</param>
    public ScriptRun(
        Connection connection, ConnectScript script, LoginPrompts prompts, EventLoop loop, int lineLimit, Action arrived,
        Banner? otherBanner = null)
    {
        banner = otherBanner ?? Banner.OfNode;
        (this.connection, this.prompts, this.arrived, LineLimit, bannerTimeout) =
            (connection, prompts, arrived, lineLimit, script.Timeout);
        steps = new Queue<ChatStep>(script.Steps);
        deadline = loop.CreateTimer(() => connection.Close(
            $"it did not send {(steps.TryPeek(out var step) ? $"'{step.Expect}'" : banner.Name)} in time"));
        connection.Closed += _ => deadline.Stop();
        Advance();
        foreach (var line in script.Preamble)
        {
            Hear(line);
        }

        connection.Dialogue = this;
    }

    public int LineLimit { get; }

    public bool ReadsPrompts => true;

    /// <summary>What the far end said last, which is often why it then hung up.</summary>
    public string LastWords => lastHeard.Length > 0 ? $"; its last words were '{UserText.Excerpt(lastHeard, 100)}'" : "";

    public Task HandleLineAsync(byte[] line)
    {
        // The banner may follow a prompt on the same line.
        if (banner.FindIn(line) is >= 0 and var start)
        {
            deadline.Stop();
            arrived();
            return connection.IsClosed ? Task.CompletedTask : connection.Dialogue!.HandleLineAsync(line[start..]);
        }

        Hear(UserText.Decode(line));
        return Task.CompletedTask;
    }

    public bool HandlePrompt(string text) => !text.Contains("PC18", StringComparison.Ordinal) && Hear(text);

    public void HandleOverlongLine()
    {
    }

    private bool Hear(string raw)
    {
        var text = UserText.Clean(raw);
        lastHeard = text.Trim().Length > 0 ? text.Trim() : lastHeard;
        if (!steps.TryPeek(out var step))
        {
            return AnswerPrompt(text);
        }

        if (step.Abort is { } abort && Pattern(abort)?.IsMatch(text) == true)
        {
            connection.Close("the script's abort pattern matched");
            return true;
        }

        // The manual says that the text is a regular expression; DXSpider takes it literally. Scripts exist for both.
        if (!text.Contains(step.Expect, StringComparison.OrdinalIgnoreCase) && Pattern(step.Expect)?.IsMatch(text) != true)
        {
            return false;
        }

        Send(steps.Dequeue());
        Advance();
        return true;
    }

    private bool AnswerPrompt(string text)
    {
        if (prompts.IsUsersPrompt(text))
        {
            connection.Close("it takes this node for a user. Its sysop must add a [[link]] for us, or use set/spider");
            return true;
        }

        try
        {
            if (prompts.Answer(text) is not { } answer)
            {
                return false;
            }

            connection.Send(answer);
        }
        catch (RefusalException refusal)
        {
            connection.Close(refusal.Message);
        }

        return true;
    }

    private void Advance()
    {
        while (steps.TryPeek(out var step) && step.Expect.Length == 0)
        {
            Send(steps.Dequeue());
        }

        deadline.Start(steps.TryPeek(out var next) ? next.Timeout : bannerTimeout);
    }

    private void Send(ChatStep step)
    {
        if (step.Send.Length > 0)
        {
            connection.Send(step.Send);
        }
    }

    private Regex? Pattern(string text)
    {
        if (!patterns.TryGetValue(text, out var pattern))
        {
            try
            {
                pattern = Patterns.Build(text);
            }
            catch (RefusalException)
            {
                // "*** Connected" is a fine text but no pattern.
            }

            patterns[text] = pattern;
        }

        return pattern;
    }
}

/// <summary>The line with which the far end shows that the login is over.</summary>
/// <param name="FindIn">Where in a line it starts, or -1.</param>
internal sealed record Banner(string Name, Func<byte[], int> FindIn)
{
    public static Banner OfNode { get; } = new("PC18", line => line.AsSpan().IndexOf("PC18^"u8));
}
