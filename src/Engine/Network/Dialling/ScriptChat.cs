using DxNode.Engine.Connections;
using DxNode.Engine.Matching;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Dialling;

/// <summary>Plays the chat lines of a connect script. A failure closes the connection with the reason.</summary>
internal sealed class ScriptChat
{
    private readonly Connection connection;
    private readonly Queue<ChatStep> steps;
    private readonly LoopTimer deadline;
    private readonly TimeSpan goalTimeout;
    private readonly Dictionary<string, Pattern?> patterns = [];
    private string lastHeard = "";

    /// <param name="goal">What is awaited after the last line of chat, for the message if it does not come.</param>
    public ScriptChat(Connection connection, ConnectScript script, EventLoop loop, string goal)
    {
        (this.connection, goalTimeout, steps) = (connection, script.Timeout, new Queue<ChatStep>(script.Steps));
        deadline = loop.CreateTimer(() => connection.Close(
            $"it did not send {(steps.TryPeek(out var step) ? $"'{step.Expect}'" : goal)} in time"));
        connection.Closed += _ => deadline.Stop();
        Advance();
    }

    /// <summary>What the far end said last, which is often why it then hung up.</summary>
    public string LastWords => lastHeard.Length > 0 ? $"; its last words were '{UserText.Excerpt(lastHeard, 100)}'" : "";

    public bool IsOver => steps.Count == 0;

    public void StopWaiting() => deadline.Stop();

    /// <summary>Gives the far end its whole time again.</summary>
    public void WaitAfresh() => deadline.Start(steps.TryPeek(out var next) ? next.Timeout : goalTimeout);

    /// <returns>Whether the chat has dealt with the text, or null if the chat is over.</returns>
    public bool? Hear(string text)
    {
        lastHeard = text.Trim().Length > 0 ? text.Trim() : lastHeard;
        if (!steps.TryPeek(out var step))
        {
            return null;
        }

        if (step.Abort is { } abort && PatternOf(abort)?.IsMatch(text) == true)
        {
            connection.Close("the script's abort pattern matched");
            return true;
        }

        // The manual says that the text is a regular expression; DXSpider takes it literally. Scripts exist for both.
        if (!text.Contains(step.Expect, StringComparison.OrdinalIgnoreCase) && PatternOf(step.Expect)?.IsMatch(text) != true)
        {
            return false;
        }

        Send(steps.Dequeue());
        Advance();
        return true;
    }

    private void Advance()
    {
        while (steps.TryPeek(out var step) && step.Expect.Length == 0)
        {
            Send(steps.Dequeue());
        }

        WaitAfresh();
    }

    private void Send(ChatStep step)
    {
        if (step.Send.Length > 0)
        {
            connection.Send(step.Send);
        }
    }

    private Pattern? PatternOf(string text)
    {
        if (!patterns.TryGetValue(text, out var pattern))
        {
            try
            {
                pattern = new Pattern(text);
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
