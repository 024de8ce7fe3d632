using System.Text;
using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Access;

/// <summary>Asks a telnet caller for a callsign. Any fault ends the connection, since programs send commands blind.</summary>
internal sealed class Login : IDialogue
{
    // A packet node sends its user's call unasked, and would put our prompt on the air in front of the greeting.
    private static readonly TimeSpan PromptDelayOnAir = TimeSpan.FromSeconds(1);

    private readonly Connection connection;
    private readonly Log log;
    private readonly Func<string, Task> admit;
    private readonly LoopTimer deadline;
    private readonly LoopTimer? latePrompt;

    public Login(Connection connection, Limits limits, EventLoop loop, Log log, Func<string, Task> admit)
    {
        (this.connection, this.log, this.admit, LineLimit) = (connection, log, admit, limits.LineBytes);
        deadline = loop.CreateTimer(() => Refuse($"Sorry, no callsign within {limits.LoginTime.TotalSeconds} s", "timed out"));
        deadline.Start(limits.LoginTime);
        connection.Closed += _ => deadline.Stop();
        if (connection.Peer.Path.IsPublicAir)
        {
            (latePrompt = loop.CreateTimer(Prompt)).Start(PromptDelayOnAir);
        }
        else
        {
            Prompt();
        }
    }

    public int LineLimit { get; }

    public Task HandleLineAsync(byte[] line)
    {
        var text = UserText.Clean(UserText.Decode(line)).Trim();
        if (Callsign.TryParse(text, out var call))
        {
            deadline.Stop();
            latePrompt?.Stop();
            return admit(call);
        }

        // A blank line is a keep-alive. A second prompt would make some programs send their call twice.
        if (text.Length > 0)
        {
            Refuse($"Sorry {UserText.Excerpt(text).ToUpperInvariant()} is an invalid callsign", "gave an invalid callsign");
        }

        return Task.CompletedTask;
    }

    public void HandleOverlongLine() =>
        Refuse($"Sorry, that line is over the limit of {LineLimit} bytes", "sent an overlong line");

    private void Prompt() =>
        connection.Outbox.Add(new OutboxItem(Lane.Reply, Encoding.ASCII.GetBytes("login: "), EndsLine: false));

    // The log does not get what was typed: it may be a password.
    private void Refuse(string answer, string reason)
    {
        connection.Send(answer);
        connection.Close(reason);
        log.Recurring($"A login from {connection.Peer.Label} {reason}");
    }
}
